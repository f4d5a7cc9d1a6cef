"""`pyvrp`, as the registry knows it."""

from ...core.solving.method import Method, Solver, outside_rule_any
from .options import PyvrpOptions


def _load() -> Solver:
    from .adapter import solve_pyvrp

    return solve_pyvrp


PYVRP = Method(
    "pyvrp",
    "PyVRP's local search, as a baseline for rule any",
    _load,
    exact=False,
    needs=("pyvrp",),
    options=PyvrpOptions,
    refusal=outside_rule_any,
)
