"""The plan that is being tidied. Nodes are places in ``problem.nodes``."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ....core import Problem, Solution, Vehicle, check
from ....core.values import Id
from .parameters import TUNING

Route = list[int]
"""A start, the customers, and an end."""
Change = dict[int, Route]
"""New routes for some of the vehicles."""


class Plan:
    """Routes that keep to every rule. Each has its vehicle for good, though it may become empty."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.anywhere = problem, len(problem.nodes)
        """The end of a route that stops at its last customer."""
        types = {vehicle.id: vehicle for vehicle in problem.vehicle_types}
        names = solution.vehicles or [problem.vehicle_types[0].id] * len(solution.routes)
        self.vehicles: list[Vehicle] = [types[name] for name in names]
        self.routes: list[Route] = [
            self.places(route) + [self.anywhere] * (not vehicle.end_nodes)
            for route, vehicle in zip(solution.routes, self.vehicles, strict=True)
        ]
        self.legs_from = lru_cache(TUNING.stored_rows)(self._legs_from)
        self._service = problem.service.tolist()
        opens, closes = (problem.windows - problem.departure).T.tolist()
        self._opens, self._closes = [*opens, 0.0], [*map(problem.stretch, closes), math.inf]
        self.lengths = [self._length(r, route) for r, route in enumerate(self.routes)]
        self.where: dict[int, tuple[int, int]] = {}
        """The route and the position of each customer."""
        self.restore(self.routes, self.lengths)

    def places(self, nodes: Iterable[Id]) -> list[int]:
        return [self.problem.index[node] for node in nodes]

    def leg(self, u: int, v: int) -> float:
        return self.legs_from(u)[v]

    def _legs_from(self, u: int) -> Sequence[float]:
        row = self.problem.legs[np.array([u]), np.arange(self.anywhere)]
        return np.append(row, 0.0).data

    def solution(self, change: Change | None = None) -> Solution:
        """The routes that are not empty, in the problem's ids, as they would be after `change`."""
        routes, nodes = dict(enumerate(self.routes)) | (change or {}), self.problem.nodes
        used = [r for r, route in routes.items() if len(route) > 2]
        return Solution(
            ([nodes[u] for u in routes[r] if u != self.anywhere] for r in used),
            [self.vehicles[r].id for r in used] if self.problem.fleet else None,
        )

    def make(self, change: Change, *, if_shorter: bool = True) -> bool:
        """Make `change` if it keeps to every rule. Return whether it was made."""
        lengths = {r: self._length(r, route) for r, route in change.items()}
        most = (1 - 1e-9) * sum(self.lengths[r] for r in change) if if_shorter else math.inf
        if not sum(lengths.values()) < most:
            return False
        if self.problem.rules and not check(self.problem, self.solution(change)).feasible:
            return False
        for r in change:
            for u in self.routes[r][1:-1]:
                del self.where[u]
        for r, route in change.items():
            self.routes[r], self.lengths[r] = route, lengths[r]
            self._locate(r)
        return True

    def restore(self, routes: list[Route], lengths: list[float]) -> None:
        self.routes, self.lengths, self.where = list(routes), list(lengths), {}
        for r in range(len(routes)):
            self._locate(r)

    def _locate(self, r: int) -> None:
        self.where.update((u, (r, p)) for p, u in enumerate(self.routes[r][1:-1], 1))

    def _length(self, r: int, route: Route) -> float:
        """The travel time of `route`, or infinity if vehicle `r` would be late.

        Several windows count as one here, from the first opening to the last closing.
        """
        if len(route) == 2:
            return 0.0
        vehicle, departure, length = self.vehicles[r], self.problem.departure, 0.0
        time = max(vehicle.leaves - departure, self._opens[route[0]])
        if time > self._closes[route[0]]:
            return math.inf
        for u, v in pairwise(route):
            leg = self.legs_from(u)[v]
            length, time = length + leg, max(time + (self._service[u] + leg), self._opens[v])
            if time > self._closes[v]:
                return math.inf
        return length if time <= self.problem.stretch(vehicle.budget - departure) else math.inf
