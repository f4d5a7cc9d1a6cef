"""`split`, as the registry knows it."""

from ...core.solving.method import Method, Solver, outside_clutop
from .options import SplitOptions


def _load() -> Solver:
    from .search import split

    return split


SPLIT = Method(
    "split",
    "giant tours for rule all, as published",
    _load,
    exact=False,
    needs=("numba",),
    options=SplitOptions,
    refusal=outside_clutop,
)
