"""Pyomo's two solver interfaces, for solvers of which nothing else is known.

The backends in the catalogue build on these, and correct what they get wrong.
"""

import logging
import math
from collections.abc import Callable
from contextlib import nullcontext, redirect_stdout
from typing import Any

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.factory import SolverFactory as ContribSolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition as Ended

from ...core.errors import MethodError
from .base import Backend, LogStream, Outcome, Request, SolverFailure, Values, known
from .linear import linear_terms, objective_of

USUAL_GAP = 1e-4
"""Where MILP solvers stop and say "optimal", unless told otherwise."""

_STOPPED = (Ended.maxTimeLimit, Ended.iterationLimit, Ended.objectiveLimit, Ended.interrupted)


class PyomoInterface(Backend):
    """``pyomo.contrib.solver``, which has one way to ask for time, threads and gap."""

    def make_solver(self) -> Any:
        return ContribSolverFactory(self.name)

    def settings(self, request: Request) -> dict[str, Any]:
        """Return the arguments of Pyomo's ``solve``."""
        if "rel_gap" not in self.solver.config:
            raise MethodError(f"Pyomo's {self.name} is not a MILP solver", "unsupported")
        settings = {
            "time_limit": self.time_limit(request),
            "threads": request.threads,
            "rel_gap": request.gap_on_objective,
            "abs_gap": 0,
            "solver_options": dict(request.native),
        }
        if request.log:
            settings["tee"] = [LogStream(request.log)]
        if "warmstart_discrete_vars" in self.solver.config:
            settings["warmstart_discrete_vars"] = request.warm
        return settings

    def time_limit(self, request: Request) -> float:
        return self.less_handover(request.seconds)

    def nodes(self, results: Any) -> int | None:
        return None

    def stopped(self, results: Any) -> bool:
        """Whether a limit ended the search."""
        return results.termination_condition in _STOPPED

    def solve(self, request: Request) -> Outcome:
        results = self.solver.solve(
            self.model,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            **self.settings(request),
        )
        condition, nodes = results.termination_condition, self.nodes(results)
        if condition in (Ended.provenInfeasible, Ended.infeasibleOrUnbounded):  # profit is bounded
            return Outcome(True, None, -math.inf, nodes)
        finished = condition == Ended.convergenceCriteriaSatisfied
        if not finished and not self.stopped(results):
            raise SolverFailure(f"{self.name} stopped with the status {condition.name!r}")
        values, bound = None, results.objective_bound
        if results.incumbent_objective is not None:
            solution = results.solution_loader.get_vars()
            values = lambda variable: solution.get(variable, 0.0)  # noqa: E731
        if request.relaxed:
            bound = results.incumbent_objective if finished else None
        duals = self._duals(results) if request.duals and finished else None
        return Outcome(finished, values, known(bound), nodes, duals)

    def _duals(self, results: Any) -> Callable[[Any], float] | None:
        try:
            duals = results.solution_loader.get_duals()
        except NotImplementedError:
            return None
        return lambda row: duals.get(row, 0.0)


