"""SCIP, through PySCIPOpt, with improvements reported as they come."""

import math
import time
from collections.abc import Sequence
from typing import Any, ClassVar

import pyomo.environ as pyo
import pyscipopt
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect

from ...core.options import SWITCHES
from .base import Listener, Outcome, Request, Values, known
from .interfaces import PyomoInterface
from .linear import Linear, linear_row, linear_terms
from .private import require_private
from .scip_lp import solve_with_duals

_Event: Any = pyscipopt.SCIP_EVENTTYPE  # pyright: ignore[reportPrivateImportUsage]
_Setting: Any = pyscipopt.SCIP_PARAMSETTING  # pyright: ignore[reportPrivateImportUsage]
_Conshdlr: Any = pyscipopt.Conshdlr
_Result: Any = pyscipopt.SCIP_RESULT  # pyright: ignore[reportPrivateImportUsage]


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
        if self.request.lazy:
            self._check_lazily(model)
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
        if (row := linear_row(con)) is None:
            return super()._add_constraint(con)
        self._solver_model.addCons(self.as_constraint(row))

    def _set_objective(self, obj: Any) -> None:
        if (form := linear_terms(obj.expr)) is None:
            return super()._set_objective(obj)
        self._solver_model.setObjective(self._sum(form[0]) + form[1], sense="maximize")
        self._objective = obj

    def as_constraint(self, row: Linear) -> Any:
        lower, upper = (side if math.isfinite(side) else None for side in (row.lower, row.upper))
        return pyscipopt.ExprCons(self._sum(row.terms), lhs=lower, rhs=upper)

    def values_in(self, solution: Any) -> Values:
        """For None, SCIP gives the solution of the current LP."""
        scip, columns = self._solver_model, self._pyomo_var_to_solver_var_map
        return lambda v: scip.getSolVal(solution, columns[v]) if v in columns else 0.0

    def _sum(self, terms: list[tuple[float, Any]]) -> Any:
        return pyscipopt.quicksum(a * self._column(variable) for a, variable in terms)

    def _column(self, variable: Any) -> Any:
        columns = self._pyomo_var_to_solver_var_map
        return columns[variable] if variable in columns else self._add_var(variable)

    def _check_lazily(self, model: Any) -> None:
        """Any variable may turn up in a row, so presolve must not reason from the rows it has."""
        scip, variables = self._solver_model, model.component_data_objects(pyo.Var)
        columns = [self._column(variable) for variable in variables if not variable.fixed]
        handler, order = (
            _LazyRows(self, columns),
            {"enfopriority": -(10**7), "chckpriority": -(10**7)},
        )
        scip.includeConshdlr(handler, "lazy", "rows on demand", needscons=False, **order)
        for key in "misc/allowstrongdualreds", "misc/allowweakdualreds":
            scip.setParam(key, False)
        for key in "misc/usesymmetry", "constraints/components/maxprerounds":
            scip.setParam(key, 0)
        scip.setParam("constraints/components/propfreq", -1)

    def _mipstart(self) -> None:
        start = self._solver_model.createPartialSol()
        for variable, column in self._pyomo_var_to_solver_var_map.items():
            if variable.is_integer() and variable.value is not None:
                start[column] = variable.value
        self._solver_model.addSol(start)

    def _on_solution(self, scip: Any, event: Any) -> None:
        if self.request is None:
            return
        self.listener.solution(self.values_in(scip.getBestSol()))

    def _on_bound(self, scip: Any, event: Any) -> None:
        if self.request is not None:
            self.listener.bound(known(scip.getDualbound()), max(0, scip.getNNodes() - 1))


class _LazyRows(_Conshdlr):
    """A constraint handler that comes last, and so sees only otherwise feasible solutions."""

    def __init__(self, solver: _ScipDirect, columns: list[Any]) -> None:
        self._solver, self._columns = solver, columns

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> Any:
        return {"result": _Result.INFEASIBLE if self._violated(solution) else _Result.FEASIBLE}

    def consenfolp(self, *_: Any) -> Any:
        for row in (rows := self._violated(None)):
            self.model.addCons(self._solver.as_constraint(row))
        return {"result": _Result.CONSADDED if rows else _Result.FEASIBLE}

    consenfops = consenfolp

    def conslock(self, constraint: Any, kind: Any, up: int, down: int) -> None:
        if self._solver.request is not None:
            for column in self._columns:
                self.model.addVarLocksType(column, kind, up + down, up + down)

    def _violated(self, solution: Any) -> Sequence[Linear]:
        request = self._solver.request
        return request.lazy(self._solver.values_in(solution)) if request and request.lazy else ()


class Scip(PyomoInterface):
    error = 1e-7
    most_threads = 64
    has_lazy_constraints = True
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
        if request.duals:
            return solve_with_duals(self.model)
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
            "display/verblevel": 4 if request.log else 0,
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
