"""Plans as sequences of sites, timed by the recursion (15)-(17).

Equation numbers in this package are those of Nguyen, Martinelli, Pham and Hà, "The Set Team
Orienteering Problem", whose clusters are the network's sites.

Time moves only in `time_from_start` and `time_to_end`. With windows, g includes waiting, and h is
how long before the end of the budget a node must be served. Either is infinite if a window is
missed, so a route still fits exactly if g + h is within the budget.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.jit import kernel
from ..kernels.tours import UNSERVED, nodes_of

DEPOT: Any = np.uint64(0)


class Plan(NamedTuple):
    """One sequence of sites for each vehicle. Which nodes they visit follows from `g`."""

    stops: Ints
    """``stops[r, 1 : size[r] + 1]`` is route r. The depot's site 0 stands on either side."""
    size: Ints
    cost: Floats
    """The least duration of each route."""
    vehicle: Ints
    """The route of each site, or `UNSERVED`."""
    g: Floats
    """For each node of a served site, the least time from the start of its route."""
    h: Floats
    """Likewise, the least time to the end of its route."""
    least_g: Floats
    least_h: Floats
    """The smallest `g` and `h` in each served site."""


def make_plan(net: Network, routes: Sequence[Route] = ()) -> Plan:
    """Return the plan that visits the sites of `routes` in their order."""
    m, n, sites = net.vehicles, len(net.site), len(net.worth)
    plan = Plan(
        stops=np.zeros((m, sites + 1), dtype=np.int64),
        size=np.zeros(m, dtype=np.int64),
        cost=np.zeros(m),
        vehicle=np.full(sites, UNSERVED, dtype=np.int64),
        g=np.zeros(n),
        h=np.zeros(n),
        least_g=np.zeros(sites),
        least_h=np.zeros(sites),
    )
    for r, route in enumerate(routes):
        for position, node in enumerate(route, 1):
            insert(net, plan, int(net.site[node]), r, position)
    return plan


def plan_routes(net: Network, plan: Plan) -> list[Route]:
    """Return the quickest choice of nodes for each route, found backwards through `g`."""
    routes = []
    for stops, size in zip(plan.stops, plan.size, strict=True):
        route = [0]
        for k in stops[size:0:-1]:
            nodes = slice(net.first[k], net.first[k + 1])
            route.append(int(nodes.start + (plan.g[nodes] + net.time[nodes, route[-1]]).argmin()))
        routes.append(tuple(route[:0:-1]))
    return routes


@kernel
def time_from_start(net: Network, plan: Plan, before: int, v: int) -> float:
    """Equation (15): g of node `v`, were it to follow site `before`."""
    best = np.inf
    for u in nodes_of(net, before):
        best = min(best, plan.g[u] + net.time[u, v])
    if net.windows:
        return max(best, net.earliest[v]) if best <= net.latest[v] else np.inf
    return best


@kernel
def time_to_end(net: Network, plan: Plan, u: int, after: int) -> float:
    """Equation (16): h of node `u`, were site `after` to follow it."""
    best = np.inf
    for v in nodes_of(net, after):
        best = min(best, net.time[u, v] + plan.h[v])
    if net.windows:
        return (
            max(best, net.limit - net.latest[u]) if net.earliest[u] + best <= net.limit else np.inf
        )
    return best


@kernel
def cost_with(net: Network, plan: Plan, k: int, before: int, after: int) -> float:
    """Algorithm 2: the duration of a route with site `k` put between two of its stops."""
    best = np.inf
    for u in nodes_of(net, k):
        g = time_from_start(net, plan, before, u)
        if g + plan.least_h[after] < best:
            best = min(best, g + time_to_end(net, plan, u, after))
    return best


