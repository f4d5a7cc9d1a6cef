"""Gurobi, with improvements reported as they come, and with lazy constraints."""

import math
from functools import partial
from importlib import import_module
from typing import Any, ClassVar

import pyomo.environ as pyo
from pyomo.core.expr import replace_expressions

from ...core.errors import MethodError
from .base import Outcome, Request, Values, known, too_large
from .interfaces import ContribSolverFactory, PyomoInterface
from .private import require_private


class Gurobi(PyomoInterface):
    cautious: ClassVar = {"Presolve": 0, "Cuts": 0, "NumericFocus": 3}
    has_lazy_constraints = True

    def make_solver(self) -> Any:
        _gurobi_environment().dispose()
        self._seen: set[Any] = set()
        solver: Any = ContribSolverFactory("gurobi_persistent")
        require_private(solver, "_solver_model", "_pyomo_var_to_solver_var_map")
        return solver

    def settings(self, request: Request) -> dict[str, Any]:
        own = {"Seed": request.seed % 2_000_000_000, "LazyConstraints": int(bool(request.lazy))}
        return super().settings(request) | {"solver_options": self.options(request, own)}

    def nodes(self, results: Any) -> int:
        return int(self.solver.get_model_attr("NodeCount"))

    def stopped(self, results: Any) -> bool:
        status = import_module("gurobipy").GRB.Status
        limits = [getattr(status, name) for name in dir(status) if name.endswith("_LIMIT")]
        return self.solver.get_model_attr("Status") in limits

    def solve(self, request: Request) -> Outcome:
        try:
            self._prepare(request)
            return super().solve(request)
        except import_module("gurobipy").GurobiError as error:
            if "size-limited" in str(error):
                raise too_large("Gurobi", self.model) from None
            raise

    def _prepare(self, request: Request) -> None:
        self.solver.set_callback(None if request.relaxed else partial(self._callback, request))
        self._spell_out_objectives()
        if request.lazy and not self.model.component("all_variables"):
            # Gurobi gets only the variables that some row has, but a lazy row may have any.
            variables = [v for v in self.model.component_data_objects(pyo.Var) if not v.fixed]
            self.model.all_variables = pyo.Constraint(expr=sum(variables) <= 1e30)

    def _spell_out_objectives(self) -> None:
        """Pyomo's interface to Gurobi fails on a row that names an objective, as in profit <= 9."""
        objectives = {id(o): o.expr for o in self.model.component_data_objects(pyo.Objective)}
        for row in self.model.component_data_objects(pyo.Constraint, active=True):
            if row not in self._seen:
                self._seen.add(row)
                row.set_value(
                    replace_expressions(row.expr, objectives, remove_named_expressions=False)
                )

    def _callback(self, request: Request, model: Any, solver: Any, where: int) -> None:
        at, gurobi = import_module("gurobipy").GRB.Callback, solver._solver_model
        if where == at.MIP:
            nodes = int(gurobi.cbGet(at.MIP_NODCNT))
            self.listener.bound(known(gurobi.cbGet(at.MIP_OBJBND)), nodes)
        elif where == at.MIPSOL:
            columns = self._columns()
            solution = dict(zip(columns, gurobi.cbGetSolution([*columns.values()]), strict=True))
            values: Values = lambda variable: solution.get(id(variable), 0.0)  # noqa: E731
            rows = request.lazy(values) if request.lazy else ()
            for terms, lower, upper in rows:
                total = import_module("gurobipy").quicksum(a * columns[id(v)] for a, v in terms)
                for sense, side in (">", lower), ("<", upper):
                    if math.isfinite(side):
                        gurobi.cbLazy(total, sense, side)
            if not rows:
                self.listener.solution(values)

    def _columns(self) -> dict[int, Any]:
        """Return Gurobi's variable for the `id` of each of Pyomo's."""
        columns = self.solver._pyomo_var_to_solver_var_map.items()
        return {v if isinstance(v, int) else id(v): column for v, column in columns}

    @classmethod
    def native(cls, key: str, text: str) -> Any:
        gurobi = import_module("gurobipy")
        names = {name.lower(): name for name in dir(gurobi.GRB.Param) if name[0] != "_"}
        if key.lower() not in names:
            raise KeyError(*names.values())
        with _gurobi_environment() as env, gurobi.Model(env=env) as model:
            _, kind, _, low, high, _ = model.getParamInfo(names[key.lower()])
        if kind is not str and not low <= kind(text) <= high:
            raise ValueError(text)
        return kind(text)


def _gurobi_environment() -> Any:
    """Starting an environment is what checks the licence."""
    gurobi = import_module("gurobipy")
    try:
        return gurobi.Env(params={"OutputFlag": 0})
    except gurobi.GurobiError as error:
        raise MethodError(f"Gurobi has no valid licence: {error}", "unavailable") from None
