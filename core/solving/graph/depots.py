"""Between a problem's starts and ends, which may have windows, and a network's one depot."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...checker import check, customers, service_starts
from ...problem import Problem
from ...rules.fleet import Vehicle
from ...solution import Routes, Solution
from ...travel import square
from ...values import Id
from .network import Network, Route


class Depots(NamedTuple):
    """The starts and the usable ends of one vehicle type, as places in ``problem.nodes``.

    All times are counted from the problem's earliest departure.
    """

    problem: Problem
    is_open: bool
    starts: Ints
    leaves: Floats
    """When a route can leave each start. It is infinite if the start has closed by then."""
    ends: Ints
    closes: Floats
    """The latest arrival at each end; or the budget, if routes end anywhere."""

    @classmethod
    def of(cls, problem: Problem, vehicle: Vehicle) -> "Depots":
        zero, budget = problem.departure, vehicle.budget - problem.departure

        def leaves(node: Id) -> float:
            time = service_starts(problem, [node], vehicle)[0]
            closes = problem.windows_of(node)[-1][1] - zero
            return time if time <= problem.stretch(closes) else math.inf

        def closes(node: Id) -> float:
            windows = problem.windows_of(node)
            in_time = (b - zero for a, b in windows if a - zero <= problem.stretch(budget))
            return min(budget, max(in_time, default=-math.inf))

        ends = {problem.index[n]: t for n in vehicle.end_nodes if (t := closes(n)) > -math.inf}
        starts = np.array([problem.index[node] for node in vehicle.start], dtype=np.int64)
        latest = np.array([*ends.values()] if vehicle.end_nodes else [budget], dtype=np.float64)
        departures = np.array([*map(leaves, vehicle.start)])
        return cls(
            problem, not vehicle.end_nodes, starts, departures, np.array([*ends], np.int64), latest
        )

    def outward(self, places: Ints) -> Floats:
        """The arrival at each of `places`, one to a row, from each start."""
        return self.leaves + self.problem.legs[self.starts[:, None], places[None, :]].T

    def homeward(self, places: Ints, deadline: float) -> Floats:
        """The time from each of `places` to each end. One that closes early seems further."""
        if self.is_open:
            return np.zeros((len(places), 1)) + (deadline - self.closes)
        return self.problem.legs[places[:, None], self.ends[None, :]] + (deadline - self.closes)


class Fleet(NamedTuple):
    """The depots of each vehicle type, which a network's one depot stands for."""

    problem: Problem
    types: list[Depots]
    deadline: float
    """The latest time at which any route can end."""

    @classmethod
    def of(cls, problem: Problem) -> "Fleet":
        types = [Depots.of(problem, vehicle) for vehicle in problem.vehicle_types]
        closings = (time for depots in types for time in depots.closes.tolist())
        return cls(problem, types, max(closings, default=problem.budget - problem.departure))

    def merged(self, origin: Ints, kind: Ints) -> Floats:
        """Return the times between the customers in `origin`, with the one depot in place 0.

        Where there is no road, or the two nodes are of different types, the time fits no route.
        """
        problem, time = self.problem, square(self.problem.legs, origin)
        for t, depots in enumerate(self.types):
            own = np.flatnonzero(kind == t)
            time[own, 0] = depots.homeward(origin[own], self.deadline).min(axis=1, initial=np.inf)
        time += problem.service[origin, None]
        for t, depots in enumerate(self.types):
            own = np.flatnonzero(kind == t)
            time[0, own] = depots.outward(origin[own]).min(axis=1, initial=np.inf)
            if len(self.types) > 1:
                time[np.ix_(own, np.flatnonzero((kind != t) & (kind >= 0)))] = np.inf
        if problem.rules:
            time[np.isinf(time)] = math.ceil(2 * max(self.deadline, 0) + 1)
        time[0, 0] = 0.0  # an unused vehicle costs nothing
        return time


def to_ids(problem: Problem, net: Network, routes: Iterable[Route]) -> Routes:
    """Return `routes` in the user's ids, from the nearest start to the nearest end, by type."""
    fleet = Fleet.of(problem)

    def complete(route: Route) -> tuple[Id, ...]:
        depots, stops = fleet.types[net.kind(route[0])], net.origin[list(route)]
        places = [depots.starts[depots.outward(stops[:1]).argmin()], *stops]
        if not depots.is_open:
            places.append(depots.ends[depots.homeward(stops[-1:], fleet.deadline).argmin()])
        return tuple(problem.nodes[i] for i in places)

    return tuple(map(complete, sorted(filter(None, routes), key=lambda route: net.kind(route[0]))))


def from_ids(
    problem: Problem, net: Network, routes: Routes, vehicles: Iterable[Id] | None = None
) -> list[Route]:
    """Return feasible `routes` as network routes. Without `vehicles`, the checker chooses those."""
    origin = net.origin.tolist()
    if (rules := net.rules) is None:
        number = {problem.nodes[i]: node for node, i in enumerate(origin) if node > 0}
        return [tuple(number[node] for node in customers(problem, route)) for route in routes]
    keys = zip(origin, rules.kind.tolist(), rules.window.tolist(), strict=True)
    copy = {key: node for node, key in enumerate(keys) if node > 0}
    kinds = {vehicle.id: t for t, vehicle in enumerate(problem.vehicle_types)}
    routes = tuple(route for route in routes if route)
    if vehicles is None:
        vehicles = check(problem, Solution(routes)).vehicles or [""] * len(routes)

    def in_network(route: tuple[Id, ...], t: int) -> Route:
        times = service_starts(problem, route, problem.vehicle_types[t])[1:]
        stops = zip(customers(problem, route), times, strict=False)
        return tuple(copy[problem.index[n], t, _window_at(problem, n, time)] for n, time in stops)

    return [in_network(route, kinds[name]) for route, name in zip(routes, vehicles, strict=True)]


def _window_at(problem: Problem, node: Id, time: float) -> int:
    closings = (
        problem.stretch(closes - problem.departure) for _, closes in problem.windows_of(node)
    )
    return next(w for w, closes in enumerate(closings) if time <= closes)