@kernel
def delay_by(net: Network, plan: Plan, k: int, before: int, after: int) -> float:
    """How much later a route reaches site `after` if site `k` is put in front, waiting included."""
    direct = detour = np.inf
    for v in nodes_of(net, after):
        for u in nodes_of(net, before):
            direct = min(direct, plan.g[u] + net.time[u, v])
    for u in nodes_of(net, k):
        g = time_from_start(net, plan, before, u)
        for v in nodes_of(net, after):
            detour = min(detour, g + net.time[u, v])
    return detour - direct


@kernel
def cost_without(net: Network, plan: Plan, r: int, position: int) -> float:
    """The duration of route `r` without its stop at `position`."""
    before, after = plan.stops[r, position - 1], plan.stops[r, position + 1]
    best = np.inf
    for u in nodes_of(net, before):
        best = min(best, plan.g[u] + time_to_end(net, plan, u, after))
    return best


@kernel
def retime(net: Network, plan: Plan, r: int, g_from: int, h_from: int) -> None:
    """Recompute g forwards from position `g_from`, and h backwards from `h_from`."""
    stops, size = plan.stops[r], plan.size[r]
    for position in range(g_from, size + 1):
        k, least = stops[position], np.inf
        for v in nodes_of(net, k):
            plan.g[v] = time_from_start(net, plan, stops[position - 1], v)
            least = min(least, plan.g[v])
        plan.least_g[k] = least
    for position in range(h_from, 0, -1):
        k, least = stops[position], np.inf
        for u in nodes_of(net, k):
            plan.h[u] = time_to_end(net, plan, u, stops[position + 1])
            least = min(least, plan.h[u])
        plan.least_h[k] = least
    plan.cost[r] = time_from_start(net, plan, stops[size], DEPOT)


@kernel
def insert(net: Network, plan: Plan, k: int, r: int, position: int) -> None:
    """Make site `k` the stop at `position` of route `r`."""
    plan.size[r] += 1
    for at in range(plan.size[r] + 1, position, -1):
        plan.stops[r, at] = plan.stops[r, at - 1]
    plan.stops[r, position] = k
    plan.vehicle[k] = r
    retime(net, plan, r, position, position)


@kernel
def position_of(plan: Plan, k: int) -> int:
    position = 1
    while plan.stops[plan.vehicle[k], position] != k:
        position += 1
    return position


@kernel
def unlink(plan: Plan, k: int) -> None:
    """Take site `k` out of its route, which then needs `retime`."""
    r = plan.vehicle[k]
    for at in range(position_of(plan, k), plan.size[r] + 1):
        plan.stops[r, at] = plan.stops[r, at + 1]
    plan.size[r] -= 1
    plan.vehicle[k] = UNSERVED


@kernel
def remove(net: Network, plan: Plan, k: int) -> None:
    """Take site `k` out of its route."""
    r, position = plan.vehicle[k], position_of(plan, k)
    unlink(plan, k)
    retime(net, plan, r, position, position - 1)


@kernel
def trim(net: Network, plan: Plan) -> None:
    """Drop stops until every route fits.

    Without the triangle inequality, removing a stop can make a route longer.
    """
    for r in range(net.vehicles):
        while plan.cost[r] > net.limit:
            best, least = 1, np.inf
            for position in range(1, plan.size[r] + 1):
                cost = cost_without(net, plan, r, position)
                if cost < least:
                    best, least = position, cost
            remove(net, plan, plan.stops[r, best])


@kernel
def duration_of(plan: Plan) -> float:
    """The time that all routes take together."""
    total = 0.0
    for cost in plan.cost:
        total += cost
    return total


@kernel
def copy_plan(source: Plan, target: Plan) -> None:
    for r in range(len(source.size)):
        target.size[r], target.cost[r] = source.size[r], source.cost[r]
        for position in range(source.size[r] + 2):
            target.stops[r, position] = source.stops[r, position]
    for k in range(len(source.vehicle)):
        target.vehicle[k] = source.vehicle[k]
        target.least_g[k], target.least_h[k] = source.least_g[k], source.least_h[k]
    for v in range(len(source.g)):
        target.g[v], target.h[v] = source.g[v], source.h[v]
