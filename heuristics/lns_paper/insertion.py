"""The nine insertion operators of section 4.3."""

import numpy as np
from numpy.random import Generator

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.ranking import draw, enter
from ..kernels.tours import UNSERVED
from .plan import Plan, cost_with, delay_by, duration_of, insert, trim
from .workspace import Workspace

# Table 2. The first three fix the order of sites beforehand; the others are "parallel".
RANDOM_ORDER, BY_PROFIT, BY_PROXIMITY = range(3)
CHEAPEST, PROFIT_OVER_COST, REGRET_2, REGRET_3, PROFIT_REGRET_2, PROFIT_REGRET_3 = range(3, 9)
WEIGHTS = np.array([8 * 1.0, 8 * 4.0, 8 * 1.0, 1.0, 2.0, 1.0, 3.0, 4.0, 3.0])
POWERS = np.array([1.0, 5.0, 4.0])


@kernel
def apply_insertion(
    net: Network, plan: Plan, work: Workspace, operator: int, noise: float, rng: Generator
) -> None:
    """Insert unserved sites. Each insertion cost is off by up to `noise` either way."""
    work.ranking.size[0] = 0
    for k in range(1, len(net.worth)):
        if plan.vehicle[k] == UNSERVED:
            enter(work.ranking, k, -work.mean[k, k] if operator == BY_PROXIMITY else -net.worth[k])
    if operator < CHEAPEST:
        _insert_in_order(net, plan, work, POWERS[operator], noise, rng)
    else:
        _insert_in_parallel(net, plan, work, operator, noise, rng)
    trim(net, plan)  # g + h may round to just within a budget that the route itself exceeds


@kernel
def _insert_in_order(
    net: Network, plan: Plan, work: Workspace, power: float, noise: float, rng: Generator
) -> None:
    """Algorithm 3."""
    while work.ranking.size[0] > 0:
        k = draw(work.ranking, power, rng)
        insert_cheapest(net, plan, work, k, noise, rng)


@kernel
def insert_cheapest(
    net: Network, plan: Plan, work: Workspace, k: int, noise: float, rng: Generator
) -> bool:
    """Put site `k` where it adds the least time. Return whether it fits anywhere."""
    for r in range(net.vehicles):
        _evaluate(net, plan, work, k, r, noise, rng)
    r = _cheapest_route(work, k)
    if work.increase[k, r] < np.inf:
        insert(net, plan, k, r, work.position[k, r])
    return plan.vehicle[k] != UNSERVED


@kernel
def _insert_in_parallel(
    net: Network, plan: Plan, work: Workspace, operator: int, noise: float, rng: Generator
) -> None:
    """Algorithm 4. After an insertion, only the route that changed is evaluated again."""
    waiting = work.ranking.sites[: work.ranking.size[0]]
    low, high = 0, net.vehicles
    while True:
        chosen, highest = 0, (-np.inf, -np.inf, -np.inf)
        for k in waiting:
            if plan.vehicle[k] == UNSERVED:
                for r in range(low, high):
                    _evaluate(net, plan, work, k, r, noise, rng)
                if work.increase[k, _cheapest_route(work, k)] < np.inf:
                    priority = _priority(net, plan, work, operator, k)
                    if priority > highest:
                        chosen, highest = k, priority
        if chosen == 0:
            return
        r = _cheapest_route(work, chosen)
        insert(net, plan, chosen, r, work.position[chosen, r])
        low, high = r, r + 1


@kernel
def _evaluate(
    net: Network, plan: Plan, work: Workspace, k: int, r: int, noise: float, rng: Generator
) -> None:
    """Find the cheapest feasible position for site `k` in route `r`.

    A position is timed in full only if a bound from the nearest nodes leaves it a chance.
    """
    best = np.inf
    for position in range(1, plan.size[r] + 2):
        before, after = plan.stops[r, position - 1], plan.stops[r, position]
        bound = plan.least_g[before] + work.nearest[before, k]
        bound += work.nearest[k, after] + plan.least_h[after]
        if bound > net.limit or (bound - plan.cost[r] - noise >= best and not net.windows):
            continue
        cost = cost_with(net, plan, k, before, after)
        if cost <= net.limit:
            increase = delay_by(net, plan, k, before, after) if net.windows else cost - plan.cost[r]
            if noise > 0:
                increase += noise * (2 * rng.random() - 1)
            if increase < best:
                best, work.position[k, r] = increase, position
    work.increase[k, r] = best


@kernel
def _cheapest_route(work: Workspace, k: int) -> int:
    best = 0
    for r in range(1, work.increase.shape[1]):
        if work.increase[k, r] < work.increase[k, best]:
            best = r
    return best


@kernel
def _priority(
    net: Network, plan: Plan, work: Workspace, operator: int, k: int
) -> tuple[float, float, float]:
    """The site with the highest priority goes in next. Ties go to the cheapest."""
    increase = work.increase[k, _cheapest_route(work, k)]
    if operator == CHEAPEST:
        return 0.0, 0.0, -increase
    if operator == PROFIT_OVER_COST:
        cost = increase + duration_of(plan)
        return 0.0, net.worth[k] / cost if cost > 0 else np.inf, -increase
    depth = 2 if operator in (REGRET_2, PROFIT_REGRET_2) else 3
    routes, regret = _regret(work, k, depth)
    weight = net.worth[k] if operator >= PROFIT_REGRET_2 else 1.0
    return -float(routes), weight * regret, -increase


@kernel
def _regret(work: Workspace, k: int, depth: int) -> tuple[int, float]:
    """Equation (25) over the `depth` best routes, and how many of them site `k` fits."""
    first = second = third = np.inf
    for increase in work.increase[k]:
        third = min(third, max(second, increase))
        second = min(second, max(first, increase))
        first = min(first, increase)
    if second == np.inf:
        return 1, 0.0
    if third == np.inf or depth == 2:
        return 2, second - first
    return 3, second - first + third - first
