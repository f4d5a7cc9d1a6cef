"""A plan: one route for each vehicle that is used."""

from collections.abc import Iterable
from dataclasses import dataclass

from .errors import InputError
from .values import Id, as_id, as_list

Routes = tuple[tuple[Id, ...], ...]


@dataclass(frozen=True, init=False)
class Solution:
    """Routes of node ids, each with its start and end. `check` says whether they are feasible."""

    routes: Routes
    vehicles: tuple[Id, ...] | None
    """With a fleet, the type of each route. Without them, `check` looks for types that suit."""

    def __init__(
        self, routes: Iterable[Iterable[Id]] = (), vehicles: Iterable[Id] | None = None
    ) -> None:
        vars(self)["routes"] = tuple(
            tuple(
                as_id(node, "a stop", ("routes", r, at))
                for at, node in enumerate(as_list(route, "a route", ("routes", r)))
            )
            for r, route in enumerate(as_list(routes, "the routes", ("routes",)))
        )
        place = ("route_vehicles",)
        types = None if vehicles is None else as_list(vehicles, "the routes' vehicles", place)
        if types is not None and len(types) != len(self.routes):
            raise InputError(
                f"there are {len(types)} vehicles for {len(self.routes)} routes", place=place
            )
        vars(self)["vehicles"] = tuple(as_id(v, "a vehicle", place) for v in types or ()) or None


Plan = Solution | Iterable[Iterable[Id]]
"""A `Solution`, or bare routes such as ``result.routes``."""


def as_solution(plan: Plan) -> Solution:
    return plan if isinstance(plan, Solution) else Solution(plan)
