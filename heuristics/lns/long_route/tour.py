"""A route as a two-level list, with a journal of its changes.

The stops form a doubly linked list, which is divided into about √n *segments*. Each segment has a
rank along the route, and a flag that says whether it is read backwards. Adding or dropping a stop
takes constant time, and reversing a path about √n steps. See Fredman, Johnson, McGeoch and
Ostheimer, "Data structures for traveling salesmen". Here a reversal splits the segments at its
ends, and all segments are laid out afresh when there are too many.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Indices, Ints
from ....core.solving.graph.network import Route
from ....core.solving.jit import kernel
from ...kernels.tours import signed
from .graph import START, Graph, detour, leg

Links = Indices
"""A stored route: each stop's two neighbours, in any order. Other nodes link to themselves."""

BACKWARD, FORWARD = 0, 1
ADDED, DROPPED, REVERSED = range(3)
SPACING = 1 << 20
"""The difference between the labels of adjacent stops, which leaves room for others between."""
JOURNAL_RESERVE = 1000
"""More entries than any one move of the local search writes."""

TOTALS = np.dtype(
    [("length", float), ("profit", float), ("stops", int), ("segments", int), ("changes", int)],
    align=True,
)


class Tour(NamedTuple):
    links: Links
    """``links[u, 1]`` is on the side of the higher labels."""
    segment: Indices
    label: Ints
    """Each stop's segment, and a number that gives its order there."""
    is_reversed: Indices
    rank: Indices
    """For each segment, whether the route runs toward its lower labels, and its place."""
    ranked: Indices
    """The segments in the order of the route."""
    journal: Ints
    """A row for each change since the last `commit`: its kind and two nodes."""
    totals: Any
    """One record of `TOTALS`."""


def make_tour(graph: Graph) -> Tour:
    nodes = graph.end + 1
    segments = 3 * math.isqrt(nodes) + 12
    return Tour(
        links=links_of(graph, ()),
        segment=np.zeros(nodes, dtype=np.uint32),
        label=np.zeros(nodes, dtype=np.int64),
        is_reversed=np.zeros(segments, dtype=np.uint32),
        rank=np.zeros(segments, dtype=np.uint32),
        ranked=np.zeros(segments, dtype=np.uint32),
        journal=np.zeros((2 * nodes + 2 * JOURNAL_RESERVE, 3), dtype=np.int64),
        totals=np.zeros(1, TOTALS).view(np.recarray)[0],
    )


def links_of(graph: Graph, route: Route) -> Links:
    links = np.repeat(np.arange(graph.end + 1, dtype=np.uint32), 2).reshape(-1, 2)
    path = np.array([START, *route, graph.end])
    links[path, BACKWARD], links[path, FORWARD] = np.roll(path, 1), np.roll(path, -1)
    return links


@kernel
def is_stop(links: Links, u: int) -> bool:
    return links[np.uint64(u), 0] != u


@kernel
def beyond(links: Links, previous: int, u: int) -> int:
    """The neighbour of `u` that is not `previous`."""
    return signed(links[np.uint64(u), 0] ^ links[np.uint64(u), 1]) ^ previous


@kernel
def step(tour: Tour, u: int, direction: int) -> int:
    """The stop after `u`, or the one before it."""
    return signed(tour.links[np.uint64(u), _side(tour, u, direction)])


@kernel
def _side(tour: Tour, u: int, direction: int) -> int:
    return int(np.uint64(tour.is_reversed[tour.segment[np.uint64(u)]] ^ direction))


@kernel
def place(tour: Tour, u: int) -> int:
    """A number that rises along the route."""
    segment, label = tour.segment[np.uint64(u)], tour.label[np.uint64(u)]
    return (signed(tour.rank[segment]) << 44) + (-label if tour.is_reversed[segment] else label)


@kernel
def is_between(tour: Tour, a: int, u: int, b: int, direction: int) -> bool:
    """Whether `u` is on the way from `a` to `b`, ends included, round the closed route."""
    low, at, high = place(tour, a), place(tour, u), place(tour, b)
    if direction == BACKWARD:
        low, high = high, low
    return (low <= at) + (at <= high) + (high < low) == 2


@kernel
def load(graph: Graph, tour: Tour) -> None:
    """Bring all else up to date once `tour.links` has been written."""
    totals, previous, u = tour.totals, graph.end, START
    totals.length = totals.profit = 0.0
    totals.stops, totals.changes = -1, 0
    while u != graph.end:
        v = beyond(tour.links, previous, u)
        totals.length += graph.service[u] + leg(graph, u, v)
        totals.profit += graph.profit[u]
        totals.stops += 1
        previous, u = u, v
    _lay_out(graph, tour)


@kernel
def _lay_out(graph: Graph, tour: Tour) -> None:
    """Divide the route into segments of equal size. The end has one of its own."""
    size, previous, u = int(math.sqrt(graph.end + 1)), graph.end, START
    segment, filled = -1, size
    while previous != graph.end or segment < 0:
        if filled == size or u == graph.end:
            segment, filled = segment + 1, 0
            tour.is_reversed[segment], tour.rank[segment], tour.ranked[segment] = (
                0,
                segment,
                segment,
            )
        v = beyond(tour.links, previous, u)
        tour.links[u, BACKWARD], tour.links[u, FORWARD] = previous, v
        tour.segment[u], tour.label[u] = segment, filled * SPACING
        previous, u, filled = u, v, filled + 1
    tour.totals.segments = segment + 1


@kernel
def add(graph: Graph, tour: Tour, u: int, a: int) -> None:
    """Make `u` the stop after `a`."""
    _note(tour, ADDED, u, a)
    _link(graph, tour, u, a)


