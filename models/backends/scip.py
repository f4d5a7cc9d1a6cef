"""SCIP, through PySCIPOpt, with improvements reported as they come."""

import time
from typing import Any, ClassVar

import pyscipopt
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect
from pyomo.repn import generate_standard_repn

from ...core.options import SWITCHES
from .base import Listener, Outcome, Request, known
from .interfaces import PyomoInterface
from .private import require_private

_Event: Any = pyscipopt.SCIP_EVENTTYPE  # pyright: ignore[reportPrivateImportUsage]
_Setting: Any = pyscipopt.SCIP_PARAMSETTING  # pyright: ignore[reportPrivateImportUsage]


class _ScipDirect(ScipDirect):
    """Pyomo's interface, with callbacks, and with linear rows and objective passed as such.

    Pyomo sums a row's terms in quadratic time, and hides the objective in a row, where SCIP no
    longer sees that it takes whole values.
    """

    listener: Listener
    request: Request | None
    """Set only during a solve. SCIP also fires events while it frees a model."""
    _solver_model: Any

    def _create_solver_model(self, model: Any, config: Any) -> Any:
        began = time.perf_counter()
        created = super()._create_solver_model(model, config)
        assert self.request
        self._take_hints(self.request)
        config.time_limit = max(0.0, config.time_limit - (time.perf_counter() - began))
        self._solver_model.attachEventHandlerCallback(self._on_solution, [_Event.BESTSOLFOUND])
        self._solver_model.attachEventHandlerCallback(self._on_bound, [_Event.DUALBOUNDIMPROVED])
        return created

    def _take_hints(self, request: Request) -> None:
        scip, columns = self._solver_model, self._pyomo_var_to_solver_var_map
        if request.in_loop:
            scip.setHeuristics(_Setting.FAST)
            scip.setSeparating(_Setting.FAST)
            scip.setParam("presolving/maxrestarts", 0)
        for priority, family in enumerate(reversed(request.branch_first), 1):
            for variable in family.values():
                if variable in columns:
                    scip.chgVarBranchPriority(columns[variable], priority)

    def _add_constraint(self, con: Any) -> None:
        lower, body, upper = con.to_bounded_expression(evaluate_bounds=True)
        if (linear := self._linear(body)) is None:
            return super()._add_constraint(con)
        self._solver_model.addCons(pyscipopt.ExprCons(linear, lhs=lower, rhs=upper))

    def _set_objective(self, obj: Any) -> None:
        if (linear := self._linear(obj.expr)) is None:
            return super()._set_objective(obj)
        self._solver_model.setObjective(linear, sense="maximize")
        self._objective = obj

    def _linear(self, expression: Any) -> Any:
        form: Any = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            return None
        columns = self._pyomo_var_to_solver_var_map
        terms = zip(form.linear_coefs, form.linear_vars, strict=True)
        products = (float(a) * (columns[v] if v in columns else self._add_var(v)) for a, v in terms)
        return pyscipopt.quicksum(products) + float(form.constant)

    def _mipstart(self) -> None:
        start = self._solver_model.createPartialSol()
        for variable, column in self._pyomo_var_to_solver_var_map.items():
            if variable.is_integer() and variable.value is not None:
                start[column] = variable.value
        self._solver_model.addSol(start)

    def _on_solution(self, scip: Any, event: Any) -> None:
        if self.request is None:
            return
        best, columns = scip.getBestSol(), self._pyomo_var_to_solver_var_map
        self.listener.solution(lambda v: scip.getSolVal(best, columns[v]) if v in columns else 0.0)

    def _on_bound(self, scip: Any, event: Any) -> None:
        if self.request is not None:
            self.listener.bound(known(scip.getDualbound()), max(0, scip.getNNodes() - 1))


class Scip(PyomoInterface):
    error = 1e-7
    most_threads = 64
    cautious: ClassVar = dict.fromkeys(
        ["presolving/maxrounds", "separating/maxrounds", "separating/maxroundsroot"], 0
    )

    def make_solver(self) -> Any:
        overridden = "_create_solver_model", "_add_constraint", "_set_objective", "_mipstart"
        require_private(ScipDirect, *overridden, "_add_var")
        solver = _ScipDirect()
        require_private(solver, "_solver_model", "_pyomo_var_to_solver_var_map", "_objective")
        solver.listener = self.listener
        return solver

    def solve(self, request: Request) -> Outcome:
        self.solver.request = request
        try:
            return super().solve(request)
        finally:
            self.solver.request = None
            if self.solver._solver_model is not None:
                self.solver._solver_model.freeProb()  # now, not in the midst of a later solve

    def settings(self, request: Request) -> dict[str, Any]:
        own = {
            "randomization/randomseedshift": request.seed,
            "misc/catchctrlc": False,
            "display/verblevel": 0,
            "propagating/probing/maxprerounds": 0,  # on arc variables it can take all the time
            "heuristics/completesol/maxunknownrate": 1.0,  # a start sets only the integers
        }
        return super().settings(request) | {"solver_options": self.options(request, own)}

    def time_limit(self, request: Request) -> float:
        return request.seconds

    def nodes(self, results: Any) -> int:
        return self.solver._solver_model.getNTotalNodes()

    def stopped(self, results: Any) -> bool:
        return self.solver._solver_model.getStatus().endswith("limit")

    @classmethod
    def native(cls, key: str, text: str) -> Any:
        scip = pyscipopt.Model()
        scip.hideOutput()
        defaults = scip.getParams()
        if key not in defaults:
            raise KeyError(*defaults)
        kind = type(defaults[key])
        value = SWITCHES.get(text.lower()) if kind is bool else kind(text)
        if value is None:
            raise ValueError(text)
        try:
            scip.setParam(key, value)
        except TypeError:
            raise ValueError(text) from None
        return value
