"""The methods that can be asked for by name. Solver libraries are imported only on loading."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ..colgen.options import BpOptions
from ..core.options import NoOptions
from ..core.run import Run
from ..heuristics.options import LnsOptions, PaperOptions
from ..models.options import CutOptions, MilpOptions, MtzOptions, OwnOptions

Solver = Callable[[Run, Any], None]
"""A method at work: it takes the run and its own options."""

DEFAULT_METHOD = "bp"
DEFAULT_COMPARISON = ("mtz@highs", "cpsat", "bp", "lns")
DEFAULT_RELAXATIONS = ("mtz", "flow", "cuts", "bp")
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
    load_relaxation: Callable[[], Solver] | None = None
    load_formulation: Callable[[], Any] | None = None
    """For a Pyomo method, what builds its `Formulation` from a run and its options."""

    def missing(self) -> str | None:
        """Say what to install, if anything."""
        packages = [name for name in self.needs if find_spec(name) is None]
        return f"needs 'pip install {' '.join(packages)}'" if packages else None


def _load(path: str) -> Any:
    """Import ``package.module.name`` from beside this package."""
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"..{module}", __package__), name)


def _milp(task: str, formulation: str) -> Solver:
    return partial(_load(f"models.milp.{task}"), _load(formulation))


def _pyomo(name: str, summary: str, formulation: str, options: type) -> Method:
    return Method(
        name,
        summary,
        partial(_milp, "solve", formulation),
        exact=True,
        needs=("pyomo", "networkx"),
        options=options,
        load_relaxation=partial(_milp, "relax", formulation),
        load_formulation=partial(_load, formulation),
    )


def _bp() -> Solver:
    from ..colgen.tree import branch_and_price
    from ..heuristics.lns import lns

    def solve(run: Run, options: BpOptions) -> None:
        run.prove(run.reachable)
        if options.lns and not run.over:
            lns(run, LnsOptions(), START_SHARE)
        branch_and_price(run, options)

    return solve


OWN = _pyomo("FILE.py:FUNCTION", "your own Pyomo formulation", "models.own.Own", OwnOptions)

METHODS = {
    method.name: method
    for method in (
        _pyomo("mtz", "compact MILP with arrival times", "models.mtz.Mtz", MtzOptions),
        _pyomo("flow", "compact MILP with time as a commodity", "models.flow.Flow", MilpOptions),
        _pyomo(
            "cuts",
            "MILP with subtour cuts added in a loop",
            "models.cuts.CuttingPlanes",
            CutOptions,
        ),
        Method(
            "cpsat",
            "circuit model for OR-Tools CP-SAT",
            partial(_load, "models.cpsat.solve_cpsat"),
            exact=True,
            needs=("ortools",),
        ),
        Method(
            "bp",
            "branch-and-price over routes",
            _bp,
            exact=True,
            needs=("highspy", "networkx", "numba"),
            options=BpOptions,
            load_relaxation=partial(_load, "colgen.tree.relax"),
        ),
        Method(
            "lns",
            "large neighbourhood search, cooled to fit the time",
            partial(_load, "heuristics.lns.lns"),
            exact=False,
            needs=("numba",),
            options=LnsOptions,
        ),
        Method(
            "lns-paper",
            "large neighbourhood search, as published",
            partial(_load, "heuristics.lns.lns_paper"),
            exact=False,
            needs=("numba",),
            options=PaperOptions,
        ),
    )
}
