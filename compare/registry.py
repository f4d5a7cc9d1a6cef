"""The methods that can be asked for by name. Solver libraries are imported only on loading."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ..colgen.options import BcOptions, BpOptions
from ..core import Limits, Problem
from ..core.options import NoOptions
from ..core.run import Run
from ..core.statement import Part
from ..heuristics import scope
from ..heuristics.options import (
    AlnsOptions,
    LnsOptions,
    MasopOptions,
    PaperOptions,
    PyvrpOptions,
    SplitOptions,
)
from ..models.options import CutOptions, MilpOptions, MtzOptions, OwnOptions
from .options import AutoOptions

Solver = Callable[[Run, Any], None]
"""A method at work: it takes the run and its own options."""

DEFAULT_METHOD = "auto"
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
    load_statement: Callable[[], Callable[[Run, Any], list[Part]]] | None = None
    """For a method with a model, what states it for a run and its options."""
    refusal: Callable[[Problem], str | None] = scope.takes_all
    """Says why the method cannot take a problem, if it cannot."""
    rehearsals: tuple[str, ...] = ()
    """The functions of `colgen.rehearsal` that compile what a tiny problem would not."""

    def rehearse(self, problem: Problem) -> None:
        for name in self.rehearsals:
            _load(f"colgen.rehearsal.{name}")(Run(problem, Limits(3600)))

    def missing(self) -> str | None:
        """Say what to install, if anything."""
        packages = [name for name in self.needs if find_spec(name) is None]
        return f"needs 'pip install {' '.join(packages)}'" if packages else None


def _load(path: str) -> Any:
    """Import ``package.module.name`` from beside this package."""
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"..{module}", __package__), name)


def _on(task: str, formulation: str) -> Any:
    return partial(_load(task), _load(formulation))


def _pyomo(name: str, summary: str, formulation: str, options: type) -> Method:
    return Method(
        name,
        summary,
        partial(_on, "models.milp.solve", formulation),
        exact=True,
        needs=("pyomo", "networkx"),
        options=options,
        load_relaxation=partial(_on, "models.milp.relax", formulation),
        load_formulation=partial(_load, formulation),
        load_statement=partial(_on, "models.statement.statement", formulation),
    )


def _masop() -> Solver:
    return partial(_load("heuristics.masop.search.masop"), _load("models.packing.pack"))


def _heuristic(name: str, summary: str, path: str, options: type, **more: Any) -> Method:
    parts = {"load": partial(_load, f"heuristics.{path}"), "needs": ("numba",)} | more
    return Method(name, summary, exact=False, options=options, **parts)


OWN = _pyomo("FILE.py:FUNCTION", "your own Pyomo formulation", "models.own.Own", OwnOptions)

METHODS = {
    method.name: method
    for method in (
        Method(
            "auto",
            "lns with bp or bc, whichever suits the problem",
            partial(_load, "compare.auto.auto"),
            exact=True,
            needs=("highspy", "networkx", "numba"),
            options=AutoOptions,
            rehearsals=("rehearse_bp", "rehearse_bc"),
        ),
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
            load_statement=partial(_load, "models.cpsat.statement"),
        ),
        Method(
            "bp",
            "branch-cut-and-price over routes",
            partial(_load, "compare.exact.bp"),
            exact=True,
            needs=("highspy", "networkx", "numba"),
            options=BpOptions,
            load_relaxation=partial(_load, "colgen.search.relax"),
            load_statement=partial(_load, "colgen.generation.statement"),
            rehearsals=("rehearse_bp",),
        ),
        Method(
            "bc",
            "branch-and-cut over edges, for one vehicle",
            partial(_load, "compare.exact.bc"),
            exact=True,
            needs=("highspy", "numba"),
            options=BcOptions,
            load_statement=partial(_load, "colgen.edges.relaxation.statement"),
            refusal=scope.outside_one_vehicle,
            rehearsals=("rehearse_bc",),
        ),
        _heuristic("lns", "large neighbourhood search, tuned", "lns.search.lns", LnsOptions),
        _heuristic(
            "lns-paper",
            "large neighbourhood search, as published",
            "lns_paper.search.lns_paper",
            PaperOptions,
        ),
        _heuristic(
            "alns",
            "adaptive search for rule any, as published",
            "alns.search.alns",
            AlnsOptions,
            refusal=scope.outside_rule_any,
        ),
        _heuristic(
            "split",
            "giant tours for rule all, as published",
            "split.search.split",
            SplitOptions,
            refusal=scope.outside_clutop,
        ),
        Method(
            "masop",
            "tabu matheuristic for the SOP, as published",
            _masop,
            exact=False,
            needs=("highspy", "numba"),
            options=MasopOptions,
            refusal=scope.outside_sop,
        ),
        _heuristic(
            "pyvrp",
            "PyVRP's local search, as a baseline for rule any",
            "baseline.solve_pyvrp",
            PyvrpOptions,
            needs=("pyvrp",),
            refusal=scope.outside_rule_any,
        ),
    )
}
