"""CBC and GLPK, which run as programs. Their bounds are read from their logs.

Pyomo reports the best plan of a stopped CBC as its upper bound, and no bound at all for GLPK.
"""

import math
import re
import subprocess
import time
from typing import Any

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError

from .base import Outcome, Request, known
from .interfaces import Legacy

_NUMBER = r"([-+]?\d[\d.]*(?:e[-+]?\d+)?)"


class Cbc(Legacy):
    error = 1e-6

    def settings(self, request: Request) -> dict[str, Any]:
        own = {
            "sec": self.less_handover(request.seconds),
            "timeMode": "elapsed",
            "ratio": request.gap,
            "allow": 0,
            "randomCbcSeed": 1 + request.seed % (2**31 - 1),  # 0 would mean the time of day
            "threads": request.threads if request.threads > 1 else 0,
        }
        return {"options": own | dict(request.native)}

    def solve(self, request: Request) -> Outcome:
        """Out of time in its preprocessing, CBC says "infeasible" or, given a start, crashes."""
        began = time.perf_counter()
        try:
            outcome = super().solve(request)
        except ApplicationError:
            if not request.warm:
                raise
            left = request.seconds - (time.perf_counter() - began)
            if left <= 0:
                return Outcome(False, None, math.inf)
            return self.solve(request._replace(seconds=left, warm=False))
        late = time.perf_counter() - began > request.seconds / 4
        if late and "Pre-processing says infeasible" in self.solver._log:
            return Outcome(False, outcome.values, math.inf)
        return outcome

    def call(self, settings: dict[str, Any]) -> Any:
        """Minimise the negative: when maximising, CBC takes a start's value with the wrong sign."""
        (objective,) = self.model.component_data_objects(pyo.Objective, active=True)
        profit = objective.expr
        objective.expr, objective.sense = -profit, pyo.minimize
        try:
            return super().call(settings)
        finally:
            objective.expr, objective.sense = profit, pyo.maximize

    def proof(self, request: Request, results: Any) -> tuple[bool, float, int | None]:
        log = self.solver._log
        nodes = int(_last(r"Enumerated nodes: +(\d+)", log) or 0)
        finished = results.solver.termination_condition == pyo.TerminationCondition.optimal
        if finished:
            return True, self.objective() / (1 - request.gap), nodes
        lower = _last(r"Lower bound: +" + _NUMBER, log)
        return False, math.inf if lower is None else known(1e-3 - lower), nodes  # three decimals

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


class Glpk(Legacy):
    """It has one thread, no seed and no warm start, and counts time in whole seconds."""

    error = 1e-6

    def settings(self, request: Request) -> dict[str, Any]:
        seconds = min(max(1, int(self.less_handover(request.seconds) + 0.25)), 2**20)
        own = {"tmlim": seconds, "mipgap": request.gap_on_objective}
        return {"options": own | dict(request.native)}

    def proof(self, request: Request, results: Any) -> tuple[bool, float, int | None]:
        log = self.solver._log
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


def _last(pattern: str, log: str) -> float | None:
    found = re.findall(pattern, log)
    return float(found[-1]) if found else None


def _ask(*command: str) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return done.stdout
