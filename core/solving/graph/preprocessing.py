"""From a `Problem` to the `Network` of what a feasible route might use.

This is section 3.4 of Nguyen, Martinelli, Pham and Hà, "The Set Team Orienteering Problem".
The paper tests direct trips from and to the depot, which is right only under the triangle
inequality. Here every test is on shortest paths, and holds for any travel matrix.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...problem import MISSING_ROADS, Problem
from ...travel import row_blocks, transposed
from .copies import Copies, rules_of
from .depots import Fleet
from .network import ROUNDING, Clusters, Network


class _Graph(NamedTuple):
    """Legs, and for each node the time to wait for and the time not to pass."""

    time: Floats
    site: Ints
    opens: Floats
    closes: Floats


def preprocess(problem: Problem) -> Network:
    """Drop the nodes, arcs and clusters that no feasible route can hold."""
    members, needs = _sites(problem)
    nodes, fleet = Copies.of(problem, members), Fleet.of(problem)
    origin, site = nodes.origin, nodes.site
    time, limit = fleet.merged(origin, nodes.kind), float(problem.stretch(fleet.deadline))
    opens, closes = (nodes.hours - problem.departure).T
    opens = np.maximum(opens, 0.0)
    opens[0], closes[0] = 0.0, math.inf
    closes = np.minimum(closes + problem.stretch(0), limit)
    if _is_whole(opens) and all(_is_whole(time[rows]) for rows in row_blocks(len(time))):
        limit, closes = float(math.floor(limit)), np.floor(closes)
    windows = bool((opens > 0).any() or (closes < limit).any())

    horizon = limit * (1 + ROUNDING)
    earliest = _shortest_times(_Graph(time, site, opens, closes), time[0])
    with transposed(time) as back:
        to_end = _shortest_times(_Graph(back, site, limit - closes, horizon - opens), back[0])
    latest = np.minimum(closes, horizon - to_end)
    limit = max(limit, 0.0)  # it is negative if the ends close before the starts open
    earliest[0], latest[0] = 0.0, limit

    keep = earliest <= latest
    time, earliest, latest = _shrunk(time, np.flatnonzero(keep)), earliest[keep], latest[keep]
    kept, first, site = np.unique(site[keep], return_index=True, return_inverse=True)
    table = _winnable(problem, needs, kept)
    sizes = np.diff(table.first)
    usable = np.empty(time.shape, dtype=bool)
    for rows in row_blocks(len(time)):
        usable[rows] = (earliest[rows, None] + time[rows] <= latest) & (site[rows, None] != site)
    vehicles, rules = max(1, min(problem.vehicles, len(kept) - 1)), None
    if set(problem.rules) - {MISSING_ROADS}:
        rules = rules_of(fleet, nodes.only(keep), table)
        vehicles = len(rules.slots)
        for load in rules.load.T:
            usable &= load[:, None] + load <= 1 + ROUNDING
    return Network(
        time=time,
        usable=usable,
        earliest=earliest,
        latest=latest,
        site=site.astype(np.int64),
        first=np.append(first, len(site)).astype(np.int64),
        worth=np.bincount(table.sites, np.repeat(table.profit / sizes, sizes), len(kept)).astype(
            float
        ),
        origin=origin[keep],
        table=table,
        limit=limit,
        vehicles=vehicles,
        rule_all=problem.rule == "all",
        windows=windows,
        rules=rules,
    )


def complete_network(problem: Problem) -> Network:
    """Keep every customer and arc, as the papers' models do. Windows are left out."""
    members, needs = _sites(problem)
    origin = np.array([0, *(i for nodes in members for i in nodes)], dtype=np.int64)
    sizes, reduced = [1, *map(len, members)], preprocess(problem)
    return reduced._replace(
        time=Fleet.of(problem).merged(origin, np.append(-1, 0 * origin[1:])),
        usable=~np.eye(len(origin), dtype=bool),
        earliest=np.zeros(len(origin)),
        latest=np.full(len(origin), reduced.limit),
        site=np.repeat(np.arange(len(sizes)), sizes),
        first=np.cumsum([0, *sizes]),
        worth=np.zeros(len(sizes)),
        origin=origin,
        table=_winnable(problem, needs, np.arange(len(sizes))),
        windows=False,
    )


