"""Try a formulation on tiny problems against exhaustive search, and shrink what it gets wrong."""

from collections.abc import Callable, Iterator
from statistics import fmean
from typing import NamedTuple

from ...core import InputError, Limits, Problem, Result
from ...core.bounds import exceeds
from ...core.errors import CUTS_OFF, MISCOUNTS, PERMITS
from ...core.exhaustive import best_plan
from ...core.solution import Routes
from ..naming import Choice
from ..runner import execute
from ..worker import Job
from . import samples

SECONDS = 10
SIZES = range(2, 7)
"""Of customers."""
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


class Strength(NamedTuple):
    """Means over the same problems. The gap is (LP bound - optimum) / LP bound."""

    method: str
    gap: float
    variables: float
    rows: float


def problems(features: list[str], trials: int, seed: int) -> Iterator[Problem]:
    """Yield ever larger ones. Of several features, each problem has those of its own mix."""
    for trial in range(trials):
        size, number = SIZES[trial * len(SIZES) // trials], seed * trials + trial
        bits = number * 2_654_435_761 >> 8 if features[1:] else 1
        yield samples.sample([f for at, f in enumerate(features) if bits >> at & 1], size, number)


def try_on(choice: Choice, name: str, tried: Iterator[Problem], tell: Tell) -> Finding:
    right, refusal = 0, None
    for problem in tried:
        tell(f"{name}: {right} right")
        result = _run(choice, problem)
        if result.status == "unsupported":
            refusal = result.message
        elif found := _fault(problem, result):
            return Finding(name, right, refusal, _shrunk(choice, found))
        else:
            right += 1
    return Finding(name, right, refusal, None)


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
    result = execute(Job(problem, choice, Limits(SECONDS), 0, (), relax))
    if result.interrupted:
        raise KeyboardInterrupt
    if result.status == "unavailable":
        raise InputError(f"{choice.label} {result.message}")
    return result


def _fault(problem: Problem, result: Result) -> Counterexample | None:
    optimum, routes = best_plan(problem)
    if result.bound is not None and exceeds(optimum, result.bound):
        message = f"{CUTS_OFF}: its bound is {result.bound}, but a plan collects {optimum}"
    elif result.status == "optimal" or result.status == "unsupported":
        return None
    else:
        message = result.message or f"it has no proof after {result.seconds:.0f} s"
    fault = next((fault for start, fault in FAULTS.items() if message.startswith(start)), FAILS)
    return Counterexample(problem, fault, message, optimum, routes)


def _shrunk(choice: Choice, found: Counterexample) -> Counterexample:
    """Drop nodes for as long as the fault stays the same. A failure may come of being too small."""
    for problem in samples.smaller(found.problem) if found.fault != FAILS else ():
        if (again := _fault(problem, _run(choice, problem))) and again.fault == found.fault:
            return _shrunk(choice, again)
    return found
