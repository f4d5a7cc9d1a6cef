"""The problem, its solutions and results, and the checker that every method answers to."""

from .checker import Verdict, check
from .errors import InputError
from .limits import Limits
from .problem import Cluster, Problem
from .result import Result
from .rules.constraints import visit, win
from .rules.fleet import Vehicle
from .solution import Solution

__all__ = [
    "Cluster",
    "InputError",
    "Limits",
    "Problem",
    "Result",
    "Solution",
    "Vehicle",
    "Verdict",
    "check",
    "visit",
    "win",
]
