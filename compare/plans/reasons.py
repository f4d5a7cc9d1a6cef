"""Why a plan leaves a cluster out. Each reason is a fact that is tested, and the first one holds.

shut
    Its places are closed whenever a vehicle is out.
out of reach
    No route gets there and to its end in time, even with no other task.
ruled out
    Adding it to the plan would break a constraint, or no vehicle may take it or has the capacity.
not chosen
    It could be added. Then it pays nothing, or the plan is not the best.
no time
    It fits into none of the routes as they are.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, product

import numpy as np

from ...core import Cluster, Problem, Result
from ...core.arrays import Bools
from ...core.result import Lost, Reason
from ...core.rules.constraints import Constraint
from ...core.values import Id
from .room import Room
from .timetable import drivers

MOST_DEPOT_PAIRS = 25
"""For an unused vehicle, this many of its starts and ends are tried."""


def lost_clusters(
    problem: Problem, result: Result, winnable: Sequence[int] | None
) -> tuple[Lost, ...]:
    """`winnable` has the places of the clusters that preprocessing kept, if it has ended."""
    plan, kept = _Plan(problem, result), None if winnable is None else set(winnable)
    return tuple(
        Lost(cluster=c.id, profit=c.profit, reason=plan.reason(c, kept is None or at in kept))
        for at, c in enumerate(problem.clusters)
        if c.id not in plan.won
    )


class _Plan:
    def __init__(self, problem: Problem, result: Result) -> None:
        self._problem, self._routes = problem, result.routes
        self._drivers = drivers(problem, result.routes, result.route_vehicles)
        self._visited = {node for route in result.routes for node in route}
        wins = self._wins = all if problem.rule == "all" else any
        self.won = {c.id for c in problem.clusters if wins(n in self._visited for n in c.nodes)}

    def reason(self, cluster: Cluster, in_reach: bool) -> Reason:
        missing = [node for node in cluster.nodes if node not in self._visited]
        ways = [missing] if self._problem.rule == "all" else [[node] for node in missing]
        if not (ways := [way for way in ways if all(map(self._is_ever_open, way))]):
            return "shut"
        if not in_reach:
            return "out of reach" if self._among(ways, self._may_be_taken) else "ruled out"
        if not (ways := list(filter(self._meets_constraints, self._among(ways, self._permitted)))):
            return "ruled out"
        return "not chosen" if any(map(self._fit, self._among(ways, self._fits))) else "no time"

    def _among(self, ways: list[list[Id]], good: Bools) -> list[list[Id]]:
        return [way for way in ways if all(good[self._problem.index[node]] for node in way)]

    def _is_ever_open(self, node: Id) -> bool:
        problem = self._problem
        return any(
            opens <= problem.stretch(vehicle.budget)
            and problem.stretch(closes) >= max(vehicle.leaves, problem.departure)
            for opens, closes in problem.windows_of(node)
            for vehicle in problem.vehicle_types
        )

    def _meets_constraints(self, more: list[Id]) -> bool:
        """The plan meets them all, so only those that speak of a new visit or win are asked."""
        if not self._problem.constraints:
            return True
        wins, added = self._wins, set(more)
        clusters = {c.id: c for node in more for c in self._clusters_of[node]}.values()
        won = {c.id for c in clusters if wins(n in added or n in self._visited for n in c.nodes)}
        terms = [*(("visit", node) for node in more), *(("win", name) for name in won)]
        touched = (constraint for term in terms for constraint in self._constraints_on[term])
        return all(c.holds(self.won | won, self._visited | added) for c in touched)

    def _fit(self, nodes: list[Id]) -> bool:
        """Whether these customers, each of which fits, can be put in one after another."""
        rooms = list(self._rooms)
        for node in nodes if nodes[1:] else ():
            fuller = (room.with_stop(self._problem.index[node]) for room in rooms)
            if not (found := next(((r, room) for r, room in enumerate(fuller) if room), None)):
                return False
            rooms[found[0]] = found[1]
            if found[0] >= len(self._routes):  # the other empty routes may be the same vehicle's
                rooms = [*rooms[: len(self._routes)], found[1]]
        return True

    @cached_property
    def _clusters_of(self) -> dict[Id, list[Cluster]]:
        clusters = defaultdict(list)
        for cluster in self._problem.clusters:
            for node in cluster.nodes:
                clusters[node].append(cluster)
        return clusters

    @cached_property
    def _constraints_on(self) -> dict[tuple[str, Id], list[Constraint]]:
        constraints = defaultdict(list)
        for constraint in self._problem.constraints:
            for kind, name, _ in constraint.terms:
                constraints[kind, name].append(constraint)
        return constraints

    @cached_property
    def _rooms(self) -> list[Room]:
        """The plan's routes, and then empty ones for the vehicles that are not used."""
        pairs = zip(self._routes, self._drivers, strict=True)
        used = Counter(vehicle.id for vehicle in self._drivers)
        return [Room(self._problem, *pair) for pair in pairs] + list(self._empty_rooms(used))

    def _empty_rooms(self, used: Counter[Id]) -> Iterator[Room]:
        problem = self._problem
        for vehicle in (v for v in problem.vehicle_types if used[v.id] < v.count):
            starts = [n for n in vehicle.start if problem.windows_of(n)[-1][1] >= vehicle.leaves]
            routes = product(starts, *[vehicle.end_nodes] * bool(vehicle.end_nodes))
            yield from (Room(problem, route, vehicle) for route in islice(routes, MOST_DEPOT_PAIRS))

    @cached_property
    def _may_be_taken(self) -> Bools:
        """For each node, whether some vehicle could carry it and may visit it, if it were empty."""
        return self._permitted_by(list(self._empty_rooms(Counter())))

    @cached_property
    def _permitted(self) -> Bools:
        return self._permitted_by(self._rooms)

    def _permitted_by(self, rooms: list[Room]) -> Bools:
        places = np.arange(len(self._problem.nodes))
        return np.any([room.permits(places) for room in rooms] or [places >= 0], axis=0)

    @cached_property
    def _fits(self) -> Bools:
        """For each customer of a lost cluster, whether it could be added on its own."""
        problem = self._problem
        lost = (node for c in problem.clusters if c.id not in self.won for node in c.nodes)
        waiting = np.unique([problem.index[node] for node in lost if node not in self._visited])
        fits = np.zeros(len(problem.nodes), dtype=bool)
        for room in self._rooms:
            places = waiting[~fits[waiting] & room.permits(waiting)]
            fits[places] = room.has_time_for(places)
        return fits
