"""Results held against a panel's best known profits: for each run, and for each method."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from rich.console import Group, RenderableType
from rich.table import Table

from ..core import Result
from ..core.bounds import exceeds
from ..instances.panel import Case
from .tables import make_table, number, plain, terms, unrounded


class Standing(NamedTuple):
    case: Case
    result: Result

    @property
    def gap(self) -> float | None:
        """The share of the best known that the profit lacks, or that a relaxation lies above it."""
        known, result = self.case.best_known, self.result
        value = result.bound if result.relaxed else result.profit
        if known is None or value is None:
            return None
        if not exceeds(known, value) and not exceeds(value, known):
            return 0.0
        return (value - known if result.relaxed else known - value) / (known or value)

    @property
    def contradiction(self) -> str | None:
        known, result = self.case.best_known, self.result
        if known is not None and result.bound is not None and exceeds(known, result.bound):
            return f"{result.method} claims the bound {result.bound}, but the panel knows {known}"
        if known is not None and self.case.proven and exceeds(result.profit or 0, known):
            return f"{result.method} collects {result.profit}, but the panel has {known} as proven"
        return None

    def to_dict(self) -> dict[str, Any]:
        return self.result.to_dict() | {
            "best_known": self.case.best_known,
            "gap_to_best_known": self.gap,
        }


def report(standings: Sequence[Standing], warm_start: bool = False) -> RenderableType:
    notes = [
        plain(f"{r.method} on {r.instance}: {r.message}", "yellow")
        for _, r in standings
        if r.message
    ]
    what = "LP bound lies above" if standings[0].result.relaxed else "profit falls short of"
    legend = plain(f"Gaps are how far the {what} the best known.", "dim")
    results = [result for _, result in standings]
    return Group(
        runs_table(standings),
        "",
        summary_table(standings),
        "",
        *notes,
        legend,
        *terms(results, warm_start),
    )


def runs_table(standings: Sequence[Standing]) -> Table:
    table = make_table("case", "method", right=("profit", "bound", "known", "gap", "time"))
    previous = None
    for standing in standings:
        case, result = standing
        ran = result.profit is not None
        table.add_row(
            plain(f"{result.instance} x{result.vehicles}" * (case is not previous)),
            plain(result.method),
            number(result.profit) if ran else result.status,
            unrounded(result.bound) if result.relaxed else number(result.bound),
            number(case.best_known),
            _percent(standing.gap, 2),
            f"{result.seconds:.2f} s" if ran else "-",
            style="bold red" if result.status == "error" or standing.contradiction else "",
        )
        previous = case
    return table


def summary_table(standings: Sequence[Standing]) -> Table:
    """A method's figures are over the cases that it ran."""
    table = make_table(
        "method", right=("ran", "proven", "reached", "mean gap", "worst gap", "mean profit", "time")
    )
    for method in dict.fromkeys(result.method for _, result in standings):
        own = [s for s in standings if s.result.method == method and s.result.profit is not None]
        gaps = [gap for standing in own if (gap := standing.gap) is not None]
        table.add_row(
            plain(method),
            str(len(own)),
            str(sum(result.status == "optimal" for _, result in own)),
            f"{sum(gap <= 0 for gap in gaps)} of {len(gaps)}",
            _percent(fmean(gaps) if gaps else None, 3),
            _percent(max(gaps, default=None), 2),
            f"{fmean(result.profit or 0 for _, result in own):.6g}" if own else "-",
            f"{sum(result.seconds for _, result in own):.1f} s",
        )
    return table


def _percent(gap: float | None, digits: int) -> str:
    """Only a gap of exactly nothing shows as zero."""
    if gap is None:
        return "-"
    least = 10.0**-digits
    return f"<{least:.{digits}f}%" if 0 < 100 * gap < least else f"{100 * gap:.{digits}f}%"