@kernel
def drop(graph: Graph, tour: Tour, u: int) -> None:
    _note(tour, DROPPED, u, step(tour, u, BACKWARD))
    _unlink(graph, tour, u)


@kernel
def reverse(graph: Graph, tour: Tour, first: int, last: int) -> None:
    """Reverse the path from the customer `first` forward to the customer `last`."""
    if first != last:
        _note(tour, REVERSED, last, first)
        _turn(graph, tour, first, last)


@kernel
def commit(tour: Tour) -> None:
    tour.totals.changes = 0


@kernel
def undo(graph: Graph, tour: Tour, kept: int) -> None:
    """Take back all changes since the last `commit`, but for the first `kept`."""
    while tour.totals.changes > kept:
        tour.totals.changes -= 1
        kind, u, v = tour.journal[tour.totals.changes]
        if kind == ADDED:
            _unlink(graph, tour, u)
        elif kind == DROPPED:
            _link(graph, tour, u, v)
        else:
            _turn(graph, tour, u, v)


@kernel
def is_journal_full(tour: Tour) -> bool:
    return tour.totals.changes > len(tour.journal) - JOURNAL_RESERVE


@kernel
def _note(tour: Tour, kind: int, u: int, v: int) -> None:
    entry = tour.journal[tour.totals.changes]
    entry[0], entry[1], entry[2] = kind, u, v
    tour.totals.changes += 1


@kernel
def _join(tour: Tour, u: int, v: int) -> None:
    tour.links[u, _side(tour, u, FORWARD)], tour.links[v, _side(tour, v, BACKWARD)] = v, u


@kernel
def _link(graph: Graph, tour: Tour, u: int, a: int) -> None:
    b, segment = step(tour, a, FORWARD), tour.segment[a]
    if tour.segment[b] == segment:
        label = (tour.label[a] + tour.label[b]) // 2
    else:
        label = tour.label[a] + (-SPACING if tour.is_reversed[segment] else SPACING)
    tour.segment[u], tour.label[u] = segment, label
    _join(tour, a, u)
    _join(tour, u, b)
    tour.totals.length += detour(graph, a, u, b)
    tour.totals.profit += graph.profit[u]
    tour.totals.stops += 1
    if abs(label - tour.label[a]) < 2 or abs(label) > SPACING * SPACING:
        _lay_out(graph, tour)


@kernel
def _unlink(graph: Graph, tour: Tour, u: int) -> None:
    a, b = step(tour, u, BACKWARD), step(tour, u, FORWARD)
    _join(tour, a, b)
    tour.links[u, 0] = tour.links[u, 1] = u
    tour.totals.length -= detour(graph, a, u, b)
    tour.totals.profit -= graph.profit[u]
    tour.totals.stops -= 1


@kernel
def _turn(graph: Graph, tour: Tour, first: int, last: int) -> None:
    if tour.totals.segments + 2 > len(tour.ranked):
        _lay_out(graph, tour)
    a, b = step(tour, first, BACKWARD), step(tour, last, FORWARD)
    if tour.segment[first] == tour.segment[last]:
        _turn_stops(tour, first, last)
    else:
        for u in (first, b):
            _split_before(tour, u)
        low, high = tour.rank[tour.segment[first]], tour.rank[tour.segment[last]]
        _turn_segments(tour, signed(low), signed(high))
    _join(tour, a, last)
    _join(tour, first, b)
    old = leg(graph, a, first) + leg(graph, last, b)
    tour.totals.length += leg(graph, a, last) + leg(graph, first, b) - old


@kernel
def _turn_stops(tour: Tour, first: int, last: int) -> None:
    mirror, side = tour.label[first] + tour.label[last], _side(tour, first, FORWARD)
    u, is_done = np.uint64(first), False
    while not is_done:
        links = tour.links[u]
        onward, is_done = np.uint64(links[side]), u == np.uint64(last)
        links[0], links[1], tour.label[u] = links[1], links[0], mirror - tour.label[u]
        u = onward


@kernel
def _turn_segments(tour: Tour, low: int, high: int) -> None:
    while low <= high:
        a, b = tour.ranked[low], tour.ranked[high]
        tour.ranked[low], tour.ranked[high], tour.rank[a], tour.rank[b] = b, a, high, low
        tour.is_reversed[a], tour.is_reversed[b] = 1 ^ tour.is_reversed[a], 1 ^ tour.is_reversed[b]
        low, high = low + 1, high - 1


@kernel
def _split_before(tour: Tour, b: int) -> None:
    """Make the stop `b` the first of its segment. The shorter part becomes a new segment."""
    a, old, new = step(tour, b, BACKWARD), tour.segment[b], tour.totals.segments
    if tour.segment[a] != old:
        return
    back, forth, behind, ahead = _side(tour, b, BACKWARD), _side(tour, b, FORWARD), a, b
    while tour.segment[behind] == old and tour.segment[ahead] == old:
        behind, ahead = signed(tour.links[behind, back]), signed(tour.links[ahead, forth])
    is_ahead = tour.segment[ahead] != old
    u, side = (b, forth) if is_ahead else (a, back)
    while tour.segment[u] == old:
        tour.segment[u] = new
        u = signed(tour.links[u, side])
    rank = signed(tour.rank[old]) + is_ahead
    for at in range(new, rank, -1):
        tour.ranked[at] = tour.ranked[at - 1]
        tour.rank[tour.ranked[at]] = at
    tour.ranked[rank], tour.rank[new], tour.is_reversed[new] = new, rank, tour.is_reversed[old]
    tour.totals.segments += 1
