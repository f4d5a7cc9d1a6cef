"""Rule ``all``, where a site pays only together with the rest of a cluster.

A cluster that has just gone in is badly routed, and would be thrown out before its routes had
become short. So the walk has two levels. A *proposal* changes the set of wanted clusters, which
gives the sites their values. Ruin and refill work on it during a *probation*, and only then is it
held against the plan that it came from, the *anchor*.
"""

import math

from numpy.random import Generator

from ...core.jit import kernel
from ...core.network import Network
from ..ranking import draw, enter
from ..tours import UNSERVED, Tours, close_all, fits, load, save, stop_count
from ..winning import entries, missing, profit_of
from .prices import Price, steer, total_cost
from .ruin import take_out
from .state import Walk, Work

DROP, ADD, ANOTHER = 0.2, 0.88, 0.3
"""The chances that a proposal gives up a cluster, that it wants one, and of each further one."""
BIAS = 1.4
"""The power for `draw`."""
STEPS, STEPS_PER_SITE = 3, 1.1
"""The length of a probation."""
HOPE = 0.035
"""The legs that a probation can still save for each site that moved. Without hope it ends."""
ROUTING_HEAT = 0.42
"""The temperature at the start of a probation, in the cost of a mean leg."""
FITTING, STEERING = 0.57, 0.04
"""The share of anchors that should fit, and how fast the penalty follows."""


@kernel
def supervise(
    net: Network, tours: Tours, work: Work, walk: Walk, price: Price, heat: float, rng: Generator
) -> float:
    """Go on with the probation, or begin the next. Return the temperature for one step of it."""
    gauges, length = walk.gauges, 0.0
    for r in range(net.vehicles):
        length += tours.length[r]
    leg = length / (1 + stop_count(tours))
    score = _score(net, tours, price)
    hope = HOPE * gauges.probation * gauges.moved * leg * (price.time + price.excess)
    gauges.probation -= 1 / (STEPS + STEPS_PER_SITE * gauges.moved)
    if gauges.probation <= 0 or score + hope < gauges.bar:
        if score >= gauges.bar:
            save(tours, walk.anchor)
        else:
            load(net, tours, walk.anchor)
            save(tours, walk.current)
        gauges.bar = _score(net, tours, price) + heat * math.log(1 - rng.random())
        steer(net, gauges, STEERING * (FITTING - fits(net, tours)))
        gauges.moved = _propose(net, tours, work, rng)
        gauges.probation, gauges.fresh = 1.0, True
    return ROUTING_HEAT * gauges.probation * leg * price.time


@kernel
def _score(net: Network, tours: Tours, price: Price) -> float:
    return profit_of(net, tours.chosen) - total_cost(net, tours, price)


@kernel
def _propose(net: Network, tours: Tours, work: Work, rng: Generator) -> int:
    """Give up a few clusters that are won, and want a few others. Return their number of sites."""
    drops, adds, moved = _few(DROP, rng), _few(ADD, rng), 0
    if drops + adds == 0:
        drops = adds = 1
    for k in range(len(work.value)):
        work.value[k] = 0.0
    for won in (True, False):
        _rank_clusters(net, tours, work, won)
        total = work.clusters.size[0]
        for _ in range(min(total, drops if won else adds)):
            moved += len(entries(net, draw(work.clusters, BIAS, rng)))
        left = work.clusters.size[0]  # those that were drawn stand behind these
        for rank in range(left) if won else range(left, total):
            _want(net, work, work.clusters.sites[rank])
    for k in range(1, len(work.value)):
        if work.value[k] == 0 and tours.chosen[k] != UNSERVED:
            take_out(net, tours, work, tours.chosen[k])
    close_all(net, tours)
    return moved


@kernel
def _few(chance: float, rng: Generator) -> int:
    count = 0
    while rng.random() < (chance if count == 0 else ANOTHER):
        count += 1
    return count


@kernel
def _rank_clusters(net: Network, tours: Tours, work: Work, won: bool) -> None:
    """List those that are `won`, the poorest first, or the others, the richest first."""
    work.clusters.size[0] = 0
    for cluster in range(1, len(net.table.profit)):
        profit, lacking = net.table.profit[cluster], missing(net, tours.chosen, cluster)
        if won and lacking == 0:
            enter(work.clusters, cluster, profit / len(entries(net, cluster)))
        elif not won and lacking > 0:
            enter(work.clusters, cluster, -profit / lacking)


@kernel
def _want(net: Network, work: Work, cluster: int) -> None:
    """A site is worth all that would be lost without it. A poor cluster gets its try like any."""
    for at in entries(net, cluster):
        work.value[net.table.sites[at]] += max(net.table.profit[cluster], work.mean_profit)
