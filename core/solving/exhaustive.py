"""The best plan of a tiny problem, by trying them all. It shares nothing with the solvers."""

import math
from itertools import product
from typing import NamedTuple

from ..problem import Problem
from ..solution import Routes
from ..values import Id, tidy


class Way(NamedTuple):
    time: float
    """Counted from the earliest departure."""
    stops: tuple[int, ...]
    """Places in ``problem.nodes``."""


def best_plan(problem: Problem) -> tuple[float, Routes]:
    """Return the highest profit, and routes that collect it."""
    plans = all_plans(problem)
    best = max(plans, key=lambda seen: (worth(problem, seen), -seen.bit_count()))
    return tidy(worth(problem, best)), plans[best]


def all_plans(problem: Problem) -> dict[int, Routes]:
    """For each set of sites that the fleet can serve, given as bits, routes that serve it."""
    ways = quickest_routes(problem).items()
    routes = {seen: tuple(problem.nodes[i] for i in way.stops) for seen, way in ways if seen}
    plans: dict[int, Routes] = {0: ()}
    for _ in range(problem.vehicles):
        plans = {a | b: (*plans[a], routes[b]) for a in plans for b in routes if not a & b} | plans
    return plans


def sites(problem: Problem) -> list[tuple[Id, ...]]:
    """The groups of customers of which a plan visits one at most."""
    if problem.rule == "any":
        return [cluster.nodes for cluster in problem.clusters]
    return [(node,) for node in dict.fromkeys(n for c in problem.clusters for n in c.nodes)]


def worth(problem: Problem, seen: int) -> float:
    """The profit of visiting a set of sites, given as bits."""
    visited = {node for k, nodes in enumerate(sites(problem)) if seen >> k & 1 for node in nodes}
    return math.fsum(c.profit for c in problem.clusters if visited.issuperset(c.nodes))


def quickest_routes(problem: Problem) -> dict[int, Way]:
    """For each set of sites that one route can serve, the quickest such route."""
    at, travel, service = problem.index, problem.travel.tolist(), problem.service.tolist()
    opens, closes = (problem.windows - problem.departure).T.tolist()
    limit = problem.stretch(problem.budget - problem.departure)
    ends = [at[node] for node in problem.end_nodes]
    stops = [(1 << k, at[node]) for k, nodes in enumerate(sites(problem)) for node in nodes]

    def onward(way: Way, j: int) -> Way:
        i = way.stops[-1]
        time = max(opens[j], way.time + (service[i] + travel[i][j]))
        return Way(time if time <= problem.stretch(closes[j]) else math.inf, (*way.stops, j))

    routes = {0: Way(0.0, ())}
    layer = {(0, at[node]): Way(opens[at[node]], (at[node],)) for node in problem.start}
    while layer:
        longer: dict[tuple[int, int], Way] = {}
        for ((seen, _), way), (bit, j) in product(layer.items(), stops):
            if not seen & bit and (way := onward(way, j)).time <= limit:
                longer[seen | bit, j] = min(way, longer.get((seen | bit, j), way))
        for (seen, j), way in longer.items():
            open_route = way._replace(time=way.time + service[j])
            if (route := min((onward(way, e) for e in ends), default=open_route)).time <= limit:
                routes[seen] = min(route, routes.get(seen, route))
        layer = longer
    return routes
