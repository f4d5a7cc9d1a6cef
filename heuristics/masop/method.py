"""`masop`, as the registry knows it."""

from ...core.solving.method import Method, Solver, outside_sop
from .options import MasopOptions


def _load() -> Solver:
    from .search import masop

    return masop


MASOP = Method(
    "masop",
    "tabu matheuristic for the SOP, as published",
    _load,
    exact=False,
    needs=("highspy", "numba"),
    options=MasopOptions,
    refusal=outside_sop,
)
