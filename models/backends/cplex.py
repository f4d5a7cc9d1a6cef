"""CPLEX, with improvements reported as they come."""

import math
import sys
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from typing import Any, ClassVar

import pyomo.environ as pyo
from pyomo.common.tee import capture_output
from pyomo.solvers.plugins.solvers.cplex_direct import CPLEXDirect

from .base import Listener, Request, known, too_large
from .interfaces import LegacyPyomoInterface
from .private import require_private


class _CplexDirect(CPLEXDirect):
    """Pyomo's interface, with an informational callback, which leaves the search as it is."""

    listener: Listener
    _solver_model: Any

    def _apply_solver(self) -> Any:
        listener, columns, best = self.listener, self._pyomo_var_to_ndx_map, -math.inf

        class Reporter(import_module("cplex").callbacks.MIPInfoCallback):
            def __call__(self) -> None:
                nonlocal best
                if self.has_incumbent() and self.get_incumbent_objective_value() > best:
                    best, found = self.get_incumbent_objective_value(), self.get_incumbent_values()
                    listener.solution(lambda v: found[columns[v]] if v in columns else 0.0)
                listener.bound(known(self.get_best_objective_value()), self.get_num_nodes())

        self._solver_model.register_callback(Reporter)
        return super()._apply_solver()


class Cplex(LegacyPyomoInterface):
    """Its options are named by their path, such as ``mip.strategy.probe``."""

    error = 1e-6
    cautious: ClassVar = {"preprocessing.presolve": 0, "mip.limits.cutpasses": -1}

    def make_solver(self) -> Any:
        solver = _CplexDirect()
        require_private(solver, "_solver_model", "_apply_solver", "_pyomo_var_to_ndx_map")
        solver.listener = self.listener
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
            log = sys.stdout if settings["tee"] else None
            with capture_output(log, capture_fd=True):  # its warnings pass Pyomo by
                results = super().call(settings)
        except Exception as error:
            if "1016" in str(error) or "Community Edition" in str(error):
                raise too_large("CPLEX", self.model) from None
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


def _paths(group: Any) -> Iterator[str]:
    for name, member in vars(group).items():
        if name[0] != "_" and hasattr(member, "set"):
            yield name
        elif name[0] != "_" and hasattr(member, "get_changed"):
            yield from (f"{name}.{path}" for path in _paths(member))
