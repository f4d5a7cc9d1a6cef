"""What every backend is asked, and what it answers. All models maximise."""

import io
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol

from ...core.errors import MethodError

Values = Callable[[Any], float]
"""A solution: the value of each Pyomo variable."""


Separator = Callable[[Values], Sequence[Any]]
"""Returns the rows that an integer solution violates, each as a `linear.Linear`."""


class SolverFailure(MethodError):
    """The solver has crashed, given up, or said something that cannot be true."""


class Request(NamedTuple):
    seconds: float
    """Of wall time, for this solve."""
    threads: int
    seed: int
    gap: float
    """The solver may stop once (bound - objective) / bound is this small, and no sooner."""
    warm: bool
    """Whether the integer variables hold a plan to start from."""
    relaxed: bool
    """Whether the model is an LP for now."""
    native: Mapping[str, Any]
    in_loop: bool = False
    """Whether this is one solve of many, with a tight LP. A backend may take it as a hint."""
    branch_first: Sequence[Any] = ()
    """Families of variables in the order to branch on. Likewise a hint."""
    cautious: bool = False
    """Whether the solver has erred on this model, and should now use its plainest algorithm."""
    lazy: Separator | None = None
    """Must be asked about every integer solution, which stands only if it returns no rows."""
    duals: bool = False
    """Whether the duals of the LP are wanted."""
    log: Callable[[str], None] | None = None
    """Takes the text of the solver's own log."""

    @property
    def gap_on_objective(self) -> float:
        """The same gap for a solver that divides by the objective, as most do."""
        return self.gap / (1 - self.gap)


class Outcome(NamedTuple):
    finished: bool
    """Whether the search ran to its end or its gap, rather than into a limit."""
    values: Values | None
    bound: float
    """Infinite if nothing is known; minus infinity if the model is infeasible."""
    nodes: int | None = None
    duals: Callable[[Any], float] | None = None
    """For each row, what the objective gains if its binding side rises by one."""


class Listener(Protocol):
    """Is told of progress during a solve, by the backends that can."""

    def solution(self, values: Values) -> None: ...
    def bound(self, bound: float, nodes: int | None) -> None: ...


class Backend(ABC):
    """Solves one model, again and again as it changes."""

    error = 1e-6
    """The share of all profit by which tolerances may leave a bound too low."""
    cautious: ClassVar[Mapping[str, Any]] = {}
    """Its own options that switch off presolve and cuts."""
    most_threads = math.inf
    has_lazy_constraints = False

    def __init__(self, name: str, model: Any, listener: Listener) -> None:
        self.name, self.model, self.listener = name, model, listener
        self.solver = self.make_solver()

    @abstractmethod
    def make_solver(self) -> Any: ...

    @abstractmethod
    def solve(self, request: Request) -> Outcome: ...

    @classmethod
    def native(cls, key: str, text: str) -> Any:
        """Return the value of the solver's own option `key`.

        Raises `KeyError`, with the valid keys if they are known, or `ValueError`.
        """
        for kind in int, float:
            try:
                return kind(text)
            except ValueError:
                continue
        return text

    def options(self, request: Request, own: Mapping[str, Any]) -> dict[str, Any]:
        """Return Orienteer's `own` options for the solver, with the user's laid over them."""
        return {**own, **request.native, **(self.cautious if request.cautious else {})}

    def less_handover(self, seconds: float) -> float:
        """Leave time to pass the model to a solver whose plan is lost if it runs over."""
        size = self.model.nvariables() + self.model.nconstraints()
        return max(0.97 * seconds - 3e-5 * size, seconds / 2)


class LogStream(io.TextIOBase):
    """A request's `log`, as the file that solvers want."""

    def __init__(self, log: Callable[[str], None]) -> None:
        self._log = log

    def write(self, text: str) -> int:
        self._log(text)
        return len(text)


def known(bound: float | None) -> float:
    """Before it has a bound, a solver gives None, an infinity of either sign, or 1e20 or more."""
    return bound if bound is not None and abs(bound) < 1e20 else math.inf


def too_large(solver: str, model: Any) -> MethodError:
    """The free editions of Gurobi and CPLEX on PyPI refuse all but small models."""
    size = f"{model.nvariables():,} variables and {model.nconstraints():,} rows"
    advice = "use a full licence, or @highs or @scip"
    return MethodError(f"{size} are too many for {solver}'s free edition; {advice}", "unsupported")
