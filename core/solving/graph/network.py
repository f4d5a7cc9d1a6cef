"""The problem as solvers see it: arrays over what is left after preprocessing.

Both rules come down to *sites*. A site is a set of customers of which a plan visits at most one,
and a cluster is won by visiting every site that it needs. Under rule ``any``, cluster k is site k
and needs nothing else. Under rule ``all``, each customer is a site of its own. A customer with
several windows, or that several types of vehicle may visit, has several nodes in its site.
"""

import math
from collections import Counter, namedtuple
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints

Route = tuple[int, ...]
"""The customers of one route, as network nodes, without the depot."""

Arc = tuple[int, int]

ROUNDING = 1e-12
"""Relative slack for times summed backwards, which round differently from the checker's."""


class Clusters(NamedTuple):
    """The clusters that a plan might win, from 1 on. Cluster 0 needs the depot and pays nothing."""

    profit: Floats
    first: Ints
    sites: Ints
    """Cluster k needs ``sites[first[k] : first[k + 1]]``."""
    origin: Ints
    """Where each cluster stands in ``problem.clusters``."""


class Rules(NamedTuple):
    """What is left of a problem's rules once each customer has a node for each type and window.

    A node belongs to one type of vehicle, and only nodes of one type are joined by arcs. So a
    type's starts, ends, hours and exclusions are all in the times of the arcs.
    """

    kind: Ints
    """The vehicle type of each node, as a place in ``problem.vehicle_types``."""
    window: Ints
    """Which of its customer's windows each node has."""
    slots: Ints
    """The type of each vehicle."""
    idle: Floats
    """For each type, the part of a route's time that lies before it leaves or after its budget."""
    load: Floats
    """A row for each node: the share of each of its type's capacities that it takes."""
    on_node: Floats
    on_cluster: Floats
    """A row for each constraint: the weight of each visit, and under rule all of each win."""
    lower: Floats
    upper: Floats
    """The sides of each constraint, with their tolerance. Its largest weight is scaled to 1."""
    most: Floats
    """For an LP: each upper side and then each negated lower one, as tight as is safe."""

    def one_sided(self) -> tuple[Floats, Floats, Floats]:
        """Return the constraints as rows ``on_node + on_cluster <= most``, for sides that bind."""
        on_node, on_cluster = (np.vstack([w, -w]) for w in (self.on_node, self.on_cluster))
        reach = np.abs(on_node).sum(axis=1) + np.abs(on_cluster).sum(axis=1) + 1
        binds = self.most < reach
        return on_node[binds], on_cluster[binds], np.maximum(self.most, -reach)[binds]

    def is_hopeless(self) -> bool:
        """Whether a constraint fails even if every visit and win could be chosen to suit it."""
        on_node, on_cluster, most = self.one_sided()
        return bool((np.minimum(np.hstack([on_node, on_cluster]), 0).sum(axis=1) > most).any())


