"""For an infeasible problem, find a small set of constraints that no plan meets together.

This is a deletion filter: constraints are left out, many at a time and then ever fewer, for as long
as the problem stays infeasible. If time runs out, the set is larger, but is still a conflict.
"""

import math
from dataclasses import replace

from ...core.errors import MethodError
from ...core.rules.constraints import Constraint
from ...core.solving.run import Run
from ...core.values import Id
from .naming import Choice, choose

TEST_SHARE = 0.25
"""The share of the time left that one test may take."""


def find_conflict(run: Run, choice: Choice) -> None:
    """The method that has proven infeasibility does the tests, unless it holds a user's code."""
    conflict, choice = list(run.problem.constraints), choose("cpsat") if choice.code else choice
    if not conflict:
        return
    run.enter("looking for the constraints that conflict")
    run.name_conflict(_ids(conflict))
    size = len(conflict)
    while size > 1:
        size, at = size // 2, 0
        while at < len(conflict) and len(conflict) > 1 and run.remaining:
            rest = conflict[:at] + conflict[at + size :]
            if rest and _is_infeasible(run, choice, rest):
                run.name_conflict(_ids(conflict := rest))
            else:
                at += size


def _ids(constraints: list[Constraint]) -> tuple[Id, ...]:
    return tuple(constraint.id for constraint in constraints if constraint.id is not None)


def _is_infeasible(run: Run, choice: Choice, constraints: list[Constraint]) -> bool:
    """Without profits, the search ends at the first plan."""
    clusters = [cluster._replace(profit=0) for cluster in run.problem.clusters]
    problem = run.problem.replace(clusters=clusters, constraints=constraints)
    test = Run(problem, replace(run.limits, seconds=TEST_SHARE * run.remaining or 1e-9), run.seed)
    try:
        choice.method.load()(test, choice.options)
    except MethodError:
        return False
    return test.progress.bound == -math.inf
