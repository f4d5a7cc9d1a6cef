"""The four destroy operators R1 to R4, and the six repair operators I1 to I6."""

import numpy as np
from numpy.random import Generator

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.ranking import Ranking, enter, random_below
from .paths import Paths, decode, is_visited, put, take

RANDOM, WORST, SHAW, UNVISITED = DESTROYERS = range(4)
GREEDY, REGRET, MOST_VISITS, ANYWHERE, FIRST_FEASIBLE, LAST_FEASIBLE = REPAIRERS = range(6)


@kernel
def destroy(net: Network, paths: Paths, removed: Ranking, operator: int, rng: Generator) -> None:
    """Move one more node from `paths` to `removed`: the one with the lowest key."""
    best, lowest = 0, (np.inf, np.inf)
    count = removed.size[0]
    previous = int(removed.sites[count - 1]) if count > 0 else 0
    decode(net, paths)
    for at in range(paths.size[0]):
        v, key = paths.order[at], 0.0
        if v == 0:
            continue
        if operator == WORST:
            key = -_profit_without(net, paths, at)
        elif operator == SHAW and previous != 0:
            key = _relatedness(net, paths, previous, v)
        elif operator == UNVISITED:
            key = 0.0 if paths.start[v] > net.latest[v] else 1.0
        tie = rng.random()
        if (key, tie) < lowest:
            best, lowest = at, (key, tie)
    enter(removed, take(paths, best), 0.0)


@kernel
def _profit_without(net: Network, paths: Paths, at: int) -> float:
    v = take(paths, at)
    profit = decode(net, paths)[0]
    put(paths, at, v)
    return profit


@kernel
def _relatedness(net: Network, paths: Paths, u: int, v: int) -> float:
    """Equation (4), each term on a scale of about 1. The lower, the more related."""
    span = max(net.limit, 1e-300)
    apart = (min(net.time[u, v], span) + abs(paths.start[u] - paths.start[v])) / span
    a, b = net.worth[net.site[u]], net.worth[net.site[v]]
    return apart + (paths.vehicle[u] != paths.vehicle[v]) + abs(a - b) / max(a, b, 1e-300)


@kernel
def repair(net: Network, paths: Paths, removed: Ranking, operator: int, rng: Generator) -> None:
    """Move one node from `removed` back into `paths`."""
    count = removed.size[0]
    chosen, place, highest = random_below(count, rng), random_below(paths.size[0], rng), -np.inf
    if operator != ANYWHERE:
        for at in range(count) if operator <= MOST_VISITS else range(chosen, chosen + 1):
            best, merit, second = _best_place(net, paths, removed.sites[at], operator, rng)
            priority = merit - second if operator == REGRET else merit
            if priority > highest:
                chosen, place, highest = at, best, priority
    put(paths, place, removed.sites[chosen])
    removed.sites[chosen] = removed.sites[count - 1]
    removed.size[0] -= 1


@kernel
def _best_place(
    net: Network, paths: Paths, v: int, operator: int, rng: Generator
) -> tuple[int, float, float]:
    """Slide node `v` through all places. Return the best, its merit, and the second-best merit."""
    best, first, second, ties = 0, -np.inf, -np.inf, 0
    put(paths, 0, v)
    places = paths.size[0] - 1
    for at in range(places):
        profit, visits = decode(net, paths)
        merit = float(visits) if operator == MOST_VISITS else profit
        if operator >= FIRST_FEASIBLE:
            rank = places - at if operator == FIRST_FEASIBLE else at + 1
            merit = float(rank * is_visited(net, paths, v))
        second = max(second, min(first, merit))
        if merit >= first:
            ties = ties + 1 if merit == first else 1
            best, first = at if random_below(ties, rng) == 0 else best, merit
        paths.order[at], paths.order[at + 1] = paths.order[at + 1], v
    take(paths, places)
    return best, first, second if places > 1 else first
