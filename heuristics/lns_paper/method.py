"""`lns-paper`, as the registry knows it."""

from ...core.solving.method import Method, Solver, outside_plain
from .options import PaperOptions


def _load() -> Solver:
    from .search import lns_paper

    return lns_paper


LNS_PAPER = Method(
    "lns-paper",
    "large neighbourhood search, as published",
    _load,
    exact=False,
    needs=("numba",),
    options=PaperOptions,
    refusal=outside_plain,
)
