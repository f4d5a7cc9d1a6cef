"""Plans made of the routes that column generation has found. None of this touches a bound."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import highspy
import numpy as np

from ..core.network import Network, Route
from .master import Master

ALPHA = 0.1
"""GRASP draws from the routes whose gain is within this share of the range from the best."""


def assemble(net: Network, routes: Iterable[Route]) -> list[Route]:
    """Take `routes` in turn, each without the sites already visited, if it then still fits."""
    plan: list[Route] = []
    served: set[int] = set()
    for route in routes:
        if len(plan) == net.vehicles:
            break
        stops: dict[int, int] = {}
        for node, s in zip(route, net.site[list(route)].tolist(), strict=True):
            if s not in served:
                stops.setdefault(s, node)
        rest = tuple(stops.values())
        if rest and (rest == route or net.fits(rest)):
            plan.append(rest)
            served.update(stops)
    return plan


def rounded(net: Network, weights: Mapping[Route, float]) -> list[Route]:
    """Make a plan of the heaviest routes. An integer solution stays as it is."""
    return assemble(net, sorted(weights, key=lambda route: -weights[route]))


def grasp(net: Network, pool: Sequence[Route], rng: np.random.Generator) -> Iterator[list[Route]]:
    """Yield plans without end, by the randomised construction of Lima Neto and others.

    A route gains the worth of the sites that the routes chosen so far do not visit.
    """
    visits = np.array([net.visited([route]) for route in pool], dtype=np.float64)
    while pool:
        worth, chosen = net.worth.copy(), []
        for _ in range(net.vehicles):
            gain = visits @ worth
            r = rng.choice(np.flatnonzero(gain >= gain.max() - ALPHA * np.ptp(gain)))
            worth[visits[r] > 0] = 0
            chosen.append(pool[r])
        yield assemble(net, chosen)


def best_of_pool(net: Network, pool: Sequence[Route], seconds: float) -> list[Route]:
    """Solve the master over `pool` in whole numbers. Routes that repeat a site are mended first."""
    master = Master(net)
    master.add(mended for route in pool for mended in assemble(net, [route]))
    mip, columns = master.lp, np.arange(len(master), dtype=np.int32) + master.first_route
    mip.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    for key, value in ("presolve", "on"), ("simplex_strategy", 1), ("time_limit", seconds):
        mip.setOptionValue(key, value)
    mip.setOptionValue("mip_rel_gap", 0.0)
    mip.run()
    found = mip.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return rounded(net, master.weights(mip.getSolution())) if found else []
