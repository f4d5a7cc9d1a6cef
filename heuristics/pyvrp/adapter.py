"""PyVRP as a method: each site is an optional group of clients that exclude each other.

PyVRP minimises distance plus the prizes left behind, in whole numbers. Prizes are therefore scaled
until they outweigh distance, and its penalties start at their scale: by default they start far
above it and take a long time to come down. Times that no power of ten makes whole are rounded up,
so every plan that it finds does fit, and one that fits by a hair may be missed.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import NeighbourhoodParams, PerturbationParams
from pyvrp.stop import MultipleCriteria, NoImprovement

from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.graph.time_compression import compressed
from ...core.solving.run import Run
from .options import PyvrpOptions

TICKS = 1e6
"""The least that the budget comes to in PyVRP's unit of time."""


def solve_pyvrp(run: Run, options: PyvrpOptions) -> None:
    net = run.net
    if run.profit == run.reachable:
        return
    run.enter("searching")
    data = problem_data(compressed(net), options.prizes)
    params = pyvrp.SolveParams(
        ils=pyvrp.IteratedLocalSearchParams(callbacks=_Reporter(run)),
        penalty=_Penalties(
            options.updates, max_penalty=1e7, first=options.penalty * options.prizes
        ),
        neighbourhood=NeighbourhoodParams(num_neighbours=options.neighbours),
        perturbation=PerturbationParams(1, options.ruin),
    )
    patience = NoImprovement(options.patience * len(net.customers))
    stop = MultipleCriteria(
        [lambda best_cost: not run.remaining or run.profit == run.reachable, patience]
    )
    start = pyvrp.Solution(data, [[u - 1 for u in route] for route in run.routes])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PenaltyBoundWarning)
        result = pyvrp.solve(data, stop, run.seed % 2**32, False, False, params, start)
    run.count(iterations=result.num_iterations)


def problem_data(net: Network, prizes: float) -> pyvrp.ProblemData:
    """Return `net` for PyVRP, with prizes that add up to `prizes` times the fleet's time."""
    scale = 10.0 ** math.ceil(math.log10(TICKS / max(net.limit, 1e-9)))
    time: Any = _whole(np.minimum(net.time, 2 * net.limit + 1 / scale) * scale, up=True)
    np.fill_diagonal(time, 0)
    opens = _whole(net.earliest * scale, up=True)
    closes = np.maximum(opens, _whole(net.latest * scale, up=False))
    limit = int(closes[0])
    prize = net.worth / net.worth.sum() * prizes * net.vehicles * max(limit, TICKS)
    shared = [k for k in net.sites if len(net.members(k)) > 1]
    group = {k: at for at, k in enumerate(shared)}
    clients = [
        pyvrp.Client(
            u,
            prize=round(prize[net.site[u]]),
            required=False,
            group=group.get(net.site[u]),
            **({"tw_early": opens[u], "tw_late": closes[u]} if net.windows else {}),
        )
        for u in net.customers
    ]
    budget: dict[str, Any] = {"tw_late": limit} if net.windows else {"max_distance": limit}
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in net.site],
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(net.vehicles, **budget)],
        distance_matrices=[time],
        duration_matrices=[time if net.windows else np.zeros_like(time)],
        groups=[pyvrp.ClientGroup([u - 1 for u in net.members(k)], False) for k in shared],
    )


def _whole(ticks: Floats, *, up: bool) -> Ints:
    """Round, forgiving the noise of binary fractions."""
    return (np.ceil(ticks - 1e-6) if up else np.floor(ticks + 1e-6)).astype(np.int64)


@dataclass
class _Penalties(pyvrp.PenaltyParams):
    first: float = 1.0

    def midpoint_penalties(self, data: pyvrp.ProblemData) -> tuple[list[float], float, float]:
        return [], self.first, self.first


class _Reporter(pyvrp.IteratedLocalSearchCallbacks):
    """Offers each plan with more prizes, whether or not PyVRP prefers a shorter one."""

    def __init__(self, run: Run) -> None:
        self._run, self._prizes = run, -1

    def on_iteration(
        self,
        current: pyvrp.Solution,
        candidate: pyvrp.Solution,
        best: pyvrp.Solution,
        cost_evaluator: pyvrp.CostEvaluator,
    ) -> None:
        for solution in candidate, best:
            if solution.prizes() > self._prizes and solution.is_feasible():
                routes = _routes(solution)
                if all(map(self._run.net.fits, routes)):
                    self._prizes = solution.prizes()
                    self._run.offer(routes)


def _routes(solution: pyvrp.Solution) -> list[Route]:
    return [tuple(at.idx + 1 for at in route if at.is_client()) for route in solution.routes()]
