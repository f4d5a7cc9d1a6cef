"""`packing`, as the registry knows it. With ``routes=all`` it is an ordinary MILP."""

from dataclasses import replace

from ....core import Problem
from ....core.solving.method import Solver, WarmUp
from ....core.solving.run import Run
from ....models.methods import PACKING_MODEL
from ....models.options import MilpOptions, PackingOptions
from ..tree_searches import warm_up_bp


def solve(run: Run, options: PackingOptions) -> None:
    if options.routes == "all":
        PACKING_MODEL.load()(run, options)
    else:
        from .generation import generate_and_solve

        generate_and_solve(run, options)


def relax(run: Run, options: PackingOptions) -> None:
    if options.routes == "all":
        assert PACKING_MODEL.load_relaxation
        PACKING_MODEL.load_relaxation()(run, options)
    else:
        from .generation import generate_and_relax

        generate_and_relax(run, options)


def _load() -> Solver:
    return solve


def _load_relaxation() -> Solver:
    return relax


def pricing_warm_ups(problem: Problem, options: MilpOptions, observed: bool) -> list[WarmUp]:
    return [] if getattr(options, "routes", None) == "all" else [warm_up_bp]


PACKING = replace(
    PACKING_MODEL,
    load=_load,
    load_relaxation=_load_relaxation,
    load_warm_ups=pricing_warm_ups,
    needs=(*PACKING_MODEL.needs, "numba"),
)
