"""The plans and routes that a user's code gives, which are checked before they are used."""

from typing import Any

from ...core import InputError, Problem, Result, check
from ...core.errors import FAILS_THE_CHECK, MethodError
from ...core.solution import Routes, as_solution


def checked_plan(problem: Problem, plan: Any, source: object) -> Routes:
    """Return `plan` as routes, or raise a `MethodError` that names its `source`."""
    try:
        routes = as_solution(plan.routes if isinstance(plan, Result) else plan).routes
    except InputError as error:
        raise MethodError(f"{source} must give a list of routes: {error}") from None
    if violations := check(problem, routes).violations:
        raise MethodError(f"{source} {FAILS_THE_CHECK}: {violations[0]}")
    return routes
