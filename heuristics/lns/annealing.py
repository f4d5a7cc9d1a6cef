"""One walk: change the plan a little, and accept the change as simulated annealing does."""

import math

import numpy as np
from numpy.random import Generator

from ...core.jit import kernel
from ...core.network import Network
from ..ranking import below
from ..tours import UNSERVED, Tours, fits, keep, measure, save, span, undo
from ..winning import profit_of
from .graft import graft
from .jolts import regrow, rewire
from .polish import rechoose_changed, shed, untangle
from .prices import Price, coolness, price_of, steer, total_cost
from .refill import bargain, refill
from .ruin import any_stop, consider, ruin
from .selection import supervise
from .state import Walk, Work, clear

OUTSIDE, REWIRE = 0.27, 0.035
"""The chances that a step begins at an unserved site, or by rewiring."""
FORCE = 0.65
"""The chance that such a site goes in whatever it costs."""
REGROW = 1.0
"""Divided by the number of nodes, the chance that a route is grown anew."""
SHED = 0.9
FITTING, STEERING = 0.13, 0.006
"""The share of plans that should fit, and how fast the penalty follows."""


@kernel
def iterate(
    net: Network, tours: Tours, work: Work, walk: Walk, count: int, heat: float, rng: Generator
) -> None:
    """Take `count` steps. Before and after, `tours` is the walk's current plan."""
    gauges = walk.gauges
    value, profit = _worth(net, tours, work)
    for _ in range(count):
        price = price_of(net, tours, work, gauges, profit)
        if work.style.grouped:
            temperature = supervise(net, tours, work, walk, price, heat, rng)
        else:
            temperature = heat * coolness(gauges)
            steer(net, gauges, STEERING * (FITTING - fits(net, tours)))
        bar = value - total_cost(net, tours, price) + temperature * math.log(1 - rng.random())
        if gauges.fresh:
            bar = -np.inf
            for k in range(len(net.worth)):
                consider(tours, work, k)
        _change(net, tours, work, price, gauges.fresh and gauges.best == 0, rng)
        new_value, new_profit = _worth(net, tours, work)
        if new_profit > gauges.best and fits(net, tours):
            gauges.best = new_profit
            save(tours, walk.best)
        if new_value - total_cost(net, tours, price) > bar:
            keep(tours, walk.current)
            value, profit = new_value, new_profit
        else:
            undo(net, tours, walk.current)
            if gauges.fresh:  # a window was missed, and the proposal is gone
                value, profit = _worth(net, tours, work)
                gauges.probation = 0.0
        gauges.fresh = False


@kernel
def _change(
    net: Network, tours: Tours, work: Work, price: Price, strict: bool, rng: Generator
) -> None:
    forced = _disturb(net, tours, work, rng)
    refill(net, tours, work, bargain(price, strict, rng), 0 if strict else forced, rng)
    if not net.windows:
        untangle(net, tours, work)
    if len(net.site) > len(net.worth):
        rechoose_changed(net, tours, work)
    if rng.random() < SHED:
        shed(net, tours, work, price)
    clear(work.changed)
    for r in range(net.vehicles):
        if tours.touched[r] and not net.windows:  # insertions have only added to the length
            measure(net, tours, r)


@kernel
def _disturb(net: Network, tours: Tours, work: Work, rng: Generator) -> int:
    """Take stops out, in one of several ways. Return a site that must go in, or 0."""
    kind, centre, forced = rng.random(), any_stop(tours, rng), 0
    if kind < work.style.graft and len(work.donors) > 0:
        graft(net, tours, work, rng)
        return 0
    if kind > 1 - REWIRE:
        rewire(net, tours, work, centre, rng)
    elif kind > 1 - REWIRE - OUTSIDE:
        for _ in range(4):
            u = 1 + below(len(net.site) - 1, rng)
            if tours.chosen[net.site[u]] == UNSERVED:
                centre, forced = u, net.site[u] if rng.random() < FORCE else 0
                break
    ruin(net, tours, work, centre, rng)
    if rng.random() * len(net.site) < REGROW:
        regrow(net, tours, work, rng)
    return forced


@kernel
def _worth(net: Network, tours: Tours, work: Work) -> tuple[float, float]:
    """The value of all stops to the walk, and the plan's profit."""
    value = 0.0
    for r in range(net.vehicles):
        for p in span(1, tours.size[r] + 1):
            value += work.value[np.uint64(net.site[tours.stops[r, p]])]
    return value, profit_of(net, tours.chosen) if work.style.grouped else value
