"""Edge assembly crossover (EAX): a route takes over parts of another.

The edges in which two routes A and B differ fall into *AB-cycles*, whose edges are from A and from
B in turn. A node that a route leaves out has a loop there, so a cycle may add and drop stops too.
A takes the B edges of one cycle in place of its A edges. Any subtour that this leaves is joined to
the rest by the cheapest exchange of two edges. See Nagata and Kobayashi, "A powerful genetic
algorithm using edge assembly crossover for the traveling salesman problem".
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ....core.arrays import Floats, Indices, Ints
from ....core.solving.jit import kernel
from ...kernels.ranking import random_below
from ...kernels.tours import signed, span
from ..parameters import LONG_ROUTE
from .graph import START, Graph, joins_depots, leg
from .price import Price, score
from .tour import Links, beyond, is_stop

A, B = 0, 1
PROFIT, LENGTH, STOPS = range(3)
FREE = 2**32 - 1
"""Stands in a link whose edge has been taken out."""


class Member(NamedTuple):
    """One route of a population."""

    links: Links
    totals: Floats
    """Its `PROFIT`, `LENGTH` and `STOPS`."""


class Assembly(NamedTuple):
    """Scratch space for one thread."""

    unshared: Indices
    """``unshared[A]`` holds the links of A that B lacks and that are in no cycle yet."""
    walk: Indices
    reached: Ints
    """An alternating walk, and where on it each node stands before an edge of A, and of B."""
    cycles: Indices
    first: Ints
    """Cycle k is ``cycles[first[k] : first[k + 1]]``. Its first edge is from A."""
    order: Ints
    child: Links
    subtour: Indices
    """For each stop of the child, a node that names its subtour."""


def make_assembly(graph: Graph) -> Assembly:
    nodes = graph.end + 1
    return Assembly(
        unshared=np.zeros((2, nodes, 2), dtype=np.uint32),
        walk=np.zeros(2 * nodes + 1, dtype=np.uint32),
        reached=np.full((nodes, 2), -1),
        cycles=np.zeros(2 * nodes, dtype=np.uint32),
        first=np.zeros(nodes + 1, dtype=np.int64),
        order=np.zeros(nodes, dtype=np.int64),
        child=np.zeros((nodes, 2), dtype=np.uint32),
        subtour=np.zeros(nodes, dtype=np.uint32),
    )


@kernel
def cross(
    graph: Graph, work: Assembly, member: Member, other: Links, price: Price, rng: Generator
) -> int:
    """Improve `member` by a few AB-cycles with the route `other`. Return their number."""
    own, totals = member
    count, taken = _find_cycles(work, own, other, rng), 0
    for at in range(count):
        pick = at + random_below(count - at, rng)
        k, work.order[pick] = work.order[pick], work.order[at]
        cycle = work.cycles[work.first[k] : work.first[k + 1]]
        profit, length, stops = _totals_with(graph, totals, cycle)
        least = score(graph, price, totals[PROFIT], totals[LENGTH]) + 1e-10 * totals[PROFIT]
        if score(graph, price, profit, length) <= least:
            continue
        _copy(own, work.child)
        if not _exchange(work.child, cycle):
            continue
        length += _join_subtours(graph, work, cycle, stops)
        if score(graph, price, profit, length) > least:
            _copy(work.child, own)
            totals[PROFIT], totals[LENGTH], totals[STOPS] = profit, length, stops
            taken += 1
            if taken == LONG_ROUTE.cycles:
                break
    return taken


@kernel
def _copy(source: Links, target: Links) -> None:
    for u in span(0, len(source)):
        target[u, 0], target[u, 1] = source[u, 0], source[u, 1]


@kernel
def _replace(links: Links, u: int, old: int, new: int) -> bool:
    """Replace one link of `u`, if it has that link."""
    side = np.uint64(links[u, 0] != old)
    found = links[u, side] == old
    if found:
        links[u, side] = new
    return found


@kernel
def _find_cycles(work: Assembly, own: Links, other: Links, rng: Generator) -> int:
    """Divide the edges that only one route has into AB-cycles, at random. Return their number."""
    _copy(own, work.unshared[A])
    _copy(other, work.unshared[B])
    for u in range(len(own)):
        for side in range(2):
            if _replace(work.unshared[B], u, own[u, side], FREE):
                work.unshared[A, u, side] = FREE
    count = 0
    for u in range(len(own)):
        if min(work.unshared[A, u, 0], work.unshared[A, u, 1]) != FREE:
            count = _walk_from(work, u, count, rng)
    return count


@kernel
def _walk_from(work: Assembly, u: int, count: int, rng: Generator) -> int:
    """Follow edges of A and B in turn, and cut off each cycle that closes, until `u` has none."""
    at, work.walk[0], work.reached[u, A] = 0, u, 0
    while True:
        links = work.unshared[at % 2]
        low, high = min(links[u, 0], links[u, 1]), max(links[u, 0], links[u, 1])
        if low == FREE:
            work.reached[u, A] = -1
            return count
        v = signed(low if high == FREE or rng.random() < 0.5 else high)
        _replace(links, u, v, FREE)
        _replace(links, v, u, FREE)
        at, u = at + 1, v
        work.walk[at], begin = u, work.reached[u, at % 2]
        if begin >= 0:
            for k in range(at - begin):
                work.cycles[work.first[count] + k] = work.walk[begin + begin % 2 + k]
                work.reached[work.walk[begin + k], (begin + k) % 2] = -1
            work.order[count], work.first[count + 1] = count, work.first[count] + at - begin
            at, count = begin, count + 1
        work.reached[u, at % 2] = at


@kernel
def _totals_with(graph: Graph, totals: Floats, cycle: Indices) -> tuple[float, float, int]:
    """A route's totals once it has the B edges of `cycle`, before any subtour is joined."""
    profit, length, stops = totals[PROFIT], totals[LENGTH], int(totals[STOPS])
    for at in range(len(cycle)):
        u, v, sign = cycle[at], cycle[(at + 1) % len(cycle)], 1 if at % 2 == B else -1
        if u == v:
            profit, stops = profit - sign * graph.profit[u], stops - sign
            length -= sign * graph.service[u]
        else:
            length += sign * leg(graph, u, v)
    return profit, length, stops


