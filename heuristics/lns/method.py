"""`lns`, as the registry knows it."""

from ...core.solving.method import Method, Solver
from .options import LnsOptions


def _load() -> Solver:
    from .search import lns

    return lns


LNS = Method(
    "lns",
    "large neighbourhood search, tuned",
    _load,
    exact=False,
    needs=("numba",),
    options=LnsOptions,
)
