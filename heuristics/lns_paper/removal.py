"""The five removal operators of section 4.2."""

import numpy as np
from numpy.random import Generator

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.profit import profit_of
from ..kernels.ranking import draw, drawn, enter, roulette
from .plan import Plan, cost_without, duration_of, position_of, remove, retime, trim, unlink
from .workspace import Workspace

# Table 2. A power of 1 draws uniformly.
RANDOM, WORST_COST, WORST_PROFIT, WORST_PROFIT_OVER_COST, RELATED = range(5)
WEIGHTS = np.array([3.0, 3.0, 3.0, 1.0, 1.0])
POWERS = np.array([1.0, 3.0, 11.0, 6.0, 10.0])
PHI_DISTANCE, PHI_POSITION = 18.0, 1.0


@kernel
def ruin(net: Network, plan: Plan, work: Workspace, most: int, rng: Generator) -> None:
    """Remove from 2 to `most` sites, by an operator from the roulette wheel."""
    count = 2 + int(rng.random() * (most - 1))
    apply_removal(net, plan, work, roulette(WEIGHTS, rng), count, rng)


@kernel
def apply_removal(
    net: Network, plan: Plan, work: Workspace, operator: int, count: int, rng: Generator
) -> None:
    served = 0
    for size in plan.size:
        served += size
    count = min(count, served)
    if operator in (WORST_COST, WORST_PROFIT_OVER_COST):
        for _ in range(count):
            _rank_by_cost(net, plan, work, operator == WORST_PROFIT_OVER_COST)
            remove(net, plan, draw(work.ranking, POWERS[operator], rng))
    else:
        _rank_by_profit(net, plan, work)
        for removed in range(count):
            if operator == RELATED and removed > 0:
                _rank_by_relatedness(plan, work, drawn(work.ranking, int(rng.random() * removed)))
            uniform = operator == RELATED and removed == 0
            draw(work.ranking, 1.0 if uniform else POWERS[operator], rng)
        for removed in range(count):
            unlink(plan, drawn(work.ranking, removed))
        for r in range(net.vehicles):
            retime(net, plan, r, 1, plan.size[r])
    trim(net, plan)


@kernel
def _rank_by_profit(net: Network, plan: Plan, work: Workspace) -> None:
    """List the served sites, the least profit first."""
    work.ranking.size[0] = 0
    for r in range(net.vehicles):
        for k in plan.stops[r, 1 : plan.size[r] + 1]:
            enter(work.ranking, k, float(net.worth[k]))


@kernel
def _rank_by_cost(net: Network, plan: Plan, work: Workspace, with_profit: bool) -> None:
    """List the served sites by the plan without them: by its cost, or profit over cost."""
    total, profit = duration_of(plan), profit_of(net, plan.vehicle)
    work.ranking.size[0] = 0
    for r in range(net.vehicles):
        for position in range(1, plan.size[r] + 1):
            k = plan.stops[r, position]
            cost = total - plan.cost[r] + cost_without(net, plan, r, position)
            if with_profit:
                enter(work.ranking, k, -(profit - net.worth[k]) / cost if cost > 0 else -np.inf)
            else:
                enter(work.ranking, k, cost)


@kernel
def _rank_by_relatedness(plan: Plan, work: Workspace, k: int) -> None:
    """Equations (20) and (21): rank the listed sites, the most related to `k` first."""
    r, position = plan.vehicle[k], position_of(plan, k)
    for at in range(work.ranking.size[0]):
        other, apart = work.ranking.sites[at], 1.0
        if plan.vehicle[other] == r:
            apart = abs(position_of(plan, other) - position) / plan.size[r]
        distance = work.mean[k, other] / work.longest
        work.ranking.keys[at] = PHI_DISTANCE * distance + PHI_POSITION * apart
