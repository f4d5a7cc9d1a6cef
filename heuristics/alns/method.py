"""`alns`, as the registry knows it."""

from ...core.solving.method import Method, Solver, outside_rule_any
from .options import AlnsOptions


def _load() -> Solver:
    from .search import alns

    return alns


ALNS = Method(
    "alns",
    "adaptive search for rule any, as published",
    _load,
    exact=False,
    needs=("numba",),
    options=AlnsOptions,
    refusal=outside_rule_any,
)
