"""A plan: one route for each vehicle that is used."""

from collections.abc import Iterable
from dataclasses import dataclass

from .values import Id, as_id, as_list

Routes = tuple[tuple[Id, ...], ...]


@dataclass(frozen=True, init=False)
class Solution:
    """Routes of node ids, each with its start and end. `check` says whether they are feasible."""

    routes: Routes

    def __init__(self, routes: Iterable[Iterable[Id]] = ()) -> None:
        vars(self)["routes"] = tuple(
            tuple(
                as_id(node, "a stop", ("routes", r, at))
                for at, node in enumerate(as_list(route, "a route", ("routes", r)))
            )
            for r, route in enumerate(as_list(routes, "the routes", ("routes",)))
        )


Plan = Solution | Iterable[Iterable[Id]]
"""A `Solution`, or bare routes such as ``result.routes``."""


def as_solution(plan: Plan) -> Solution:
    return plan if isinstance(plan, Solution) else Solution(plan)
