"""The checker. It reads the problem as given, and shares no code with any solver."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .errors import brief
from .problem import Problem
from .rules.fleet import STOPS, Vehicle, most_load
from .solution import Plan, as_solution
from .values import Id, tidy


@dataclass(frozen=True)
class Verdict:
    """What a plan is worth, and every rule that it breaks."""

    profit: float
    clusters: tuple[Id, ...]
    """The clusters won."""
    durations: tuple[float, ...]
    """When each route reaches its end. Empty if a route names an unknown node."""
    violations: tuple[str, ...]
    vehicles: tuple[Id, ...] | None = None
    """With a fleet, the type that drives each route."""

    @property
    def feasible(self) -> bool:
        return not self.violations


class _Drive(NamedTuple):
    """One route by one type of vehicle."""

    vehicle: Vehicle
    ends: float
    faults: list[str]


def check(problem: Problem, solution: Plan) -> Verdict:
    """Check a `Solution`, or bare routes, against every rule of `problem`."""
    solution = as_solution(solution)
    routes = [route for route in solution.routes if route]
    types = {vehicle.id: vehicle for vehicle in problem.vehicle_types}
    given = solution.vehicles if problem.fleet else None
    strangers = [
        f"route {r} names node {brief(node)}, which does not exist"
        for r, route in enumerate(routes, 1)
        for node in route
        if node not in problem.index
    ]
    strangers += (f"the fleet has no vehicle {brief(v)}" for v in given or () if v not in types)
    if strangers:
        return Verdict(0, (), (), tuple(strangers))

    if given:
        pairs = zip(solution.routes, given, strict=True)
        drives = [_drive(problem, route, types[name]) for route, name in pairs if route]
    else:
        drives = _assigned([[_drive(problem, r, v) for v in types.values()] for r in routes])
    violations = list(_too_many(problem, drives))
    for r, (vehicle, _, faults) in enumerate(drives, 1):
        by = f" by {brief(vehicle.id)}" * bool(problem.fleet)
        violations += (f"route {r}{by} {fault}" for fault in faults)

    visits = Counter(node for route in routes for node in customers(problem, route))
    violations += _wrong_visits(problem, visits)
    wins = any if problem.rule == "any" else all
    won = {c.id: c.profit for c in problem.clusters if wins(node in visits for node in c.nodes)}
    violations += (
        f"constraint {brief(c.id)} is not met: its terms add up to {c.total(won, visits)}"
        for c in problem.constraints
        if not c.holds(won, visits)
    )
    durations = tuple(drive.ends for drive in drives)
    vehicles = tuple(drive.vehicle.id for drive in drives) if problem.fleet else None
    return Verdict(
        tidy(math.fsum(won.values())), tuple(won), durations, tuple(violations), vehicles
    )


def can_drive(problem: Problem, route: Sequence[Id]) -> list[Id]:
    """Return the types of vehicle for which `route` is feasible, if constraints are set aside."""
    if any(_wrong_visits(problem, Counter(customers(problem, route)))):
        return []
    return [v.id for v in problem.vehicle_types if not _drive(problem, route, v).faults]


def customers(problem: Problem, route: Sequence[Id]) -> Sequence[Id]:
    """Return `route` without its start and end."""
    if problem.fleet and not all(vehicle.end_nodes for vehicle in problem.fleet):
        return route[1:-1] if route and route[-1] in problem.end_nodes else route[1:]
    return route[1:-1] if problem.end_nodes else route[1:]


def service_starts(problem: Problem, route: Sequence[Id], vehicle: Vehicle) -> list[float]:
    """Return when each stop is served, counted from the earliest departure."""
    stops = np.array([problem.index[node] for node in route])
    legs = (problem.service[stops[:-1]] + problem.legs[stops[:-1], stops[1:]]).tolist()
    times, departure = [], problem.departure
    for node, leg in zip(route, [0.0, *legs], strict=True):
        arrival = (times[-1] if times else vehicle.leaves - departure) + leg
        windows = problem.windows_of(node)
        in_time = (
            opens for opens, closes in windows if arrival <= problem.stretch(closes - departure)
        )
        times.append(max(next(in_time, 0.0) - departure, arrival))
    return times


def _drive(problem: Problem, route: Sequence[Id], vehicle: Vehicle) -> _Drive:
    times, departure = service_starts(problem, route, vehicle), problem.departure
    taken = times[-1] + float(problem.service[problem.index[route[-1]]])
    faults = [*_wrong_depots(vehicle, route), *_wrong_load(problem, vehicle, route)]
    if taken == math.inf:
        at = times.index(math.inf)
        faults.append(f"has no road from {brief(route[at - 1])} to {brief(route[at])}")
    else:
        faults += _missed_windows(problem, route, times)
        if taken > problem.stretch(vehicle.budget - departure):
            faults.append(f"takes {tidy(departure + taken)}, over the budget of {vehicle.budget}")
    return _Drive(vehicle, tidy(departure + taken), faults)


def _assigned(options: list[list[_Drive]]) -> list[_Drive]:
    """Match routes to types that can drive them, by augmenting paths.

    A route that finds none gets the type with the fewest faults.
    """
    chosen: dict[int, int] = {}

    def place(r: int, tried: set[int]) -> bool:
        for t, drive in enumerate(options[r]):
            if t not in tried and not drive.faults:
                tried.add(t)
                rivals = [other for other, own in chosen.items() if own == t]
                if len(rivals) < drive.vehicle.count or any(place(o, tried) for o in rivals):
                    chosen[r] = t
                    return True
        return False

    for r, drives in enumerate(options):
        if len(drives) > 1:
            place(r, set())
    return [
        drives[chosen[r]] if r in chosen else min(drives, key=lambda drive: len(drive.faults))
        for r, drives in enumerate(options)
    ]


def _too_many(problem: Problem, drives: list[_Drive]) -> Iterator[str]:
    used = Counter(drive.vehicle.id for drive in drives)
    for vehicle in problem.vehicle_types:
        if used[vehicle.id] > vehicle.count:
            by = f" by {brief(vehicle.id)}" * bool(problem.fleet)
            yield f"{used[vehicle.id]} routes{by} are used, but at most {vehicle.count} may be"


def _wrong_depots(vehicle: Vehicle, route: Sequence[Id]) -> Iterator[str]:
    if route[0] not in vehicle.start:
        yield f"leaves from {brief(route[0])}, which is not a start node"
    if vehicle.end_nodes and route[-1] not in vehicle.end_nodes:
        yield f"stops at {brief(route[-1])}, which is not an end node"


def _wrong_load(problem: Problem, vehicle: Vehicle, route: Sequence[Id]) -> Iterator[str]:
    stops = customers(problem, route)
    if problem.fleet and not vehicle.end_nodes and len(stops) < len(route) - 1:
        yield f"goes on to the depot {brief(route[-1])}, though it ends at its last customer"
    for node in (node for node in stops if node in vehicle.excludes):
        yield f"visits {brief(node)}, which its type excludes"
    for name, capacity in vehicle.capacity.items():
        amounts = (problem.demand[name][problem.index[n]] for n in stops if name in problem.demand)
        load = len(stops) if name == STOPS else tidy(math.fsum(amounts))
        if load > most_load(capacity):
            yield f"has {load} {name}, over the capacity of {capacity}"


def _missed_windows(problem: Problem, route: Sequence[Id], times: list[float]) -> Iterator[str]:
    for node, time in zip(route, times, strict=True):
        closes = float(problem.windows[problem.index[node], 1])
        if time > problem.stretch(closes - problem.departure):
            reaches = tidy(problem.departure + time)
            yield f"reaches {brief(node)} at {reaches}, after it closes at {tidy(closes)}"


def _wrong_visits(problem: Problem, visits: Counter[Id]) -> Iterator[str]:
    members = {node for cluster in problem.clusters for node in cluster.nodes}
    for node, count in visits.items():
        if node not in members:
            yield f"node {brief(node)} is visited, but is in no cluster"
        elif count > 1:
            yield f"node {brief(node)} is visited {count} times"
    if problem.rule == "any":
        for cluster in problem.clusters:
            seen = [brief(node) for node in cluster.nodes if node in visits]
            if len(seen) > 1:
                yield f"cluster {brief(cluster.id)} is visited more than once: {', '.join(seen)}"
