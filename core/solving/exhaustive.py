"""The best plan of a tiny problem, by trying them all. It shares nothing with the solvers."""

import math
from itertools import product
from typing import NamedTuple

from ..checker import check
from ..problem import Problem
from ..rules.fleet import STOPS, Vehicle, most_load
from ..solution import Routes
from ..values import Id, tidy


class Way(NamedTuple):
    time: float
    """Counted from the earliest departure."""
    stops: tuple[int, ...]
    """Places in ``problem.nodes``."""


def best_plan(problem: Problem) -> tuple[float, Routes]:
    """Return the highest profit and routes that collect it; minus infinity if there is no plan."""
    plans = all_plans(problem)
    if not plans:
        return -math.inf, ()
    best = max(plans, key=lambda seen: (worth(problem, seen), -seen.bit_count()))
    return tidy(worth(problem, best)), plans[best]


def all_plans(problem: Problem) -> dict[int, Routes]:
    """For each set of sites that a feasible plan serves, given as bits, such a plan."""
    plans: dict[int, Routes] = {0: ()}
    for vehicle in problem.vehicle_types:
        ways = quickest_routes(problem, vehicle).items()
        routes = {seen: tuple(problem.nodes[i] for i in way.stops) for seen, way in ways if seen}
        for _ in range(min(vehicle.count, len(problem.nodes))):
            more = {a | b: (*plans[a], routes[b]) for a in plans for b in routes if not a & b}
            plans = more | plans
    if not problem.rules:
        return plans
    return {seen: routes for seen, routes in plans.items() if check(problem, routes).feasible}


def sites(problem: Problem) -> list[tuple[Id, ...]]:
    """The groups of customers that can stand in for each other. Under rules, none can."""
    if problem.rule == "any" and not problem.rules:
        return [cluster.nodes for cluster in problem.clusters]
    return [(node,) for node in problem.customers]


def worth(problem: Problem, seen: int) -> float:
    """The profit of visiting a set of sites, given as bits."""
    visited = {node for k, nodes in enumerate(sites(problem)) if seen >> k & 1 for node in nodes}
    wins = any if problem.rule == "any" else all
    return math.fsum(c.profit for c in problem.clusters if wins(n in visited for n in c.nodes))


def quickest_routes(problem: Problem, vehicle: Vehicle | None = None) -> dict[int, Way]:
    """For each set of sites that one route of `vehicle` can serve, the quickest such route."""
    vehicle, zero = vehicle or problem.vehicle_types[0], problem.departure
    at, travel, service = problem.index, problem.travel.tolist(), problem.service.tolist()
    windows = [
        [
            (opens - zero, problem.stretch(closes - zero))
            for opens, closes in problem.windows_of(node)
        ]
        for node in problem.nodes
    ]
    limit, ends = problem.stretch(vehicle.budget - zero), [at[node] for node in vehicle.end_nodes]
    stops = [
        (1 << k, at[node])
        for k, nodes in enumerate(sites(problem))
        for node in nodes
        if node not in vehicle.excludes
    ]

    def served(arrival: float, j: int) -> float:
        return min((max(a, arrival) for a, b in windows[j] if arrival <= b), default=math.inf)

    def onward(way: Way, j: int) -> Way:
        i = way.stops[-1]
        return Way(served(way.time + (service[i] + travel[i][j]), j), (*way.stops, j))

    routes = {0: Way(0.0, ())}
    layer = {(0, at[n]): Way(served(vehicle.leaves - zero, at[n]), (at[n],)) for n in vehicle.start}
    while layer:
        longer: dict[tuple[int, int], Way] = {}
        for ((seen, _), way), (bit, j) in product(layer.items(), stops):
            if not seen & bit and (way := onward(way, j)).time <= limit:
                longer[seen | bit, j] = min(way, longer.get((seen | bit, j), way))
        layer = {key: way for key, way in longer.items() if _can_carry(problem, vehicle, way)}
        for (seen, j), way in layer.items():
            open_route = way._replace(time=way.time + service[j])
            if (route := min((onward(way, e) for e in ends), default=open_route)).time <= limit:
                routes[seen] = min(route, routes.get(seen, route))
    return routes


def _can_carry(problem: Problem, vehicle: Vehicle, way: Way) -> bool:
    def load(name: str) -> float:
        amounts = problem.demand.get(name, [name == STOPS] * len(problem.nodes))
        return math.fsum(amounts[i] for i in way.stops[1:])

    return all(load(name) <= most_load(most) for name, most in vehicle.capacity.items())
