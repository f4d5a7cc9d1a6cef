"""`plot`."""

from collections.abc import Iterable
from typing import Any

from ..core import InputError, Limits, Result
from ..core.solution import Plan
from .api import ProblemOrFile, as_problem, feasible_routes
from .methods.naming import choose
from .teaching.observation import observe


def plot(
    problem: ProblemOrFile,
    solution: Plan | Result | None = None,
    *,
    relax: Iterable[str] = (),
    time_limit: float = Limits.seconds,
) -> Any:
    """Return a matplotlib figure: the map with any routes, and with windows their timeline.

    With methods to `relax`, it is their LP solutions side by side instead, after any `solution`.
    """
    from .reports import maps, workings

    problem = as_problem(problem)
    routes = feasible_routes(problem, solution, "the plan")
    choices = [choose(label) for label in ([relax] if isinstance(relax, str) else relax)]
    if not choices:
        return maps.draw_plan(problem, routes)
    points = {"plan": workings.point_of_plan(problem, routes)} if routes else {}
    for label, _, _ in choices:
        seen = observe(problem, label, relax=True, time_limit=time_limit)
        if seen.result.interrupted:
            raise KeyboardInterrupt
        if seen.point is None:
            why = seen.result.message or "no profit is within reach"
            raise InputError(f"{label} has no LP solution to draw: {why}")
        points[label] = seen.point
    return workings.draw_points(problem, points)
