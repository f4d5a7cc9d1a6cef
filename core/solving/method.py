"""How a method declares itself to the registry, and what some methods cannot take."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from ..options import NoOptions
from ..problem import MISSING_ROADS, Problem
from .run import Run
from .statement import Part

Solver = Callable[[Run, Any], object]
"""A method at work: it takes the run and its own options."""
WarmUp = Callable[[Run], object]
"""Compiles some kernels, by calling them on a tiny problem."""


def takes_all(problem: Problem) -> None:
    return None


def no_warm_ups(problem: Problem, options: Any, observed: bool) -> list[WarmUp]:
    return []


@dataclass(frozen=True)
class Method:
    """Each ``load`` function imports what it returns, so that listing methods loads no solver."""

    name: str
    summary: str
    load: Callable[[], Solver]
    exact: bool
    needs: tuple[str, ...]
    """The packages that it imports."""
    options: type = NoOptions
    refusal: Callable[[Problem], str | None] = takes_all
    """Says why the method cannot take a problem, if it cannot."""
    load_relaxation: Callable[[], Solver] | None = None
    load_formulation: Callable[[], Any] | None = None
    """For a Pyomo method, what builds its `Formulation` from a run and its options."""
    load_statement: Callable[[], Callable[[Run, Any], list[Part]]] | None = None
    """For a method with a model, what states it for a run and its options."""
    load_warm_ups: Callable[[Problem, Any, bool], Sequence[WarmUp]] | None = None
    """Names what must be compiled, given the problem, the options and whether the run is observed.

    Without it, the method warms up by solving a tiny problem.
    """

    def missing(self) -> str | None:
        """Say what to install, if anything."""
        packages = [name for name in self.needs if find_spec(name) is None]
        return f"needs 'pip install {' '.join(packages)}'" if packages else None


def outside_plain(problem: Problem) -> str | None:
    """A missing road is just a long one, so every method obeys that."""
    rules = [rule for rule in problem.rules if rule != MISSING_ROADS]
    return f"does not take {' or '.join(rules)}" if rules else None


def outside_rule_any(problem: Problem) -> str | None:
    if problem.rule == "all" and _has_groups(problem):
        return "takes only rule any"
    return outside_plain(problem)


def outside_one_vehicle(problem: Problem) -> str | None:
    return "takes only one vehicle" if problem.vehicles > 1 else None


def outside_sop(problem: Problem) -> str | None:
    return outside_one_vehicle(problem) or outside_rule_any(problem) or _windows(problem)


def outside_clutop(problem: Problem) -> str | None:
    if problem.rule == "any" and _has_groups(problem):
        return "takes only rule all"
    return outside_plain(problem) or _windows(problem)


def _has_groups(problem: Problem) -> bool:
    """Where every cluster is one node, the two rules are the same."""
    return any(len(cluster.nodes) > 1 for cluster in problem.clusters)


def _windows(problem: Problem) -> str | None:
    return "takes no windows" if problem.has_windows else None
