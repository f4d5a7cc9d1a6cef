"""The graph of the links that a point uses, with its nodes shrunk into *parts*."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ..links import WHOLE, Point

NONE = -1
PARTS, ARCS = range(2)


class Support(NamedTuple):
    """Part 0 is the depot alone. The two arcs of an edge are a and ``a ^ 1``."""

    last: Ints
    before: Ints
    """The arcs from a part form a linked list."""
    head: Ints
    x: Floats
    degree: Floats
    key: Ints
    y: Floats
    """Of the nodes or sites in each part, the one that is served the most, and how much."""
    size: Ints
    """How many nodes or sites each part has."""
    part: Ints
    """The part of each node, or `NONE` if the point does not serve it."""
    nearest: Ints
    """For each node the nearest that is served, or `NONE` if it is ruled out."""
    merged: Ints
    counts: Ints


def make_support(nodes: int, links: int) -> Support:
    last, key, size, part, nearest, merged = np.zeros((6, nodes), np.int64)
    (before, head), (degree, y) = np.zeros((2, 2 * links), np.int64), np.zeros((2, nodes))
    x, count = np.zeros(2 * links), np.zeros(2, np.int64)
    return Support(last, before, head, x, degree, key, y, size, part, nearest, merged, count)


@kernel
def find_nearest(net: Network, graph: Support, y: Floats, allowed: Bools) -> None:
    served, count = graph.merged, 0
    for v in range(len(y)):
        served[count] = v
        count += y[v] > 0
    for v in range(len(y)):
        nearest, least = v if y[v] > 0 else NONE, np.inf
        for k in range(count if nearest == NONE and allowed[v] else 0):
            time = net.time[v, np.uint64(served[k])]
            if time < least:
                nearest, least = served[k], time
        graph.nearest[v] = nearest


@kernel
def region_of(graph: Support, v: int) -> int:
    """Return the part with which a node goes into a cut's set, or `NONE`.

    A node that is not served goes with the nearest that is. Otherwise the next point would slip
    through it.
    """
    if graph.part[v] != NONE or graph.nearest[v] == NONE:
        return graph.part[v]
    return int(graph.part[graph.nearest[v]])


@kernel
def build(net: Network, graph: Support, point: Point, of_sites: bool) -> None:
    """Make a part of each node, or each site, that is served."""
    parts = 0
    for key in range(len(net.worth) if of_sites else len(net.site)):
        low, high = (net.first[key], net.first[key + 1]) if of_sites else (key, key + 1)
        y = 0.0
        for v in range(low, high):
            y += point.y[v]
        for v in range(low, high):
            graph.part[v] = parts if y > 0 else NONE
        graph.key[parts], graph.y[parts], graph.size[parts] = key, y, 1
        parts += y > 0
    _clear(graph, parts)
    for e in range(len(point.x)):
        _join(graph, int(graph.part[point.tail[e]]), int(graph.part[point.head[e]]), point.x[e])


@kernel
def shrink(graph: Support, violation: float, keep_teeth: bool) -> None:
    """Merge parts as long as an edge has half the degree of both its ends.

    A set with one of the two is then left no more often with both, so no violated connectivity cut
    is lost. A part that is itself such a cut stays as it is. With `keep_teeth`, a third part must
    be tied as closely to the two, which is the rule of Padberg and Grötschel for combs.
    """
    while True:
        merges = 0
        for p in range(graph.counts[PARTS]):
            graph.merged[p] = p
        for arc in range(0, graph.counts[ARCS], 2):
            a, b = graph.head[arc], graph.head[arc + 1]
            if not keep_teeth:
                a, b = _leader(graph, a), _leader(graph, b)
            half = max(graph.degree[a], graph.degree[b]) / 2 - WHOLE
            if graph.x[arc] < half or a == b or not a or not b:
                continue
            if min(graph.degree[a] / 2 - graph.y[a], graph.degree[b] / 2 - graph.y[b]) < -violation:
                continue
            if not keep_teeth or _has_third(graph, a, b, half):
                _merge(graph, min(a, b), max(a, b), graph.x[arc])
                merges += 1
        if not merges:
            return
        _renumber(graph)


@kernel
def _leader(graph: Support, p: int) -> int:
    while graph.merged[p] != p and graph.merged[p] != NONE:
        p = graph.merged[p]
    return p


@kernel
def _has_third(graph: Support, a: int, b: int, enough: float) -> bool:
    """Whether another part is tied to `a` and `b` by `enough`. None may have merged just now."""
    for side in range(2 if graph.merged[a] == a and graph.merged[b] == b else 0):
        one, other = (a, b) if side else (b, a)
        arc = graph.last[one]
        while arc != NONE:
            third = int(graph.head[arc])
            if third != other and graph.merged[third] == third:
                second = _arc_between(graph, other, third)
                if graph.x[arc] + (0.0 if second == NONE else graph.x[second]) >= enough:
                    return True
            arc = graph.before[arc]
    return False


@kernel
def _merge(graph: Support, a: int, b: int, x: float) -> None:
    """Until `_renumber`, a part that has taken in another is marked as merged with `NONE`."""
    graph.merged[a], graph.merged[b] = NONE, a
    graph.degree[a] += graph.degree[b] - 2 * x
    graph.size[a] += graph.size[b]
    if graph.y[b] > graph.y[a]:
        graph.key[a], graph.y[a] = graph.key[b], graph.y[b]


@kernel
def _renumber(graph: Support) -> None:
    parts, arcs, number = 0, graph.counts[ARCS], graph.merged
    for p in range(graph.counts[PARTS]):
        if number[p] == p or number[p] == NONE:
            graph.key[parts], graph.y[parts] = graph.key[p], graph.y[p]
            graph.size[parts], number[p] = graph.size[p], parts
            parts += 1
        else:
            number[p] = number[number[p]]
    for v in range(len(graph.part)):
        if graph.part[v] != NONE:
            graph.part[v] = number[graph.part[v]]
    _clear(graph, parts)
    for arc in range(0, arcs, 2):
        _join(graph, int(number[graph.head[arc]]), int(number[graph.head[arc + 1]]), graph.x[arc])


@kernel
def _clear(graph: Support, parts: int) -> None:
    graph.counts[PARTS], graph.counts[ARCS] = parts, 0
    for p in range(parts):
        graph.last[p], graph.degree[p] = NONE, 0


@kernel
def _arc_between(graph: Support, a: int, b: int) -> int:
    arc = graph.last[a]
    while arc != NONE and graph.head[arc] != b:
        arc = graph.before[arc]
    return int(arc)


@kernel
def _join(graph: Support, a: int, b: int, x: float) -> None:
    if a == b or min(a, b) == NONE:
        return
    arc = _arc_between(graph, a, b)
    if arc == NONE:
        arc = graph.counts[ARCS]
        graph.head[arc], graph.before[arc], graph.last[a] = b, graph.last[a], arc
        graph.head[arc + 1], graph.before[arc + 1], graph.last[b] = a, graph.last[b], arc + 1
        graph.x[arc] = 0
        graph.counts[ARCS] += 2
    graph.x[arc] = graph.x[arc ^ 1] = graph.x[arc] + x
    graph.degree[a] += x
    graph.degree[b] += x
