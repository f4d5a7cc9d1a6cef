"""When each stop of a plan is reached, served and left."""

from collections.abc import Sequence

import numpy as np

from ...core import Problem, Vehicle
from ...core.checker import service_starts
from ...core.result import Stop
from ...core.solution import Routes
from ...core.values import Id, tidy


def drivers(problem: Problem, routes: Routes, types: Sequence[Id] | None) -> list[Vehicle]:
    """Return the vehicle of each route. Only a problem with a fleet has `types`."""
    fleet = {vehicle.id: vehicle for vehicle in problem.vehicle_types}
    return [fleet[name] for name in types or [problem.vehicle_types[0].id] * len(routes)]


def timetable_of(
    problem: Problem, routes: Routes, types: Sequence[Id] | None
) -> tuple[tuple[Stop, ...], ...]:
    pairs = zip(routes, drivers(problem, routes, types), strict=True)
    return tuple(stops_of(problem, route, vehicle) for route, vehicle in pairs)


def stops_of(problem: Problem, route: Sequence[Id], vehicle: Vehicle) -> tuple[Stop, ...]:
    """Time a route as the checker does: it leaves as early as it can, and waits where it must."""
    places = np.array([problem.index[node] for node in route])
    starts = np.array(service_starts(problem, route, vehicle))
    service = problem.service[places]
    arrivals = np.append(starts[0], starts[:-1] + (service[:-1] + legs_along(problem, places)))
    times = problem.departure + np.column_stack([arrivals, starts, starts + service])
    return tuple(
        Stop(node=node, arrives=tidy(arrives), starts=tidy(begins), leaves=tidy(leaves))
        for node, (arrives, begins, leaves) in zip(route, times.tolist(), strict=True)
    )


def legs_along(problem: Problem, places: np.ndarray) -> np.ndarray:
    return problem.legs[places[:-1], places[1:]]
