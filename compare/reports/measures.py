"""The figures that papers report of one method on some instances."""

import math
from collections.abc import Callable, Iterable
from statistics import fmean
from typing import Any, NamedTuple

from ...core import Result
from ...core.solving.bounds import exceeds
from ..display.tables import number, percent, unrounded
from .runs import shortfall

SHIFT_SECONDS = 1.0


class Trial(NamedTuple):
    """One method's runs on one instance."""

    results: list[Result]
    reference: float
    first: float
    """The mean profit of the instance's first method."""

    @property
    def gaps(self) -> list[float]:
        return [gap for r in self.results if (gap := shortfall(self.reference, r)) is not None]

    @property
    def profit(self) -> float:
        return mean(result.profit for result in self.results) or 0


Sample = list[Trial]


class Measure(NamedTuple):
    of: Callable[[Sample], float | None]
    write: Callable[[Any], str]
    meaning: str = ""


def mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None


def write_gap(share: float) -> str:
    return percent(share, 3)


def write_bound(bound: float) -> str:
    return number(bound) if isinstance(bound, int) else unrounded(bound)


def write_seconds(seconds: float) -> str:
    return f"{seconds:,.2f} s"


def _ran(sample: Sample) -> list[Result]:
    return [result for trial in sample for result in trial.results]


def _root_gap(reference: float, result: Result) -> float | None:
    root = result.stats.get("root_bound")
    return None if root is None else max(0.0, root - reference) / root if root else 0.0


def _shifted_mean(sample: Sample) -> float | None:
    logarithm = mean(math.log(result.seconds + SHIFT_SECONDS) for result in _ran(sample))
    return None if logarithm is None else math.exp(logarithm) - SHIFT_SECONDS


def _first_plan(result: Result) -> float | None:
    return next((seconds for seconds, profit, _ in result.trace if profit), None)


MEASURES = {
    "runs": Measure(lambda s: len(_ran(s)), str, "those that the method could take"),
    "proven": Measure(lambda s: sum(r.status in ("optimal", "infeasible") for r in _ran(s)), str),
    "best found": Measure(
        lambda s: sum(gap <= 0 for trial in s for gap in trial.gaps),
        str,
        "runs that reach the reference (best known, or else best of all)",
    ),
    "mean gap": Measure(
        lambda s: mean(gap for trial in s for gap in trial.gaps),
        write_gap,
        "profit short of the reference, or a relaxation above it",
    ),
    "best gap": Measure(
        lambda s: mean(min(trial.gaps, default=None) for trial in s),
        write_gap,
        "the gap of each instance's best seed",
    ),
    "shortfall": Measure(
        lambda s: mean(max(gap, 0) for trial in s for gap in trial.gaps),
        write_gap,
        "the mean gap, if beating the reference counts as zero",
    ),
    "root gap": Measure(
        lambda s: mean(_root_gap(trial.reference, r) for trial in s for r in trial.results),
        percent,
        "(root bound - reference) / root bound",
    ),
    "open gap": Measure(
        lambda s: mean(r.gap for r in _ran(s) if r.status != "optimal"),
        percent,
        "(bound - profit) / bound, over the runs left open",
    ),
    "ahead": Measure(
        lambda s: sum(exceeds(trial.profit, trial.first) for trial in s),
        str,
        "instances with more mean profit than the first method",
    ),
    "behind": Measure(
        lambda s: sum(exceeds(trial.first, trial.profit) for trial in s),
        str,
        "instances with less mean profit than the first method",
    ),
    "reference": Measure(lambda s: mean(trial.reference for trial in s), number),
    "mean profit": Measure(lambda s: mean(r.profit for r in _ran(s)), "{:,.1f}".format),
    "profit": Measure(lambda s: max((r.profit or 0 for r in _ran(s)), default=None), number),
    "bound": Measure(
        lambda s: min((r.bound for r in _ran(s) if r.bound is not None), default=None), write_bound
    ),
    "time": Measure(_shifted_mean, write_seconds, "the geometric mean, shifted by 1 s"),
    "total time": Measure(lambda s: sum(r.seconds for r in _ran(s)), "{:,.1f} s".format),
    "first plan": Measure(lambda s: mean(map(_first_plan, _ran(s))), write_seconds),
    "memory": Measure(
        lambda s: max((r.megabytes for r in _ran(s) if r.megabytes), default=None),
        "{:,} MB".format,
    ),
}