class Network(NamedTuple):
    """A problem with one depot. Kernels take it as their first argument.

    Node 0 is the depot, alone in site 0. It stands for all starts and ends: row 0 of `time`
    leaves from the nearest start, and column 0 goes to the nearest end. The customers of a
    site are numbered consecutively. Time 0 is the earliest departure.
    """

    time: Floats
    """From the start of service at one node to the arrival at another."""
    usable: Bools
    """The arcs that a feasible route might use."""
    earliest: Floats
    latest: Floats
    """No feasible route serves a node outside these times, which lie within its window."""
    site: Ints
    """The site of each node."""
    first: Ints
    """Site s holds the nodes from ``first[s]`` up to, but not including, ``first[s + 1]``."""
    worth: Floats
    """For each site, its even share of the profit of every cluster that needs it."""
    origin: Ints
    """Where each customer stands in ``problem.nodes``."""
    table: Clusters
    limit: float
    """The budget with its tolerance: a route fits exactly if it takes no longer."""
    vehicles: int
    rule_all: bool
    windows: bool
    """Whether customers have windows. Otherwise a route within the budget never waits."""
    rules: Rules | None = None
    """None unless the problem has constraints, a fleet or several windows."""

    @property
    def customers(self) -> range:
        return range(1, len(self.site))

    @property
    def sites(self) -> range:
        """The sites of customers."""
        return range(1, len(self.worth))

    @property
    def clusters(self) -> range:
        return range(1, len(self.profit))

    @property
    def profit(self) -> Floats:
        """The profit of each cluster."""
        return self.table.profit

    def members(self, site: int) -> range:
        return range(self.first[site], self.first[site + 1])

    def needs(self, cluster: int) -> list[int]:
        """The sites that must all be visited to win `cluster`."""
        return self.table.sites[self.table.first[cluster] : self.table.first[cluster + 1]].tolist()

    def arcs(self) -> list[Arc]:
        return [(i, j) for i, j in np.argwhere(self.usable).tolist()]

    def successors(self, node: int) -> list[int]:
        return np.flatnonzero(self.usable[node]).tolist()

    def predecessors(self, node: int) -> list[int]:
        return np.flatnonzero(self.usable[:, node]).tolist()

    def schedule(self, route: Route) -> list[float]:
        """When `route` serves each customer and reaches the depot, in the checker's arithmetic."""
        times = [0.0]
        for i, j in arcs_of(route):
            times.append(float(max(times[-1] + self.time[i, j], self.earliest[j])))
        return times[1:]

    def fits(self, route: Route) -> bool:
        """Whether `route` keeps to its windows, the budget and its vehicle's capacities."""
        return self.can_carry(route) and bool(
            (self.schedule(route) <= self.latest[[*route, 0]]).all()
        )

    def can_carry(self, route: Route) -> bool:
        return not self.rules or not (self.rules.load[list(route)].sum(axis=0) > 1).any()

    def admits(self, routes: Sequence[Route]) -> bool:
        """Whether routes that fit, and share no site, keep to the fleet and the constraints."""
        if (rules := self.rules) is None:
            return True
        stops = [i for route in routes for i in route]
        totals = rules.on_node[:, stops].sum(axis=1) + rules.on_cluster @ self.won(routes)
        holds = (rules.lower <= totals) & (totals <= rules.upper)
        return self.has_vehicles_for(routes) and bool(holds.all())

    def has_vehicles_for(self, routes: Iterable[Route]) -> bool:
        used, there = Counter(self.kind(route[0]) for route in routes if route), self.slots
        return all(count <= there.count(kind) for kind, count in used.items())

    def kind(self, customer: int) -> int:
        """The type of vehicle that a node belongs to."""
        return int(self.rules.kind[customer]) if self.rules else 0

    @property
    def slots(self) -> list[int]:
        """The type of each vehicle."""
        return self.rules.slots.tolist() if self.rules else [0] * self.vehicles

    def in_slots(self, routes: Iterable[Route]) -> list[Route]:
        """Return a route for each vehicle, which may be empty. Each is at one of its own type."""
        plan: list[Route] = [()] * self.vehicles
        free: list[int | None] = [*self.slots]
        for route in filter(None, routes):
            r = free.index(self.kind(route[0]))
            plan[r], free[r] = route, None
        return plan

    def visited(self, routes: Iterable[Route]) -> Bools:
        """For each site, whether `routes` visit it."""
        visited = np.zeros(len(self.worth), dtype=bool)
        visited[self.site[[i for route in routes for i in route]]] = True
        return visited

    def won(self, routes: Iterable[Route]) -> Bools:
        """For each cluster, whether `routes` win it."""
        return np.logical_and.reduceat(
            self.visited(routes)[self.table.sites], self.table.first[:-1]
        )

    def value(self, routes: Iterable[Route]) -> float:
        return math.fsum(self.profit[self.won(routes)])


NetworkInKernel = namedtuple("NetworkInKernel", Network._fields[:-1])  # pyright: ignore
"""What a kernel gets: all but `rules`. With that field, even as None, the LNS is a tenth slower."""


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


def between_sites(net: Network, reduce: np.ufunc, values: Floats) -> Floats:
    """Reduce a matrix over nodes to one over sites, by `np.minimum` or `np.add`."""
    return reduce.reduceat(reduce.reduceat(values, net.first[:-1], axis=1), net.first[:-1], axis=0)
