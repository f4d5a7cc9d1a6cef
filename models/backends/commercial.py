"""Gurobi and CPLEX. Their free editions on PyPI refuse all but small models."""

import math
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from typing import Any, ClassVar

import pyomo.environ as pyo
from pyomo.common.tee import capture_output

from ...core.errors import MethodError
from .base import Outcome, Request, known
from .interfaces import ContribSolverFactory, LegacyPyomoInterface, PyomoInterface
from .private import require_private


class Gurobi(PyomoInterface):
    cautious: ClassVar = {"Presolve": 0, "Cuts": 0, "NumericFocus": 3}

    def make_solver(self) -> Any:
        _gurobi_environment().dispose()
        return ContribSolverFactory("gurobi_persistent")

    def settings(self, request: Request) -> dict[str, Any]:
        own = {"Seed": request.seed % 2_000_000_000}
        return super().settings(request) | {"solver_options": self.options(request, own)}

    def nodes(self, results: Any) -> int:
        return int(self.solver.get_model_attr("NodeCount"))

    def stopped(self, results: Any) -> bool:
        status = import_module("gurobipy").GRB.Status
        limits = [getattr(status, name) for name in dir(status) if name.endswith("_LIMIT")]
        return self.solver.get_model_attr("Status") in limits

    def solve(self, request: Request) -> Outcome:
        try:
            return super().solve(request)
        except import_module("gurobipy").GurobiError as error:
            if "size-limited" in str(error):
                raise _too_large("Gurobi", self.model) from None
            raise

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


class Cplex(LegacyPyomoInterface):
    """Its options are named by their path, such as ``mip.strategy.probe``."""

    error = 1e-6
    cautious: ClassVar = {"preprocessing.presolve": 0, "mip.limits.cutpasses": -1}

    def make_solver(self) -> Any:
        solver = pyo.SolverFactory("cplex_direct")
        require_private(solver, "_solver_model")
        return solver

    def settings(self, request: Request) -> dict[str, Any]:
        own = {
            "timelimit": self.less_handover(request.seconds),
            "threads": request.threads,
            "randomseed": request.seed % 2_000_000_000,
            "mip.tolerances.mipgap": min(1.0, request.gap_on_objective),
            "mip.tolerances.absmipgap": 0,
        }
        options = self.options(request, own)
        return {"options": {key.replace(".", "_"): value for key, value in options.items()}}

    def call(self, settings: dict[str, Any]) -> Any:
        try:
            with capture_output(capture_fd=True):  # its warnings pass Pyomo by
                results = super().call(settings)
        except Exception as error:
            if "1016" in str(error) or "Community Edition" in str(error):
                raise _too_large("CPLEX", self.model) from None
            raise
        if "limit" in self.solver._solver_model.solution.get_status_string():  # not an error
            results.solver.status = pyo.SolverStatus.aborted
            results.solver.termination_condition = pyo.TerminationCondition.other
        return results

    def proof(self, request: Request, results: Any) -> tuple[bool, float, int | None]:
        finished = results.solver.termination_condition == pyo.TerminationCondition.optimal
        if request.relaxed:
            return finished, math.inf, None
        solution = self.solver._solver_model.solution
        nodes = solution.progress.get_num_nodes_processed()
        return finished, known(solution.MIP.get_best_objective()), nodes

    @classmethod
    def native(cls, key: str, text: str) -> Any:
        cplex = import_module("cplex")
        problem = cplex.Cplex()
        parameters = problem.parameters  # which live only as long as the problem
        if key not in (names := list(_paths(parameters))):
            raise KeyError(*names)
        parameter = reduce(getattr, key.split("."), parameters)
        value = parameter.type()(text)
        try:
            parameter.set(value)
        except cplex.exceptions.CplexError:
            raise ValueError(text) from None
        return value


def _gurobi_environment() -> Any:
    """Starting an environment is what checks the licence."""
    gurobi = import_module("gurobipy")
    try:
        return gurobi.Env(params={"OutputFlag": 0})
    except gurobi.GurobiError as error:
        raise MethodError(f"Gurobi has no valid licence: {error}", "unavailable") from None


def _paths(group: Any) -> Iterator[str]:
    for name, member in vars(group).items():
        if name[0] != "_" and hasattr(member, "set"):
            yield name
        elif name[0] != "_" and hasattr(member, "get_changed"):
            yield from (f"{name}.{path}" for path in _paths(member))


def _too_large(solver: str, model: Any) -> MethodError:
    size = f"{model.nvariables():,} variables and {model.nconstraints():,} rows"
    advice = "use a full licence, or @highs or @scip"
    return MethodError(f"{size} are too many for {solver}'s free edition; {advice}", "unsupported")
