"""The bound of Held and Karp on the total length of k routes that serve given customers.

Without the depot, k routes are a forest of k trees, and 2k edges join it to the depot. The
cheapest such forest and edges are a lower bound. Penalties on the customers, which change no
route's length, push each towards two neighbours, and subgradient steps find good ones.

Customers that are known to be on different routes are *seeds*. No tree may hold two of them, so
the bound pays for each of their routes to go out there.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.jit import kernel
from .metric import LONGEST
from .parameters import TUNING

BITS = 10
"""A node's place takes the lowest bits of a cost, so that one minimum finds both."""
PLACE = 2**BITS - 1
NEVER = 2**31 - 1
LANES = 16
"""Rows are padded to a multiple of this, which lets the processor work on many entries at once."""


class Graphs(NamedTuple):
    """Several small graphs of customers, one to each first index."""

    size: Ints
    node: Ints
    """The network node at each place."""
    cost: np.ndarray
    """Between two places, shifted by `BITS`."""
    home: Ints
    """The cost from each place to the depot."""
    penalty: Floats


class Forest(NamedTuple):
    """What one bound works in."""

    seeds: Ints
    """Their number, and then their places."""
    toll: np.ndarray
    """Each penalty as a whole number that is not negative, shifted by `BITS`."""
    link: np.ndarray
    """For each place, the cheapest edge into the forest: its cost, and the place at its end."""
    done: np.ndarray
    """`NEVER` for a place that is in the forest, and otherwise 0."""
    edge: Ints
    """The `link` by which each place joined the forest, or -1."""
    degree: Ints
    direction: Floats
    best: Floats
    work: Ints
    """The matrix entries read so far, which measure effort without a clock."""


def new_graphs(count: int, nodes: int) -> Graphs:
    width = nodes + -nodes % LANES
    node, home = np.zeros((2, count, width), np.int64)
    cost = np.zeros((count, width, width), np.int32)
    return Graphs(np.zeros(count, np.int64), node, cost, home, np.zeros((count, width)))


def new_forest(nodes: int) -> Forest:
    width = nodes + -nodes % LANES
    toll, link, done = np.zeros((3, width), np.int32)
    seeds, edge, degree = np.zeros((3, width + 1), np.int64)
    direction, best = np.zeros((2, width))
    return Forest(seeds, toll, link, done, edge, degree, direction, best, np.zeros(1, np.int64))


@kernel
def add_node(graphs: Graphs, g: int, cost: np.ndarray, node: int) -> None:
    at = graphs.size[g]
    graphs.size[g], graphs.node[g, at], graphs.home[g, at] = at + 1, node, cost[0, node]
    for other in range(at):
        shifted = cost[node, graphs.node[g, other]] << BITS
        graphs.cost[g, at, other] = graphs.cost[g, other, at] = shifted


@kernel
def ascend(graphs: Graphs, g: int, forest: Forest, routes: int, limit: int, patience: int) -> int:
    """Raise the bound until it passes `limit`, or gains too slowly to get there. Return it."""
    size, penalty = graphs.size[g], graphs.penalty[g]
    best = earlier = -NEVER
    pace, steps = TUNING.first_pace, 0
    while True:
        bound = _cheapest_forest(graphs, g, forest, routes)
        if bound > best:
            best = bound
            for i in range(size):
                forest.best[i] = penalty[i]
        else:
            pace *= TUNING.slowdown ** (1 / patience)
        if steps % patience == 0:
            if (best - earlier) * TUNING.hope < limit - best + 1:
                break
            earlier = best
        norm = _deflect(forest, size, TUNING.momentum * (steps > 0))
        if best > limit or norm == 0:
            break
        reach = min(max(limit - best, 0) + TUNING.overshoot * limit, TUNING.longest_reach * limit)
        for i in range(size):
            penalty[i] += pace * reach / norm * forest.direction[i]
        steps += 1
    for i in range(size):
        penalty[i] = forest.best[i]
    return best


@kernel
def _deflect(forest: Forest, size: int, momentum: float) -> float:
    """Mix the subgradient into the direction, and return the former's squared length."""
    norm = 0.0
    for i in range(size):
        excess = forest.degree[i] - 2
        forest.direction[i] = excess + momentum * forest.direction[i]
        norm += excess * excess
    return norm


@kernel
def _cheapest_forest(graphs: Graphs, g: int, forest: Forest, routes: int) -> int:
    """Return the bound for the present penalties, and leave each place's degree."""
    size, total = graphs.size[g], 0
    for i in range(size):
        toll = min(max(int(graphs.penalty[g, i]) + LONGEST, 0), 2 * LONGEST - 1)
        forest.toll[i], forest.degree[i] = toll << BITS, 0
        total -= 2 * toll
    _span(graphs.cost[g], size, forest)
    for _ in range(routes - forest.seeds[0]):
        heaviest = 0
        for i in range(size):
            heaviest = i if forest.edge[i] > forest.edge[heaviest] else heaviest
        forest.edge[heaviest] = -1
    for i in range(size):
        if forest.edge[i] >= 0:
            total += forest.edge[i] >> BITS
            forest.degree[i] += 1
            forest.degree[forest.edge[i] & PLACE] += 1
    forest.work[0] += size * (size + TUNING.overhead)
    return total + _join_depot(graphs.home[g], size, forest, routes)


@kernel
def _span(cost: np.ndarray, size: int, forest: Forest) -> None:
    """Prim's algorithm, from all seeds at once."""
    width, seeds = size + -size % LANES, forest.seeds[0]
    for i in range(width):
        forest.link[i], forest.done[i] = NEVER, NEVER * (i >= size)
    nearest = 0
    for step in range(size):
        i = forest.seeds[step + 1] if step < seeds else nearest
        forest.edge[i] = -1 if step < seeds else forest.link[i]
        forest.done[i] = NEVER
        nearest = _relax(cost[i], np.int32(forest.toll[i] + i), width, forest) & PLACE


@kernel
def _relax(row: np.ndarray, base: np.int32, width: int, forest: Forest) -> int:
    """Offer each place its edge in `row`. Return the cheapest link, with its own place in it.

    Every step is cut to 32 bits, or the loop would not be vectorised as widely.
    """
    toll, link, done = forest.toll, forest.link, forest.done
    least = np.int32(NEVER)
    for j in range(width):
        key = min(link[j], np.int32(row[j] + toll[j] + base))
        link[j] = key
        least = min(least, np.int32((key & ~PLACE) | j | done[j]))
    return int(least)


@kernel
def _join_depot(home: Ints, size: int, forest: Forest, routes: int) -> int:
    """Add the cheapest edges to the depot. A route of one customer has its edge twice."""
    times, total = 1 if routes == 1 and size > 1 else 2, 0
    last = -1
    for _ in range(2 * routes // times):
        least = NEVER << BITS
        for i in range(size):
            key = (home[i] << BITS) + forest.toll[i] + i
            least = min(least, key) if key > last else least
        last = least
        total += times * (least >> BITS)
        forest.degree[least & PLACE] += times
    return total
