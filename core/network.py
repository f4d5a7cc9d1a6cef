"""The problem as solvers see it: arrays over what is left after preprocessing.

This is section 3.4 of Nguyen, Martinelli, Pham and Hà, "The Set Team Orienteering Problem".
The paper tests direct trips from and to the depot, which is right only under the triangle
inequality. Here every test is on shortest paths, and holds for any travel matrix.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .arrays import Bools, Floats, Ints
from .checker import customers
from .problem import Problem
from .solution import Routes
from .values import Id

Route = tuple[int, ...]
"""The customers of one route, as network nodes, without the depot."""

Arc = tuple[int, int]

ROUNDING = 1e-12
"""Relative slack for times summed backwards, which round differently from the checker's."""


class Network(NamedTuple):
    """A problem under rule ``any`` with one depot. Kernels take it as it is.

    Node 0 is the depot, alone in cluster 0. It stands for all starts and ends: row 0 of `time`
    leaves from the nearest start, and column 0 goes to the nearest end. The customers of a
    cluster are numbered consecutively.
    """

    time: Floats
    """From the start of service at one node to the arrival at another."""
    usable: Bools
    """The arcs that a feasible route might use."""
    earliest: Floats
    latest: Floats
    """No feasible route serves a node outside its `earliest` and `latest` time."""
    cluster: Ints
    """The cluster of each node."""
    first: Ints
    """Cluster k holds the nodes from ``first[k]`` up to, but not including, ``first[k + 1]``."""
    profit: Floats
    """The profit of each cluster."""
    origin: Ints
    """Where each customer stands in ``problem.nodes``."""
    limit: float
    """The budget with its tolerance: a route fits exactly if it takes no longer."""
    vehicles: int

    @property
    def clusters(self) -> range:
        """The clusters of customers."""
        return range(1, len(self.profit))

    def members(self, cluster: int) -> range:
        return range(self.first[cluster], self.first[cluster + 1])

    def arcs(self) -> list[Arc]:
        return [(i, j) for i, j in np.argwhere(self.usable).tolist()]

    def successors(self, node: int) -> list[int]:
        return np.flatnonzero(self.usable[node]).tolist()

    def predecessors(self, node: int) -> list[int]:
        return np.flatnonzero(self.usable[:, node]).tolist()

    def fits(self, route: Route) -> bool:
        """Whether `route` is within the budget, summed in the checker's order."""
        duration = 0.0
        for arc in arcs_of(route):
            duration += self.time[arc]
        return bool(duration <= self.limit)

    def value(self, routes: Iterable[Route]) -> float:
        """The profit of all visits in `routes`."""
        return math.fsum(self.profit[self.cluster[[i for route in routes for i in route]]])


def arcs_of(route: Route) -> list[Arc]:
    return list(pairwise((0, *route, 0)))


def routes_of(arcs: Iterable[Arc]) -> list[Route]:
    """Follow `arcs`, at most one out of each customer, from the depot back to it."""
    arcs = list(arcs)
    successor = dict(arcs)
    routes = []
    for node in (j for i, j in arcs if i == 0):
        route = []
        while node != 0:
            route.append(node)
            node = successor.pop(node)
        routes.append(tuple(route))
    return routes


def preprocess(problem: Problem) -> Network:
    """Drop the nodes, arcs and clusters that no feasible route can hold."""
    members = [[problem.index[node] for node in c.nodes] for c in problem.clusters]
    origin = np.array([0, *(i for nodes in members for i in nodes)], dtype=np.int64)
    cluster = np.repeat(np.arange(len(members) + 1), [1, *map(len, members)])
    time = _merge_depots(problem, origin)
    limit = float(problem.stretch(problem.budget))
    if (time == np.floor(time)).all():
        limit = float(math.floor(limit))

    earliest = _shortest_times(time, cluster, time[0], limit)
    latest = limit * (1 + ROUNDING) - _shortest_times(time.T, cluster, time[:, 0], limit)
    earliest[0], latest[0] = 0.0, limit

    keep = earliest <= latest
    time, earliest, latest = time[np.ix_(keep, keep)], earliest[keep], latest[keep]
    kept, first, cluster = np.unique(cluster[keep], return_index=True, return_inverse=True)
    return Network(
        time=time,
        usable=(earliest[:, None] + time <= latest) & (cluster[:, None] != cluster),
        earliest=earliest,
        latest=latest,
        cluster=cluster.astype(np.int64),
        first=np.append(first, len(cluster)).astype(np.int64),
        profit=np.array([0.0, *(c.profit for c in problem.clusters)])[kept],
        origin=origin[keep],
        limit=limit,
        vehicles=max(1, min(problem.vehicles, len(kept) - 1)),
    )


def conflicts(net: Network) -> list[tuple[int, int]]:
    """Return the pairs of clusters that no feasible route holds both of."""
    follows = np.zeros((len(net.profit),) * 2, dtype=bool)
    for k in net.clusters:
        leave = np.where(net.cluster == k, net.earliest, np.inf)
        reached = _shortest_times(net.time, net.cluster, leave, net.limit) <= net.latest
        follows[k] = np.logical_or.reduceat(reached, net.first[:-1])
    apart = np.triu(~(follows | follows.T))
    return [(a, b) for a, b in np.argwhere(apart).tolist() if a > 0]


def between_clusters(net: Network, reduce: np.ufunc, values: Floats) -> Floats:
    """Reduce a matrix over nodes to one over clusters, by `np.minimum` or `np.add`."""
    return reduce.reduceat(reduce.reduceat(values, net.first[:-1], axis=1), net.first[:-1], axis=0)


def to_ids(problem: Problem, net: Network, routes: Iterable[Route]) -> Routes:
    """Return `routes` in the user's ids, from the nearest start to the nearest end."""

    def complete(stops: Sequence[int]) -> tuple[Id, ...]:
        travel, at = problem.travel, problem.index
        start = min(problem.start, key=lambda node: travel[at[node], stops[0]])
        ends = sorted(problem.end_nodes, key=lambda node: travel[stops[-1], at[node]])
        return (start, *(problem.nodes[i] for i in stops), *ends[:1])

    return tuple(complete(net.origin[list(route)].tolist()) for route in routes if route)


def from_ids(problem: Problem, net: Network, routes: Routes) -> list[Route]:
    """Return feasible `routes` as network routes."""
    number = {problem.nodes[i]: node for node, i in enumerate(net.origin.tolist()) if node > 0}
    return [tuple(number[node] for node in customers(problem, route)) for route in routes]


def _merge_depots(problem: Problem, origin: Ints) -> Floats:
    """Return the times between the customers in `origin`, with the one depot in place 0."""
    starts = np.array([problem.index[node] for node in problem.start])
    ends = np.array([problem.index[node] for node in problem.end_nodes])
    time = problem.travel[np.ix_(origin, origin)]
    time[:, 0] = problem.travel[np.ix_(origin, ends)].min(axis=1) if len(ends) else 0.0
    time += problem.service[origin, None]
    time[0] = problem.travel[np.ix_(starts, origin)].min(axis=0)
    time[0, 0] = 0.0  # an unused vehicle costs nothing
    return time


def _shortest_times(time: Floats, cluster: Ints, initial: Floats, limit: float) -> Floats:
    """Dijkstra's algorithm from the `initial` times, through customers, as far as `limit`."""
    times = initial.copy()
    settled = cluster == 0
    while True:
        waiting = np.where(settled, np.inf, times)
        i = waiting.argmin()
        if waiting[i] > limit * (1 + ROUNDING):
            return times
        settled[i] = True
        np.minimum(times, times[i] + time[i], out=times, where=cluster != cluster[i])
