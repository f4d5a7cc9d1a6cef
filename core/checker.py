"""The checker. It reads the problem as given, and shares no code with any solver."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .errors import brief
from .problem import Problem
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

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(problem: Problem, solution: Plan) -> Verdict:
    """Check a `Solution`, or bare routes, against every rule of `problem`."""
    routes = [route for route in as_solution(solution).routes if route]
    strangers = [
        f"route {r} names node {brief(node)}, which does not exist"
        for r, route in enumerate(routes, 1)
        for node in route
        if node not in problem.index
    ]
    if strangers:
        return Verdict(0, (), (), tuple(strangers))

    violations: list[str] = []
    if len(routes) > problem.vehicles:
        violations.append(f"{len(routes)} routes are used, but at most {problem.vehicles} may be")
    durations, departure = [], problem.departure
    for r, route in enumerate(routes, 1):
        times = _service_starts(problem, route)
        taken = times[-1] + problem.service[problem.index[route[-1]]]
        durations.append(tidy(departure + taken))
        faults = [*_wrong_depots(problem, route), *_missed_windows(problem, route, times)]
        if taken > problem.stretch(problem.budget - departure):
            faults.append(f"takes {durations[-1]}, over the budget of {problem.budget}")
        violations += (f"route {r} {fault}" for fault in faults)

    visits = Counter(node for route in routes for node in customers(problem, route))
    violations += _wrong_visits(problem, visits)
    wins = any if problem.rule == "any" else all
    won = [c for c in problem.clusters if wins(node in visits for node in c.nodes)]
    profit = tidy(math.fsum(cluster.profit for cluster in won))
    return Verdict(profit, tuple(c.id for c in won), tuple(durations), tuple(violations))


def customers(problem: Problem, route: Sequence[Id]) -> Sequence[Id]:
    """Return `route` without its start and end."""
    return route[1:-1] if problem.end_nodes else route[1:]


def _service_starts(problem: Problem, route: Sequence[Id]) -> list[float]:
    """Return when each stop is served, counted from the earliest departure."""
    stops = np.array([problem.index[node] for node in route])
    opens = problem.windows[:, 0] - problem.departure
    times = [float(opens[stops[0]])]
    for (i, j), leg in zip(pairwise(stops), problem.legs[stops[:-1], stops[1:]], strict=True):
        times.append(float(max(opens[j], times[-1] + (problem.service[i] + leg))))
    return times


def _wrong_depots(problem: Problem, route: Sequence[Id]) -> Iterator[str]:
    if route[0] not in problem.start:
        yield f"leaves from {brief(route[0])}, which is not a start node"
    if problem.end_nodes and route[-1] not in problem.end_nodes:
        yield f"stops at {brief(route[-1])}, which is not an end node"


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
