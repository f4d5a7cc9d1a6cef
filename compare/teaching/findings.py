"""Try a formulation on tiny problems against exhaustive search, and shrink what it gets wrong."""

import math
from collections.abc import Callable, Iterator
from itertools import chain
from random import Random
from statistics import fmean
from typing import NamedTuple

from ...core import InputError, Limits, Problem, Result
from ...core.errors import CUTS_OFF, FAILS_THE_CHECK, MISCOUNTS, PERMITS
from ...core.solution import Routes
from ...core.solving.bounds import exceeds
from ...core.solving.exhaustive import best_plan, sites
from ..methods.naming import Choice
from ..runner.execution import execute
from ..runner.messages import Job
from . import samples

SECONDS = 10
HEURISTIC_SECONDS = 0.1
SIZES = range(2, 7)
"""Of customers."""
SHRINK_TRIALS = 15
"""For each smaller size."""
STRENGTH_PROBLEMS = 10
FAULTS = {
    PERMITS: "permits an infeasible plan",
    CUTS_OFF: "cuts off the optimum",
    MISCOUNTS: "miscounts the profit",
}
FAILS = "fails to run"

Tell = Callable[[str], None]


class Counterexample(NamedTuple):
    problem: Problem
    fault: str
    """``permits an infeasible plan``, ``cuts off the optimum``, ``miscounts the profit`` or
    ``fails to run``."""
    message: str
    optimum: float
    routes: Routes
    """A best plan, by exhaustive search."""


class Finding(NamedTuple):
    """How a model did on the problems with one feature."""

    feature: str
    right: int
    refusal: str | None
    counterexample: Counterexample | None
    optimal: int = 0
    """On how many problems its plan is a best one."""


class Strength(NamedTuple):
    """Means over the same problems. The gap is (LP bound - optimum) / LP bound."""

    method: str
    gap: float
    variables: float
    rows: float


class Trials(NamedTuple):
    """So many problems. Of several features, each problem has those of its own mix."""

    features: list[str]
    number: int
    seed: int

    def problems(self, sizes: range) -> Iterator[Problem]:
        for trial in range(self.number):
            size, seed = sizes[trial * len(sizes) // self.number], self.seed * self.number + trial
            mix = [f for f in self.features if not self.features[1:] or _coin(f, seed)]
            yield samples.sample(mix, size, seed)


def try_on(choice: Choice, name: str, trials: Trials, tell: Tell) -> Finding:
    right, optimal, refusal = 0, 0, None
    for problem in trials.problems(SIZES):
        tell(f"{name}: {right} right")
        result = _run(choice, problem)
        if result.status == "unsupported":
            refusal = result.message
        elif found := _fault(problem, result):
            return Finding(name, right, refusal, _shrunk(choice, found, trials))
        else:
            right += 1
            optimal += not exceeds(best_plan(problem)[0], result.profit or 0)
    return Finding(name, right, refusal, None, optimal)


def strength(choice: Choice, tell: Tell) -> Strength | None:
    """Return None unless every relaxation is solved."""
    figures = []
    for problem in map(samples.for_strength, range(STRENGTH_PROBLEMS)):
        tell(f"the LP bound of {choice.label}")
        result = _run(choice, problem, relax=True)
        if not result.bound:
            return None
        gap = 1 - best_plan(problem)[0] / result.bound
        figures.append((gap, result.stats["variables"], result.stats["rows"]))
    return Strength(choice.label, *map(fmean, zip(*figures, strict=True)))


def _run(choice: Choice, problem: Problem, *, relax: bool = False) -> Result:
    seconds = SECONDS if choice.method.exact else HEURISTIC_SECONDS
    result = execute(Job(problem, choice, Limits(seconds), 0, (), relax))
    if result.interrupted:
        raise KeyboardInterrupt
    if result.status == "unavailable":
        raise InputError(f"{choice.label} {result.message}")
    return result


def _fault(problem: Problem, result: Result) -> Counterexample | None:
    optimum, routes = best_plan(problem)
    is_heuristic_plan = result.status == "feasible" and result.bound is None
    if result.bound is not None and not result.restricted and exceeds(optimum, result.bound):
        message = f"{CUTS_OFF}: its bound is {result.bound}, but a plan collects {optimum}"
    elif result.status in ("optimal", "infeasible", "unsupported") or is_heuristic_plan:
        return None
    else:
        message = result.message or f"it has no proof after {result.seconds:.0f} s"
    fault = next((fault for start, fault in FAULTS.items() if message.startswith(start)), FAILS)
    fault = FAULTS[PERMITS] if FAILS_THE_CHECK in message else fault
    return Counterexample(problem, fault, message, optimum, routes)


def _shrunk(choice: Choice, found: Counterexample, trials: Trials) -> Counterexample:
    """Look for the same fault on fewer nodes. A failure to run may come of too few, so it stays."""
    if found.fault == FAILS:
        return found

    def rank(problem: Problem) -> tuple[int, bool]:
        """An infeasible plan says little where a feasible one wins everything too."""
        everything = best_plan(problem)[0] == math.fsum(c.profit for c in problem.clusters)
        return len(problem.nodes), everything and found.fault == FAULTS[PERMITS]

    sizes, current = range(1, sum(map(len, sites(found.problem))) + 1), rank(found.problem)
    fresh = trials._replace(number=SHRINK_TRIALS * len(sizes)).problems(sizes)
    for problem in (p for p in chain(samples.smaller(found.problem), fresh) if rank(p) < current):
        if (again := _fault(problem, _run(choice, problem))) and again.fault == found.fault:
            return _shrunk(choice, again, trials)
    return found


def _coin(feature: str, seed: int) -> bool:
    return Random(f"{feature} {seed}").random() < 0.5