def conflicts(net: Network) -> list[tuple[int, int]]:
    """Return the pairs of sites that no feasible route holds both of."""
    graph = _Graph(net.time, net.site, net.earliest, net.latest)
    follows = np.zeros((len(net.worth),) * 2, dtype=bool)
    for s in net.sites:
        reached = _shortest_times(graph, np.where(net.site == s, net.earliest, np.inf)) < np.inf
        follows[s] = np.logical_or.reduceat(reached, net.first[:-1])
    apart = np.triu(~(follows | follows.T))
    return [(a, b) for a, b in np.argwhere(apart).tolist() if a > 0]


def is_shortcut(net: Network, node: int) -> bool:
    """Whether a route could take longer without `node`, against the triangle inequality."""
    through = net.time[:, node, None] + net.time[node]
    np.fill_diagonal(through, np.inf)
    return bool(((through < net.time) & net.usable[:, node, None] & net.usable[node]).any())


def _is_whole(times: Floats) -> bool:
    return bool((times == np.floor(times)).all())


def _shrunk(time: Floats, kept: Ints) -> Floats:
    """Return the matrix between the `kept` nodes. It overwrites `time`, whose memory it uses."""
    size = len(kept)
    shrunk = time.reshape(-1)[: size * size].reshape(size, size)
    for rows in row_blocks(size if size < len(time) else 0):
        shrunk[rows] = time[kept[rows, None], kept]
    return shrunk


def _sites(problem: Problem) -> tuple[list[list[int]], list[list[int]]]:
    """Return the nodes of each site, from site 1 on, and the sites that each cluster needs."""
    members = [[problem.index[node] for node in c.nodes] for c in problem.clusters]
    if problem.rule == "any":
        return members, [[s] for s in range(1, len(members) + 1)]
    site = {i: s for s, i in enumerate(sorted({i for nodes in members for i in nodes}), 1)}
    return [[i] for i in site], [[site[i] for i in nodes] for nodes in members]


def _winnable(problem: Problem, needs: list[list[int]], kept: Ints) -> Clusters:
    """Return the clusters whose sites are all among `kept`, which renumbers them."""
    number = {s: at for at, s in enumerate(kept.tolist())}
    left = [k for k, sites in enumerate(needs) if all(s in number for s in sites)]
    return Clusters(
        profit=np.array([0.0, *(problem.clusters[k].profit for k in left)]),
        first=np.cumsum([0, 1, *(len(needs[k]) for k in left)], dtype=np.int64),
        sites=np.array([0, *(number[s] for k in left for s in needs[k])], dtype=np.int64),
        origin=np.array([0, *left], dtype=np.int64),
    )


def _shortest_times(graph: _Graph, initial: Floats) -> Floats:
    """Dijkstra's algorithm from the `initial` times, through customers. Too late is infinite."""

    def served(arrivals: Floats, nodes: Ints | slice) -> Floats:
        starts = np.maximum(arrivals, graph.opens[nodes])
        return np.where(starts <= graph.closes[nodes], starts, np.inf)

    arrivals, times = initial.copy(), served(initial, slice(None))
    waiting = np.where(graph.site == 0, np.inf, times)
    while waiting[i := waiting.argmin()] < np.inf:
        onward, waiting[i] = times[i] + graph.time[i], np.inf
        sooner = np.flatnonzero(onward < arrivals)
        sooner = sooner[graph.site[sooner] != graph.site[i]]
        arrivals[sooner] = onward[sooner]
        starts = served(onward[sooner], sooner)
        improved = sooner[starts < times[sooner]]
        times[sooner] = starts
        waiting[improved] = np.where(graph.site[improved] == 0, np.inf, times[improved])
    return times
