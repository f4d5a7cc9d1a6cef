"""An annealing chain on one long route: kick, improve, and accept or reject."""

import math

from numpy.random import Generator

from ....core.solving.jit import kernel
from ..parameters import LONG_ROUTE
from ..state import clear
from .graph import START, Graph
from .kicks import kick
from .local_search import improve
from .price import Price, rate_at, score
from .state import Workspace
from .tour import FORWARD, commit, step, undo


@kernel
def iterate(
    graph: Graph, work: Workspace, price: Price, count: int, temperature: float, rng: Generator
) -> float:
    """Take `count` steps, and return the adapted rate. The unit of `temperature` is a mean leg."""
    tour, totals = work.tour, work.tour.totals
    for _ in range(count):
        rate = rate_at(graph, price, totals.length)
        allowance = temperature * price.rate * graph.limit / (totals.stops + 1)
        threshold = score(graph, price, totals.profit, totals.length)
        threshold += allowance * math.log(1 - rng.random())
        kick(graph, work, rate, rng)
        improve(graph, work, rate)
        clear(work.changed)
        if score(graph, price, totals.profit, totals.length) >= threshold:
            commit(tour)
            keep_if_best(graph, work)
        else:
            undo(graph, tour, 0)
        excess = max(-1.0, min((totals.length - graph.limit) / price.width, 1.0))
        price = Price(price.rate * (1 + LONG_ROUTE.kick_step * excess / graph.end), price.width)
    return price.rate


@kernel
def keep_if_best(graph: Graph, work: Workspace) -> None:
    """The running total of the length has rounding errors, so a best route is timed afresh."""
    tour, totals = work.tour, work.tour.totals
    if totals.profit <= work.best.profit * (1 + 1e-12) or totals.length > graph.limit * (1 + 1e-9):
        return
    u, length = START, 0.0
    while u != graph.end:
        v = step(tour, u, FORWARD)
        u, length = v, length + graph.time[u, START if v == graph.end else v]
    if length <= graph.limit:
        work.best.profit, work.best.stops, u = totals.profit, totals.stops, START
        for at in range(totals.stops):
            work.best_route[at] = u = step(tour, u, FORWARD)
