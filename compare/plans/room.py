"""The room that a route has for one more stop, in time and in load."""

import math
from collections.abc import Sequence

import numpy as np

from ...core import Problem, Vehicle
from ...core.arrays import Bools, Floats, Ints
from ...core.checker import service_starts
from ...core.rules.fleet import STOPS, most_load
from ...core.travel import BLOCK
from ...core.values import Id
from .timetable import legs_along


class Room:
    """A route with its gaps: one after each stop but the end. Times count from the departure."""

    def __init__(self, problem: Problem, route: Sequence[Id], vehicle: Vehicle) -> None:
        self._problem, self._route, self._vehicle = problem, route, vehicle
        self._places = np.array([problem.index[node] for node in route])
        self._gaps = len(route) - bool(vehicle.end_nodes)
        leaves = np.array(service_starts(problem, route, vehicle)) + problem.service[self._places]
        self._leaves = leaves[: self._gaps]
        self._latest = self._latest_arrivals()[1 : self._gaps + 1]

    def permits(self, places: Ints) -> Bools:
        """Whether the vehicle may visit each of these customers, and can carry its demand too."""
        problem, vehicle = self._problem, self._vehicle
        allowed = ~np.isin(places, [problem.index[node] for node in vehicle.excludes])
        for name, capacity in vehicle.capacity.items():
            amounts = np.array(
                problem.demand.get(name, [name == STOPS] * len(problem.nodes)), float
            )
            load = amounts[self._places[1 : self._gaps]].sum()
            allowed &= load + amounts[places] <= most_load(capacity)
        return allowed

    def has_time_for(self, places: Ints) -> Bools:
        """Whether each of these customers, on its own, fits into some gap."""
        blocks = np.array_split(places, 1 + len(places) * self._gaps // BLOCK)
        return np.concatenate([(self._spare_time(block) >= 0).any(axis=1) for block in blocks])

    def with_stop(self, place: int) -> "Room | None":
        """Return the route with one more customer, where that leaves most time, if it fits."""
        spare = self._spare_time(places := np.array([place]))[0]
        if spare.max() < 0 or not self.permits(places)[0]:
            return None
        at, route = int(spare.argmax()) + 1, self._route
        longer = [*route[:at], self._problem.nodes[place], *route[at:]]
        return Room(self._problem, longer, self._vehicle)

    def _windows(self, node: Id) -> list[tuple[float, float]]:
        problem, zero = self._problem, self._problem.departure
        return [(a - zero, problem.stretch(b - zero)) for a, b in problem.windows_of(node)]

    def _latest_arrivals(self) -> Floats:
        """For each stop, the last arrival that keeps the rest in time. The budget follows them."""
        problem = self._problem
        takes = problem.service[self._places] + np.append(legs_along(problem, self._places), 0)
        latest = [problem.stretch(self._vehicle.budget - problem.departure)]
        for node, time in zip(reversed(self._route), reversed(takes.tolist()), strict=True):
            by = latest[-1] - time
            usable = (min(closes, by) for opens, closes in self._windows(node) if opens <= by)
            latest.append(max(usable, default=-math.inf))
        return np.array(latest[::-1])

    def _spare_time(self, places: Ints) -> Floats:
        """What is left if a customer, one to a row, goes into a gap. It is negative if too late."""
        problem, stops = self._problem, self._places
        arrivals = self._leaves + problem.legs[stops[None, : self._gaps], places[:, None]]
        opens, closes = (problem.windows[places] - problem.departure).T[:, :, None]
        starts = np.where(
            arrivals <= closes + problem.stretch(0), np.maximum(arrivals, opens), np.inf
        )
        for row, place in enumerate(places.tolist() if "several windows" in problem.rules else ()):
            for first, last in reversed(self._windows(problem.nodes[place])):
                in_time = arrivals[row] <= last
                starts[row, in_time] = np.maximum(arrivals[row, in_time], first)
        starts[:, : len(stops) - 1] += problem.legs[places[:, None], stops[None, 1:]]
        return self._latest - starts - problem.service[places, None]