@kernel
def _exchange(links: Links, cycle: Indices) -> bool:
    """Exchange the edges of `cycle`. It fails if the joining of a subtour has taken one of them."""
    is_whole = True
    for at in range(0, len(cycle), 2):
        u, v = cycle[at], cycle[at + 1]
        is_whole &= _replace(links, u, v, FREE) and _replace(links, v, u, FREE)
    for at in range(1, len(cycle), 2):
        u, v = cycle[at], cycle[(at + 1) % len(cycle)]
        _replace(links, u, FREE, v)
        _replace(links, v, FREE, u)
    return is_whole


@kernel
def _join_subtours(graph: Graph, work: Assembly, cycle: Indices, stops: int) -> float:
    """Make the child one route, and return the time that this adds. It may be infinite."""
    for u in span(0, len(work.subtour)):
        work.subtour[u] = FREE
    if _name_subtour(work, START, START) == stops + 2:
        return 0.0
    for u in cycle:
        if work.subtour[u] == FREE and is_stop(work.child, u):
            _name_subtour(work, u, u)
    added = 0.0
    for u in cycle:
        if u != START and work.subtour[u] == u:
            added += _join_subtour(graph, work, u)
    return added


@kernel
def _name_subtour(work: Assembly, first: int, name: int) -> int:
    """Give `name` to all stops in the subtour of `first`, and return their number."""
    previous, u, count = signed(work.child[first, 0]), first, 0
    while count == 0 or u != first:
        work.subtour[np.uint64(u)] = name
        previous, u, count = u, beyond(work.child, previous, u), count + 1
    return count


@kernel
def _join_subtour(graph: Graph, work: Assembly, first: int) -> float:
    """Replace an edge (a, b) of this subtour and an edge (c, d) of another by (a, c) and (b, d)."""
    links, least, best = work.child, np.inf, (first, first, first, first)
    previous, a = signed(links[first, 0]), first
    while True:
        for rank in range(graph.near.shape[1]):
            c = signed(graph.near[a, rank])
            if work.subtour[c] == first or work.subtour[c] == FREE:
                continue
            for b in links[a]:
                opened = graph.near_leg[a, rank] - leg(graph, a, b)
                for d in links[c]:
                    added = opened + leg(graph, b, d) - leg(graph, c, d)
                    if added < least and not joins_depots(graph, c, d):
                        least, best = added, (a, signed(b), c, signed(d))
        previous, a = a, beyond(links, previous, a)
        if a == first:
            break
    if least < np.inf:
        a, b, c, d = best
        _name_subtour(work, first, work.subtour[c])
        for u, old, new in ((a, b, c), (b, a, d), (c, d, a), (d, c, b)):
            _replace(links, u, old, new)
    return least