class LegacyPyomoInterface(Backend):
    """``pyomo.opt``, where each solver has its own option names and its own idea of a bound.

    So only the word "optimal" is believed, and only up to the usual gap.
    """

    error = USUAL_GAP
    dual_sign = 1

    def make_solver(self) -> Any:
        return pyo.SolverFactory(self.name)

    def settings(self, request: Request) -> dict[str, Any]:
        """Return the arguments of Pyomo's ``solve``."""
        seconds = max(1, int(self.less_handover(request.seconds)))
        return {"timelimit": seconds, "options": dict(request.native)}

    def proof(self, request: Request, results: Any) -> tuple[bool, float, int | None]:
        """Return whether the search finished, its bound, and its nodes."""
        if results.solver.termination_condition != pyo.TerminationCondition.optimal:
            return False, math.inf, None
        reported = known(results.problem.upper_bound)
        return True, max(self.objective(), reported if reported < math.inf else -math.inf), None

    def objective(self) -> float:
        profit: Any = pyo.value(objective_of(self.model))
        return profit

    def stated_objective(self, results: Any) -> float | None:
        """Return what the solver itself says that its solution is worth, if it says."""
        entries = results.solution(0).objective.values()
        return next((entry["Value"] for entry in entries if "Value" in entry), None)

    def solve(self, request: Request) -> Outcome:
        if not request.duals:
            return self._solve(request)
        self.model.dual = suffix = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        try:
            outcome, duals = self._solve(request), dict(suffix)
        finally:
            self.model.del_component(suffix)
        if not outcome.finished or not duals:
            return outcome
        return outcome._replace(duals=lambda row: self.dual_sign * duals.get(row, 0.0))

    def _solve(self, request: Request) -> Outcome:
        settings = self.settings(request)
        if request.warm and getattr(self.solver, "warm_start_capable", bool)():
            settings["warmstart"] = True
        with LoggingIntercept(module="pyomo", level=logging.WARNING):
            with redirect_stdout(LogStream(request.log)) if request.log else nullcontext():
                results = self.call(settings | {"tee": bool(request.log)})
            condition = results.solver.termination_condition
            if condition == pyo.TerminationCondition.infeasible:
                return Outcome(True, None, -math.inf)
            if condition in (pyo.TerminationCondition.error, pyo.TerminationCondition.unbounded):
                raise SolverFailure(f"{self.name} stopped with the status '{condition}'")
            values = self._load(results)
        if values is None and condition == pyo.TerminationCondition.optimal:
            raise SolverFailure(f"{self.name} says optimal, but gave no solution in whole numbers")
        finished, bound, nodes = self.proof(request, results)
        if request.relaxed:
            bound = self.objective() if finished and values else math.inf
        return Outcome(finished, values, bound, nodes)

    def call(self, settings: dict[str, Any]) -> Any:
        if hasattr(self.solver, "set_instance") and self.name.endswith("_persistent"):
            self.solver.set_instance(self.model)
        return self.solver.solve(self.model, load_solutions=False, **settings)

    def _load(self, results: Any) -> Values | None:
        """Return the solution, unless it is only that of an LP on the way."""
        if not len(results.solution):
            return None
        variables = [v for v in self.model.component_data_objects(pyo.Var) if not v.fixed]
        for variable in variables:
            variable.set_value(0, skip_validation=True)  # some solvers list only what is not 0
        stated = self.stated_objective(results)
        listed = len(results.solution(0).variable)
        self.model.solutions.load_from(results)
        if stated is None:
            loaded = listed > 0
        else:
            # Values come with few digits, which shows where large terms cancel.
            terms, _ = linear_terms(objective_of(self.model).expr) or ([], 0)
            noise = 1e-3 + 1e-6 * sum(abs(a * variable.value) for a, variable in terms)
            loaded = math.isclose(stated, self.objective(), rel_tol=1e-4, abs_tol=noise)
        if not loaded:
            raise SolverFailure(f"Pyomo could not read the solution that {self.name} has found")
        if any(v.is_integer() and abs(v.value - round(v.value)) > 1e-3 for v in variables):
            return None
        solution = pyo.ComponentMap((variable, variable.value) for variable in variables)
        return lambda variable: solution.get(variable, variable.value) or 0.0


def interface_for(name: str) -> type[Backend] | None:
    """Return the interface under which Pyomo knows `name`, if it does."""
    if name in ContribSolverFactory:
        return PyomoInterface
    return LegacyPyomoInterface if name in pyo.SolverFactory and not name.startswith("_") else None


def is_available(name: str) -> bool:
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        try:
            if name in ContribSolverFactory:
                current: Any = ContribSolverFactory(name)
                return bool(current.available())
            return bool(pyo.SolverFactory(name).available(exception_flag=False))
        except Exception:  # each interface fails in its own way
            return False
