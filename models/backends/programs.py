"""CBC and GLPK, which run as programs. Their bounds are read from their logs.

Pyomo reports the best plan of a stopped CBC as its upper bound, and no bound at all for GLPK.
"""

import math
import re
import subprocess
import time
from pathlib import Path
from typing import Any, ClassVar

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.solvers.plugins.solvers.CBCplugin import CBCSHELL

from .base import Outcome, Request, SolverFailure, known
from .interfaces import LegacyPyomoInterface
from .linear import objective_of
from .private import require_private

_NUMBER = r"([-+]?\d[\d.]*(?:e[-+]?\d+)?)"


class _CbcShell(CBCSHELL):
    def process_soln_file(self, results: Any) -> None:
        """CBC marks a slightly infeasible value with **, after which Pyomo reads no variable."""
        require_private(self, "_soln_file")
        if (file := Path(self._soln_file)).exists():
            file.write_bytes(re.sub(rb"(?m)^\s*\*\*", b"", file.read_bytes()))
        super().process_soln_file(results)


class Cbc(LegacyPyomoInterface):
    error = 1e-6
    cautious: ClassVar = {"cuts": "off", "preprocess": "off", "presolve": "off"}
    dual_sign = -1
    most_threads = 99  # from 100 on, the number chooses a mode

    def make_solver(self) -> Any:
        return _CbcShell()

    def settings(self, request: Request) -> dict[str, Any]:
        own = {
            "sec": self.less_handover(request.seconds),
            "timeMode": "elapsed",
            "ratio": request.gap,
            "allow": 0,
            "cuts": "off",  # they can remove the optimum of a flow model
            "randomCbcSeed": 1 + request.seed % (2**31 - 1),  # 0 would mean the time of day
            "threads": request.threads if request.threads > 1 else 0,
        }
        return {"options": self.options(request, own)}

    def solve(self, request: Request) -> Outcome:
        """Out of time in its preprocessing, CBC says "infeasible" or, given a start, crashes."""
        began = time.perf_counter()
        try:
            outcome = super().solve(request)
        except ApplicationError:
            if not request.warm:
                raise SolverFailure("cbc has crashed") from None
            left = request.seconds - (time.perf_counter() - began)
            if left <= 0:
                return Outcome(False, None, math.inf)
            return self.solve(request._replace(seconds=left, warm=False))
        late = time.perf_counter() - began > request.seconds / 4
        if late and "Pre-processing says infeasible" in _log(self.solver):
            return Outcome(False, outcome.values, math.inf)
        return outcome

    def call(self, settings: dict[str, Any]) -> Any:
        """Minimise the negative: when maximising, CBC takes a start's value with the wrong sign."""
        profit = objective_of(self.model)
        profit.deactivate()
        self.model.minus_profit = pyo.Objective(expr=-profit.expr)
        try:
            return super().call(settings)
        finally:
            self.model.del_component("minus_profit")
            profit.activate()

    def proof(self, request: Request, results: Any) -> tuple[bool, float, int | None]:
        log = _log(self.solver)
        nodes = int(_last(r"Enumerated nodes: +(\d+)", log) or 0)
        finished = results.solver.termination_condition == pyo.TerminationCondition.optimal
        if finished and not re.search("within gap tolerance|Exiting as integer gap", log):
            return True, self.objective(), nodes
        lower = _last(r"Lower bound: +" + _NUMBER, log)  # which has three decimals
        return finished, math.inf if lower is None else known(1e-3 - lower), nodes

    def stated_objective(self, results: Any) -> float | None:
        minimised = super().stated_objective(results)
        return minimised and -minimised

    @classmethod
    def native(cls, key: str, text: str) -> Any:
        if not re.fullmatch(r"\w+", key) or re.search(
            "No match|Short match|Multiple matches", _ask("cbc", f"-{key}??", "-quit")
        ):
            raise KeyError
        if not re.fullmatch(r"[\w.+-]+", text) or re.search(
            "No match|Possible options|valid range|illegal", _ask("cbc", f"-{key}", text, "-quit")
        ):
            raise ValueError(text)
        return text


class Glpk(LegacyPyomoInterface):
    """It has one thread, no seed and no warm start, and counts time in whole seconds."""

    error = 1e-6
    cautious: ClassVar = {"nointopt": "", "nopresol": ""}

    def settings(self, request: Request) -> dict[str, Any]:
        seconds = min(max(1, int(self.less_handover(request.seconds) + 0.25)), 2**20)
        own = {"tmlim": seconds, "mipgap": request.gap_on_objective}
        return {"options": self.options(request, own)}

    def solve(self, request: Request) -> Outcome:
        """Pyomo does not report that an LP is infeasible if GLPK has presolved it."""
        outcome = super().solve(request)
        if request.relaxed and "HAS NO PRIMAL FEASIBLE SOLUTION" in _log(self.solver):
            return Outcome(True, None, -math.inf)
        return outcome

    def proof(self, request: Request, results: Any) -> tuple[bool, float, int | None]:
        log = _log(self.solver)
        nodes = int(_last(r"\(\d+; (\d+)\)", log) or 0)
        if results.solver.termination_condition == pyo.TerminationCondition.optimal:
            return True, self.objective(), nodes
        bound = known(_last(r"(?:mip =|>>>>>) .*? <= +" + _NUMBER, log))
        return "GAP TOLERANCE REACHED" in log, bound, nodes

    @classmethod
    def native(cls, key: str, text: str) -> Any:
        """A flag such as ``--cuts`` is given without a value, or as ``cuts=true``."""
        takes_value = dict(re.findall(r"--(\w+)( \w+)?", _ask("glpsol", "--help")))
        if key not in takes_value:
            raise KeyError(*takes_value)
        if text.lower() in ("", "true", "on", "yes"):
            text = ""
        if "version" not in _ask("glpsol", f"--{key}", *text.split(), "--version").lower() or (
            text and not takes_value[key]
        ):
            raise ValueError(text)
        return text


def _log(solver: Any) -> str:
    require_private(solver, "_log")
    return solver._log


def _last(pattern: str, log: str) -> float | None:
    found = re.findall(pattern, log)
    return float(found[-1]) if found else None


def _ask(*command: str) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return done.stdout
