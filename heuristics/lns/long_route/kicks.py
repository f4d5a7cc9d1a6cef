"""Kicks: random changes in one place, which the local search would not make."""

import math

import numpy as np
from numpy.random import Generator

from ....core.solving.jit import kernel
from ...kernels.ranking import random_below
from ...kernels.tours import signed
from ..parameters import LONG_ROUTE
from ..state import clear, push
from .graph import START, Graph, is_customer, leg
from .local_search import cheapest_place, put_in, take_out
from .state import Workspace
from .tour import FORWARD, Tour, is_stop, place, reverse, step


@kernel
def kick(graph: Graph, work: Workspace, rate: float, rng: Generator) -> None:
    """Kick the route in one of four ways. Time costs `rate`."""
    tour, kind, tuning = work.tour, rng.random(), LONG_ROUTE
    if kind < tuning.double_bridge:
        _double_bridge(graph, work, rng)
    elif kind < tuning.double_bridge + tuning.cut_string:
        cut_poor_string(graph, work, tuning.kick_strings, tuning.most_cut * graph.limit, rng)
    else:
        grows = kind > 1 - tuning.grow
        centre = _any_customer(graph, tour, not grows, rng)
        _gather(graph, work, centre, _few(tuning.most_grown if grows else tuning.most_ruined, rng))
        if not grows:
            _ruin(graph, work, rng)
        _recreate(graph, work, 0.0 if grows else tuning.noise * rng.random() * rate)


@kernel
def _few(most: float, rng: Generator) -> int:
    """A number from 1 to `most`, whose logarithm is uniform."""
    return int(math.exp(rng.random() * math.log(most + 1)))


@kernel
def _any_customer(graph: Graph, tour: Tour, visited: bool, rng: Generator) -> int:
    """A random customer; one that is `visited`, or is not, unless those are rare."""
    u = START
    for _ in range(50):
        u = 1 + random_below(graph.end - 1, rng)
        if is_stop(tour.links, u) == visited:
            break
    return u


@kernel
def _gather(graph: Graph, work: Workspace, centre: int, count: int) -> None:
    """Make `centre` and `count` more customers the region, by breadth-first search."""
    region, at = work.region, 0
    clear(region)
    push(region, centre)
    while at < region.size[0]:
        for v in graph.near[region.nodes[at]]:
            if region.size[0] <= count and is_customer(graph, v):
                push(region, v)
        at += 1


@kernel
def _ruin(graph: Graph, work: Workspace, rng: Generator) -> None:
    """Drop the region's stops, and shuffle it."""
    nodes = work.region.nodes
    for at in range(work.region.size[0]):
        if is_stop(work.tour.links, nodes[at]):
            take_out(graph, work, nodes[at])
        other = random_below(at + 1, rng)
        nodes[at], nodes[other] = nodes[other], nodes[at]


@kernel
def _recreate(graph: Graph, work: Workspace, rate: float) -> None:
    """Insert each node of the region that is worth its detour."""
    for u in work.region.nodes[: work.region.size[0]]:
        if not is_stop(work.tour.links, u):
            added, after = cheapest_place(graph, work.tour, u, rate == 0)
            if graph.profit[u] >= rate * added:
                put_in(graph, work, u, after)


@kernel
def _double_bridge(graph: Graph, work: Workspace, rng: Generator) -> None:
    """Cut the route after four stops near each other, and swap the first path with the third."""
    tour, cuts = work.tour, work.region
    clear(cuts)
    u = _any_customer(graph, tour, True, rng)
    for _ in range(12):
        if cuts.size[0] < 4 and is_customer(graph, u) and is_stop(tour.links, u):
            push(cuts, u)
        for _ in range(LONG_ROUTE.walk):
            v = signed(graph.near[u, random_below(graph.near.shape[1], rng)])
            u = v if is_stop(tour.links, v) else u
    if cuts.size[0] < 4:
        return
    for at in (0, 1, 2, 0, 1, 0):
        if place(tour, cuts.nodes[at]) > place(tour, cuts.nodes[at + 1]):
            cuts.nodes[at], cuts.nodes[at + 1] = cuts.nodes[at + 1], cuts.nodes[at]
    for cut in cuts.nodes[:4]:
        push(work.changed, cut)
        push(work.changed, step(tour, cut, FORWARD))
    a, b, c, d = cuts.nodes[:4]
    firsts = step(tour, a, FORWARD), step(tour, b, FORWARD), step(tour, c, FORWARD)
    lasts = signed(b), signed(c), signed(d)
    reverse(graph, tour, firsts[0], lasts[2])
    for path in range(3):
        reverse(graph, tour, lasts[path], firsts[path])


@kernel
def cut_poor_string(graph: Graph, work: Workspace, tries: int, most: float, rng: Generator) -> bool:
    """Of some random strings of stops, drop the one with the least profit for the time it saves.

    No more than `most` time counts as saved. Return whether any string saved time.
    """
    tour, least, chosen = work.tour, np.inf, (START, FORWARD, 0)
    for _ in range(tries):
        first, direction = _any_customer(graph, tour, True, rng), random_below(2, rng)
        if is_stop(tour.links, first):
            longest = _few(LONG_ROUTE.longest_string * tour.totals.stops + 1, rng)
            ratio, count = _poorest_string(graph, tour, (first, direction, longest), most)
            if ratio < least:
                least, chosen = ratio, (first, direction, count)
    u, direction, count = chosen
    for _ in range(count):
        onward = step(tour, u, direction)
        take_out(graph, work, u)
        u = onward
    return count > 0


@kernel
def _poorest_string(
    graph: Graph, tour: Tour, string: tuple[int, int, int], most: float
) -> tuple[float, int]:
    """The least profit per time saved among the beginnings of `string`, and their length."""
    u, direction, longest = string
    before = step(tour, u, direction ^ 1)
    best, profit, length = (np.inf, 0), 0.0, leg(graph, before, u)
    for count in range(1, longest + 1):
        onward = step(tour, u, direction)
        profit += graph.profit[u]
        length += graph.service[u] + leg(graph, u, onward)
        saved = min(length - leg(graph, before, onward), most)
        if saved > 0 and profit < best[0] * saved:
            best = profit / saved, count
        if saved == most or not is_customer(graph, onward):
            break
        u = onward
    return best
