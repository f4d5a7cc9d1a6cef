"""`plot`."""

from typing import Any

from ..core import InputError, Limits, Result
from ..core.solution import Plan, Routes, Solution
from ..core.values import Id
from .api import ProblemOrFile, as_problem, feasible_routes
from .methods.naming import Methods, choose_all
from .teaching.observation import observe


def plot(
    problem: ProblemOrFile,
    solution: Plan | Result | None = None,
    *,
    relax: Methods = (),
    time_limit: float = Limits.seconds,
) -> Any:
    """Return a matplotlib figure: the map with any routes, and where times matter a timeline.

    With methods to `relax`, it is their LP solutions side by side instead, after any `solution`.
    """
    from .reports import maps, workings

    problem = as_problem(problem)
    routes = feasible_routes(problem, solution, "the plan")
    if not (choices := choose_all(relax, at_least_one=False)):
        return maps.draw_plan(problem, routes, _vehicles(solution, routes))
    points = {"plan": workings.point_of_plan(problem, routes)} if routes else {}
    for choice in choices:
        label, seen = choice.label, observe(problem, choice, relax=True, time_limit=time_limit)
        if seen.result.interrupted:
            raise KeyboardInterrupt
        if seen.point is None:
            why = seen.result.message or "no profit is within reach"
            raise InputError(f"{label} has no LP solution to draw: {why}")
        points[label] = seen.point
    return workings.draw_points(problem, points)


def _vehicles(plan: Plan | Result | None, routes: Routes) -> list[Id] | None:
    """Return the types of the routes that are not empty, if `plan` names them."""
    if isinstance(plan, Result):
        plan = Solution(plan.routes, plan.route_vehicles)
    if not (routes and isinstance(plan, Solution) and plan.vehicles):
        return None
    return [name for name, route in zip(plan.vehicles, plan.routes, strict=True) if route]
