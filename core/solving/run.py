"""What a method is handed, and how it reports."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..checker import customers
from ..errors import brief
from ..limits import Limits
from ..problem import Problem
from ..solution import Routes
from ..steps import Observer
from ..values import Id
from .bounds import ProfitSteps
from .graph.depots import from_ids, to_ids
from .graph.ids import Ids
from .graph.network import Route
from .graph.preprocessing import preprocess

LP_NOISE = 1e-9
"""The share of all profit by which the value of an LP is taken to be off."""


class Progress(NamedTuple):
    """All that a method has reported so far. The runner checks it and makes it a `Result`."""

    routes: Routes = ()
    seconds_to_best: float = 0.0
    bound: float | None = None
    """Minus infinity if it is proven that there is no plan."""
    stage: str = "preprocessing"
    message: str | None = None
    stats: tuple[tuple[str, float], ...] = ()
    conflict: tuple[Id, ...] | None = None
    found: bool = True
    """Whether `routes` are a plan. Otherwise none is known, not even the empty one."""


class Run:
    """One method's view of one run: the network, the clock, the best plan and the best bound.

    A method is a function of a `Run` and its options. It calls `offer` with plans and `prove`
    with bounds as it finds them, and returns when it is `over`. The runner may stop it at any
    moment, so what has not been reported is lost. Several threads may report at once.
    """

    def __init__(
        self,
        problem: Problem,
        limits: Limits,
        seed: int = 0,
        start: Routes = (),
        report: Callable[[Progress], None] = lambda progress: None,
        *,
        scaled: bool = True,
        observer: Observer | None = None,
        restricted: bool = False,
        log: Callable[[str], None] | None = None,
    ) -> None:
        self._began = time.perf_counter()
        self._report, self._lock = report, threading.RLock()
        self._proven = math.inf
        self.problem = problem
        self.limits = limits
        self.seed = seed
        self.scaled = scaled
        """Whether a model may change the units of time and profit to suit a solver."""
        self.observer = observer
        """Is told each step of the method's work, if anyone wants to know."""
        self.restricted = restricted
        """Whether the model cuts off plans on purpose, so that only its own solutions count."""
        self.log = log
        """Takes the text of a solver's own log, if the user wants to see it."""
        self.net = preprocess(problem)
        self.ids = Ids(problem, self.net)
        self.steps = ProfitSteps(self.net.profit)
        self.reachable = math.fsum(self.net.profit)
        """The profit of all clusters that preprocessing left: the simplest upper bound."""
        self._noise = LP_NOISE * (self.reachable or 1)
        self._is_hopeless = bool(self.net.rules and self.net.rules.is_hopeless())
        self.start = [route for route in from_ids(problem, self.net, start) if route]
        self.found = not restricted and self.net.admits(self.start)
        """Whether a plan is known. Until then, `routes` is empty and `profit` is 0."""
        self.routes = self.start if self.found else []
        self.profit = self.net.value(self.routes)
        self.progress = Progress(routes=to_ids(problem, self.net, self.routes), found=self.found)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def remaining(self) -> float:
        return max(0.0, self.limits.seconds - self.elapsed)

    @property
    def over(self) -> bool:
        """Whether time is up or the best plan is proven optimal."""
        return self.remaining == 0 or not self.can_improve(self._proven)

    @property
    def target(self) -> float:
        """The least that a better plan is worth. Until one is found, even 0 is above this."""
        return self.profit + float(self.steps.step) if self.found else -self._noise

    @property
    def attained(self) -> float:
        """The profit of the best plan, or minus infinity while there is none."""
        return self.profit if self.found else -math.inf

    def can_improve(self, bound: float) -> bool:
        """Whether a plan worth at most `bound` could beat the best one."""
        return self.steps.exceeds(self._rounded(bound), self.attained)

    def offer(self, routes: Iterable[Route], in_ids: Routes | None = None) -> None:
        """Report routes that fit. They are kept if they meet the rules, and are the best so far.

        Its routes get the nearest start and end, unless `in_ids` gives them in full.
        """
        routes = [route for route in routes if route]
        profit = self.net.value(routes)
        with self._lock:
            if profit > self.attained and self.net.admits(routes):
                self.routes, self.profit, self.found = routes, profit, True
                ids = to_ids(self.problem, self.net, routes) if in_ids is None else in_ids
                bound = self._bound()
                self._update(routes=ids, found=True, seconds_to_best=self.elapsed, bound=bound)

    def offer_ids(self, routes: Routes) -> None:
        """Report a feasible plan that is in the problem's own ids, with starts and ends."""
        used = tuple(route for route in routes if customers(self.problem, route))
        self.offer(from_ids(self.problem, self.net, used), used)

    def prove(self, bound: float) -> None:
        """Report that no plan at all is worth more than `bound`."""
        with self._lock:
            self._proven = min(self._proven, self._rounded(bound))
            self._update(bound=self._bound())

    def retract(self) -> None:
        """Take back every bound so far, as the solver that gave them has been found wrong."""
        with self._lock:
            self._proven = self.reachable
            stats = tuple(item for item in self.progress.stats if item[0] != "root_bound")
            self._update(bound=self._bound(), stats=stats)

    def relaxation(self, value: float) -> None:
        """Report the value of a solved relaxation as the bound, without rounding it down."""
        self._update(bound=self._denoised(value))

    def root(self, bound: float) -> None:
        """Report the best bound known before any branching."""
        self.count(root_bound=max(self._denoised(bound), self.profit))

    def enter(self, stage: str) -> None:
        """Say what the method is doing, in words that can follow "while"."""
        self._update(stage=stage)

    def note(self, message: str | None) -> None:
        """Tell the user why the run ends as it does."""
        self._update(message=message)

    def name_conflict(self, constraints: tuple[Id, ...]) -> None:
        """Report the ids of constraints that no plan meets together."""
        names = ", ".join(map(brief, constraints))
        what = (
            f"these constraints together: {names}" if constraints[1:] else f"the constraint {names}"
        )
        self._update(conflict=constraints, message=f"no plan meets {what}")

    def count(self, **stats: float) -> None:
        """Report the method's own statistics."""
        with self._lock:
            self._update(stats=tuple((dict(self.progress.stats) | stats).items()))

    def _rounded(self, bound: float) -> float:
        """Rounding allows for errors, but that must not lift a bound above all the profit."""
        if not self.found and (bound < -self._noise or self._is_hopeless):
            return -math.inf
        rounded = self.steps.round_down(bound)
        return rounded if rounded == math.inf else min(rounded, self.reachable)

    def _denoised(self, value: float) -> float:
        """Return an LP's `value`, or the possible profit that it misses only by rounding errors."""
        error = LP_NOISE * self.reachable
        rounded = self.steps.round_down(value + error)
        return rounded if value <= rounded + error else value

    def _bound(self) -> float | None:
        if self._proven == math.inf:
            return None
        low, high = sorted([self._proven, self.profit])
        return self._proven if self.steps.exceeds(high, low) or not self.found else self.profit

    def _update(self, **changes: object) -> None:
        with self._lock:
            progress = self.progress._replace(**changes)
            if progress != self.progress:
                self.progress = progress
                self._report(progress)
