"""Lin and Kernighan's search over chains of reversals, on one route.

The route becomes a cycle whose one fixed edge joins the end to the start. A chain opens an edge,
and then keeps joining the loose end to the node that gains the most, while the gains add up to
more than nothing. It is kept up to where closing it pays best. There is no backtracking.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Ints
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from .tours import Tours, relink

START, END = 0, -1
DEPTH = 10


class Cycle(NamedTuple):
    nodes: Ints
    path: Ints
    """The cycle with one edge open. Its first node is the loose end."""
    flips: Ints
    added: Ints
    """For each step of a chain: how much of `path` it reversed, and the edge that it added."""


def make_cycle(net: Network) -> Cycle:
    size = len(net.worth) + 1
    shapes = size, size, DEPTH, (DEPTH, 2)
    return Cycle(*(np.zeros(shape, dtype=np.int64) for shape in shapes))


@kernel
def lin_kernighan(net: Network, tours: Tours, cycle: Cycle, r: int) -> None:
    """Reorder route `r`. Under asymmetric travel it stays as it is, unless it does get shorter."""
    n, nodes, stops = tours.size[r] + 2, cycle.nodes, tours.stops[r]
    for p in range(n):
        nodes[p] = stops[p] if p < n - 1 else END
    attempt = failures = 0
    while failures < 2 * n:
        at, step = attempt // 2 % n, 1 if attempt % 2 else n - 1
        for p in range(n):
            cycle.path[p] = nodes[(at + step * p) % n]
        attempt, failures = attempt + 1, failures + 1
        if _chain(net, cycle, n, 1e-10 * tours.length[r]):
            failures = 0
            for p in range(n):
                nodes[p] = cycle.path[p]
    at = 0
    while nodes[at] != START:
        at += 1
    step, length = n - 1 if nodes[(at + 1) % n] == END else 1, 0.0
    for p in range(1, n):
        cycle.path[p] = max(0, nodes[(at + step * p) % n])
        length += net.time[cycle.path[p - 1] if p > 1 else 0, cycle.path[p]]
    if length < tours.length[r]:
        for p in range(1, n - 1):
            stops[p] = cycle.path[p]
        relink(net, tours, r, 1, n - 2)


@kernel
def _chain(net: Network, cycle: Cycle, n: int, noise: float) -> bool:
    """Leave the best order of one chain in `path`. Return whether it gains more than `noise`."""
    path, last = cycle.path, cycle.path[n - 1]
    if _is_fixed(path[0], last):
        return False
    gain, best, depth, kept = _edge(net, path[0], last), noise, 0, 0
    while depth < DEPTH:
        j = _best_join(net, cycle, n, depth, gain)
        if j == 0:
            break
        gain += _edge(net, path[j - 1], path[j]) - _edge(net, path[0], path[j])
        cycle.flips[depth], cycle.added[depth, 0], cycle.added[depth, 1] = j, path[0], path[j]
        _flip(path, j)
        depth += 1
        if gain - _edge(net, path[0], last) > best:
            best, kept = gain - _edge(net, path[0], last), depth
    for step in range(depth - 1, kept - 1, -1):
        _flip(path, cycle.flips[step])
    return kept > 0


@kernel
def _best_join(net: Network, cycle: Cycle, n: int, depth: int, gain: float) -> int:
    """The place in `path` of the node to join the loose end to, or 0."""
    path, best, most = cycle.path, 0, -np.inf
    for j in range(2, n - 1):
        joined = _edge(net, path[0], path[j])
        if joined < gain:
            a, b = path[j - 1], path[j]
            if _edge(net, a, b) - joined > most and not _must_stay(cycle, depth, a, b):
                best, most = j, _edge(net, a, b) - joined
    return best


@kernel
def _must_stay(cycle: Cycle, depth: int, a: int, b: int) -> bool:
    stays = _is_fixed(a, b)
    for step in range(depth):
        u, v = cycle.added[step, 0], cycle.added[step, 1]
        stays |= (u == a and v == b) or (u == b and v == a)
    return stays


@kernel
def _is_fixed(a: int, b: int) -> bool:
    return max(a, b) == START


@kernel
def _edge(net: Network, a: int, b: int) -> float:
    """A length that is the same both ways. Legs beyond the budget all count alike."""
    low, high = min(a, b), max(a, b)
    there, back = net.time[max(low, 0), high], net.time[high, max(low, 0)]
    length = back if low == END else there if low == START else (there + back) / 2
    return min(length, 2 * net.limit)


@kernel
def _flip(path: Ints, count: int) -> None:
    for at in range(count // 2):
        path[at], path[count - 1 - at] = path[count - 1 - at], path[at]
