"""HiGHS under Pyomo, with a true bound and with improvements reported as they come."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from ..core.run import Run

HEURISTIC_EFFORT = 0.5
"""Ten times the default. A weak model mostly runs out of time, and then its plan counts."""

Values = Callable[[Any], float]
"""A solution: the value of each Pyomo variable."""


class Outcome(NamedTuple):
    finished: bool
    """Whether the search ran to its end, rather than into the time limit."""
    values: Values | None
    bound: float
    """Infinite if nothing is known; minus infinity if the model is infeasible."""
    nodes: int


class HighsBackend:
    """Maximises one model, again and again as constraints are added to it."""

    def __init__(
        self, model: Any, on_solution: Callable[[Values], object], on_bound: Callable[[float], None]
    ) -> None:
        self._model = model
        self._solver: Any = Highs()
        self._solver.set_instance(model)
        # Pyomo offers no callbacks for HiGHS, so these go to the highspy object behind it.
        highs = self._solver._solver_model
        highs.cbMipImprovingSolution.subscribe(
            lambda event: on_solution(self._values(event.data_out.mip_solution))
        )
        highs.cbMipInterrupt.subscribe(
            lambda event: on_bound(_known(event.data_out.mip_dual_bound))
        )

    def solve(self, run: Run) -> Outcome:
        """Solve within the time left, from the values that the model's binaries have, if any."""
        highspy.Highs.resetGlobalScheduler(True)  # or a new number of threads would fail
        results = self._solver.solve(
            self._model,
            time_limit=run.remaining,
            threads=run.limits.threads,
            rel_gap=0,
            abs_gap=0,
            warmstart_discrete_vars=True,
            solver_options={"random_seed": run.seed, "mip_heuristic_effort": HEURISTIC_EFFORT},
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
        )
        nodes = max(0, getattr(results.extra_info, "mip_node_count", 0))
        condition = results.termination_condition
        if condition == TerminationCondition.provenInfeasible:
            return Outcome(True, None, -math.inf, nodes)
        finished = condition == TerminationCondition.convergenceCriteriaSatisfied
        if not finished and condition != TerminationCondition.maxTimeLimit:
            raise RuntimeError(f"HiGHS stopped with the status {condition.name!r}")
        values = None
        if results.incumbent_objective is not None:
            values = self._values(self._solver._solver_model.getSolution().col_value)
        return Outcome(finished, values, _known(results.objective_bound), nodes)

    def _values(self, solution: Any) -> Values:
        column = self._solver._pyomo_var_to_solver_var_map
        return lambda variable: solution[column[id(variable)]]


def _known(bound: float | None) -> float:
    """Before it has a bound, HiGHS gives an infinity of either sign."""
    return bound if bound is not None and math.isfinite(bound) else math.inf
