"""HiGHS, with improvements reported as they come."""

from typing import Any, ClassVar

import highspy
from pyomo.contrib.solver.solvers.highs import Highs as PyomoHighs

from .base import Outcome, Request, known
from .interfaces import PyomoInterface
from .private import require_private

_ONCE = {"mip_heuristic_effort": 0.5}
"""Ten times the default. A weak model mostly runs out of time, and then its plan counts."""

_IN_LOOP = {
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")},
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
}
"""In a cut loop the trees are small, and sub-MIPs, strong branching and restarts cost more."""


class Highs(PyomoInterface):
    error = 1e-8  # it has been seen to miss a plan that is better by 1e-10
    cautious: ClassVar = {"presolve": "off", "mip_detect_symmetry": False}

    def make_solver(self) -> Any:
        solver: Any = PyomoHighs()
        solver.set_instance(self.model)
        # Pyomo offers no callbacks for HiGHS, so these go to the highspy object behind it.
        require_private(solver, "_solver_model", "_pyomo_var_to_solver_var_map")
        self._highs = solver._solver_model
        self._highs.cbMipImprovingSolution.subscribe(self._on_solution)
        self._highs.cbMipInterrupt.subscribe(self._on_bound)
        return solver

    def settings(self, request: Request) -> dict[str, Any]:
        highspy.Highs.resetGlobalScheduler(True)  # or a new number of threads would fail
        # With narrow windows, presolve cuts off the optimum of about one flow model in a hundred.
        own = {"random_seed": request.seed, "presolve": "choose" if request.relaxed else "off"}
        own |= _IN_LOOP if request.in_loop else _ONCE
        return super().settings(request) | {"solver_options": self.options(request, own)}

    def solve(self, request: Request) -> Outcome:
        try:
            return super().solve(request)
        finally:  # Pyomo turns this on for a solve, and would let HiGHS print between solves
            self._highs.setOptionValue("log_to_console", False)

    def time_limit(self, request: Request) -> float:
        """An LP's clock spans all solves."""
        return self._highs.getRunTime() * request.relaxed + request.seconds

    def nodes(self, results: Any) -> int:
        return max(0, getattr(results.extra_info, "mip_node_count", 0))

    @classmethod
    def native(cls, key: str, text: str) -> Any:
        """Pyomo would pass over a misspelt option in silence."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        if highs.getOptionType(key)[0] != highspy.HighsStatus.kOk:
            raise KeyError(*(name for name in dir(highspy.HighsOptions) if name[0] != "_"))
        if highs.setOptionValue(key, text) != highspy.HighsStatus.kOk:
            raise ValueError(text)
        return highs.getOptionValue(key)[1]

    def _on_solution(self, event: Any) -> None:
        solution, column = event.data_out.mip_solution, self.solver._pyomo_var_to_solver_var_map
        self.listener.solution(lambda v: solution[column[id(v)]] if id(v) in column else 0.0)

    def _on_bound(self, event: Any) -> None:
        self.listener.bound(known(event.data_out.mip_dual_bound), event.data_out.mip_node_count)
