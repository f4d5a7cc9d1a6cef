"""The methods that can be asked for by name. Solver libraries are imported only by `load`."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from ..colgen.options import BpOptions
from ..core import Problem
from ..core.options import NoOptions
from ..core.run import Run
from ..heuristics.options import LnsOptions, PaperOptions

Solver = Callable[[Run, Any], None]
"""A method at work: it takes the run and its own options."""

DEFAULT_METHOD = "bp"
DEFAULT_COMPARISON = ("mtz@highs", "cpsat", "bp", "lns")
START_SHARE = 0.2
"""The most that an LNS start may take of the time limit."""


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    load: Callable[[], Solver]
    exact: bool
    needs: tuple[str, ...]
    """The packages that it imports."""
    options: type = NoOptions
    backends: tuple[str, ...] = ()
    rules: tuple[str, ...] = ("any",)
    windows: bool = False

    def missing(self) -> str | None:
        """Say what to install, if anything."""
        packages = [name for name in self.needs if find_spec(name) is None]
        return f"needs 'pip install {' '.join(packages)}'" if packages else None

    def refusal(self, problem: Problem) -> str | None:
        """Say why this method cannot take `problem`, if it cannot."""
        if problem.rule not in self.rules:
            return f"takes rule 'any' only, and this problem has rule {problem.rule!r}"
        if problem.has_windows and not self.windows:
            return "cannot take time windows; remove them to solve the problem without"
        return None


def _mtz() -> Solver:
    from ..models import milp, mtz

    return lambda run, options: milp.solve_milp(run, mtz.build)


def _cpsat() -> Solver:
    from ..models.cpsat import solve_cpsat

    return lambda run, options: solve_cpsat(run)


def _bp() -> Solver:
    from ..colgen.tree import branch_and_price
    from ..heuristics.lns import lns

    def solve(run: Run, options: BpOptions) -> None:
        run.prove(run.reachable)
        if options.lns and not run.over:
            lns(run, LnsOptions(), START_SHARE)
        branch_and_price(run, options)

    return solve


def _lns() -> Solver:
    from ..heuristics.lns import lns

    return lns


def _lns_paper() -> Solver:
    from ..heuristics.lns import lns_paper

    return lns_paper


METHODS = {
    method.name: method
    for method in (
        Method(
            "mtz",
            "compact MILP with arrival times, in Pyomo",
            _mtz,
            exact=True,
            needs=("pyomo", "highspy"),
            backends=("highs",),
        ),
        Method("cpsat", "circuit model for OR-Tools CP-SAT", _cpsat, True, ("ortools",)),
        Method(
            "bp",
            "branch-and-price on the set-packing master",
            _bp,
            exact=True,
            needs=("highspy", "networkx", "numba"),
            options=BpOptions,
        ),
        Method(
            "lns",
            "large neighbourhood search, cooled to fit the time",
            _lns,
            exact=False,
            needs=("numba",),
            options=LnsOptions,
        ),
        Method(
            "lns-paper",
            "large neighbourhood search, as published",
            _lns_paper,
            exact=False,
            needs=("numba",),
            options=PaperOptions,
        ),
    )
}
