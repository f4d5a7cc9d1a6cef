"""Local search where a route has changed: drop a stop, shorten the route, or add a stop."""

import numpy as np

from ....core.solving.jit import kernel
from ...kernels.tours import signed
from ..state import pop, push
from .graph import START, Graph, detour, is_customer, leg
from .lin_kernighan import shorten_at
from .state import Workspace
from .tour import BACKWARD, FORWARD, Tour, add, drop, is_journal_full, is_stop, step


@kernel
def improve(graph: Graph, work: Workspace, rate: float) -> None:
    """Look at each changed stop. Time costs `rate`; if that is 0, the stops stay the same."""
    tour = work.tour
    while work.changed.size[0] > 0 and not is_journal_full(tour):
        u = pop(work.changed)
        if not is_stop(tour.links, u):
            continue
        is_shorter = False
        for direction in (FORWARD, BACKWARD):
            is_shorter = is_shorter or shorten_at(graph, work, u, direction)
        if is_shorter or rate == 0:
            continue
        a, b = step(tour, u, BACKWARD), step(tour, u, FORWARD)
        if is_customer(graph, u) and graph.profit[u] < 0.999999 * rate * detour(graph, a, u, b):
            take_out(graph, work, u)
        else:
            _add_beside(graph, work, u, rate)


@kernel
def _add_beside(graph: Graph, work: Workspace, u: int, rate: float) -> None:
    """Add the neighbour that gains the most directly before or after the stop `u`, if any gains."""
    tour, most, best, after = work.tour, 0.0, START, START
    a, b = step(tour, u, BACKWARD), step(tour, u, FORWARD)
    to_a, to_b = leg(graph, u, a), leg(graph, u, b)
    for rank in range(graph.near.shape[1]):
        v = signed(graph.near[u, rank])
        if is_stop(tour.links, v):
            continue
        before = leg(graph, a, v) - to_a
        behind = leg(graph, b, v) - to_b if u != graph.end else np.inf
        added = graph.near_leg[u, rank] + graph.service[v] + min(before, behind)
        if graph.profit[v] - rate * added > most:
            most, best, after = graph.profit[v] - rate * added, v, a if before < behind else u
    if best != START:
        put_in(graph, work, best, after)


@kernel
def take_out(graph: Graph, work: Workspace, u: int) -> None:
    push(work.changed, work.tour.links[u, 0])
    push(work.changed, work.tour.links[u, 1])
    drop(graph, work.tour, u)


@kernel
def put_in(graph: Graph, work: Workspace, u: int, after: int) -> None:
    add(graph, work.tour, u, after)
    push(work.changed, work.tour.links[u, 0])
    push(work.changed, work.tour.links[u, 1])
    push(work.changed, u)


@kernel
def cheapest_place(graph: Graph, tour: Tour, u: int, anywhere: bool) -> tuple[float, int]:
    """The least detour for `u` beside one of its neighbours, and the stop that it would follow.

    If no neighbour is a stop, the detour is infinite, unless it may go `anywhere`.
    """
    best = np.inf, START
    for v in graph.near[u]:
        if is_stop(tour.links, v):
            best = _cheaper_beside(graph, tour, u, v, best)
    if anywhere and best[0] == np.inf:
        nearest, least = START, np.inf
        for v in range(graph.end + 1):
            if is_stop(tour.links, v) and leg(graph, u, v) < least:
                nearest, least = v, leg(graph, u, v)
        best = _cheaper_beside(graph, tour, u, nearest, best)
    return best


@kernel
def _cheaper_beside(
    graph: Graph, tour: Tour, u: int, v: int, best: tuple[float, int]
) -> tuple[float, int]:
    for a, b in ((step(tour, v, BACKWARD), v), (v, step(tour, v, FORWARD))):
        if a != graph.end and detour(graph, a, u, b) < best[0]:
            best = detour(graph, a, u, b), a
    return best
