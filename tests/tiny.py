"""Seeded tiny problems with awkward travel, and their optima by exhaustive search."""

import math
from functools import cache

import numpy as np

from orienteer.core import Problem, Vehicle, visit, win
from orienteer.core.solving.exhaustive import best_plan, quickest_routes, worth

TRAVEL = ["metric", "rounded", "asymmetric", "non-metric", "fractional", "zeros", "tenths"]
VARIANTS = [("any", False), ("any", True), ("all", False), ("all", True)]
"""Each rule, without and with windows."""


def travel_matrix(kind, n, rng):
    points = rng.uniform(0, 20, (n, 2))
    metric = np.linalg.norm(points[:, None] - points, axis=2)
    if kind == "metric":
        return metric
    if kind == "rounded":
        return np.round(metric / 3)
    if kind == "asymmetric":
        return rng.integers(1, 20, (n, n)).astype(float)
    if kind == "non-metric":
        half = rng.choice([0.5, 1, 2, 15, 40], (n, n))
        return np.triu(half) + np.triu(half).T
    if kind == "fractional":
        return rng.uniform(0, 1, (n, n)) ** 2 * 10.0 ** rng.integers(-4, 10)
    if kind == "zeros":
        return rng.integers(1, 12, (n, n)) * (rng.random((n, n)) < 0.7)
    return rng.integers(0, 12, (n, n)) / 10  # sums that meet the budget only up to rounding


def random_problem(seed, clusters=None):
    """Every part varies with the seed: travel, depots, fleet, profits, service and ids."""
    rng = np.random.default_rng(seed)
    kind = TRAVEL[seed % len(TRAVEL)]
    sizes = rng.integers(1, 3, clusters or rng.integers(4, 8))
    depots = ["s1", "s2", "e1", "e2"]
    members = [[f"{k}.{i}" for i in range(size)] for k, size in enumerate(sizes)]
    customers = [node for nodes in members for node in nodes]
    nodes = rng.permutation([*depots, "unused", *customers]).tolist()
    travel = travel_matrix(kind, len(nodes), rng)
    start, end = [
        (["s1"], ["s1"]),
        (["s1"], ["e1"]),
        (["s1", "s2"], ["e1", "e2", "s2"]),
        (["s1"], "anywhere"),
    ][rng.integers(4)]
    profits = [
        rng.integers(0, 10, len(sizes)),
        rng.integers(20, 100, len(sizes)) * 5,
        rng.uniform(0, 1, len(sizes)) * 10.0 ** rng.integers(-7, 7),
        rng.integers(0, 30, len(sizes)) / 10,
        rng.choice([1, 2, 429_496_729, 429_496_730], len(sizes)),
    ][rng.integers(5)]
    leg, vehicles = float(np.median(travel)), int(rng.choice([1, 1, 1, 2, 2, 3]))
    budget = leg * rng.uniform(0.6, 1 + 1.2 / vehicles) * (1.5 if kind in TRAVEL[:2] else 0.7)
    if kind not in ("metric", "fractional"):
        budget = round(budget, 1 if kind == "tenths" else 0)
    busy = rng.random() < 0.2
    problem = Problem(
        name=f"{kind}-{seed}",
        nodes=nodes,
        travel=travel,
        clusters=zip(range(len(sizes)), profits, members, strict=True),
        start=start,
        end=end,
        budget=budget,
        vehicles=vehicles,
        service=[busy * (node in customers) * leg * rng.integers(3) / 4 for node in nodes],
    )
    if rng.random() < 0.4:  # the richest route then fits exactly, or misses by a hair
        durations = quickest_routes(problem)
        richest = max(durations, key=lambda seen: worth(problem, seen))
        return problem.replace(budget=durations[richest].time * (1 - rng.choice([0, 3e-9, 1e-7])))
    return problem


def with_overlaps(problem, rng):
    """The same customers under rule all, in clusters of one to three that overlap."""
    customers = [cluster.nodes[0] for cluster in problem.clusters]
    members = (rng.choice(customers, rng.integers(1, 4), replace=False) for _ in customers)
    clusters = [
        (c.id, c.profit, nodes.tolist()) for c, nodes in zip(problem.clusters, members, strict=True)
    ]
    return problem.replace(
        rule="all", clusters=clusters, budget=problem.budget * rng.choice([1, 1.5, 2])
    )


def with_windows(problem, rng):
    """Windows of all widths at customers and sometimes at depots, often met with nothing spare."""
    budget, windows = problem.budget * 1.5, []
    digits = {"metric": 9, "fractional": 15, "tenths": 1}.get(problem.name.rpartition("-")[0], 0)
    for node in problem.nodes:
        opens, width = (
            budget * rng.choice([0, 0.7 * rng.random()]),
            budget * rng.choice([0, 0.2, 0.5, 1]),
        )
        if node in (*problem.start, *problem.end_nodes):
            opens, width = (opens / 3, budget * 0.8) if rng.random() < 0.3 else (0, math.inf)
        windows.append((round(opens, digits), round(opens + width, digits)))
    return problem.replace(budget=round(budget, digits), windows=windows)


def variant_problem(seed, rule, windows, clusters=None):
    rng = np.random.default_rng([seed, 1])
    problem = random_problem(seed, clusters or 4 + seed % 3 + (rule == "all"))
    problem = with_overlaps(problem, rng) if rule == "all" else problem
    return with_windows(problem, rng) if windows else problem


def ruled_problem(seed, *, one_vehicle=False):
    """A seeded mix of constraints, a fleet with loads, split windows and missing roads."""
    rng = np.random.default_rng([seed, 2])
    problem = variant_problem(seed, *VARIANTS[seed % 4], clusters=4 + seed % 3)
    problem = problem.replace(vehicles=1) if one_vehicle else problem
    if rng.random() < 0.4:
        closed = rng.random(problem.travel.shape) < rng.choice([0.1, 0.4])
        problem = problem.replace(travel=np.where(closed, math.inf, problem.travel))
    if rng.random() < 0.5:
        problem = problem.replace(windows=[_split(problem, node, rng) for node in problem.nodes])
    if rng.random() < 0.7:
        problem = _with_fleet(problem, rng, 1 if one_vehicle else rng.integers(1, 4))
    return problem.subject_to(_constraint(problem, rng) for _ in range(rng.integers(4)))


def _split(problem, node, rng):
    if rng.random() < (0.5 if node in problem.customers else 0.85):
        return problem.windows_of(node)
    moments = np.sort(rng.integers(0, 11, 2 * rng.integers(2, 4))) * problem.budget / 10
    return moments.reshape(-1, 2).tolist()


def _with_fleet(problem, rng, types):
    routes = [
        ("s1", "s1"),
        ("s1", "e1"),
        ("s2", "e2"),
        (["s1", "s2"], ["e1", "s2"]),
        ("s2", "anywhere"),
    ]
    unit, customers, fleet = rng.choice([1, 0.1, 1e7 / 3]), problem.customers, []
    for t in range(types):
        leaves = problem.budget * rng.choice([0, 0, 0.25])
        capacity = {"kg": rng.integers(9) * unit, "stops": rng.integers(1, 4)}
        fleet.append(
            Vehicle(
                f"type {t}",
                *routes[rng.integers(len(routes))],
                budget=leaves + problem.budget * rng.choice([0.75, 1, 1.5]),
                count=min(problem.vehicles, rng.integers(1, 3)),
                leaves=leaves,
                capacity={name: most for name, most in capacity.items() if rng.random() < 0.5},
                excludes=[node for node in customers if rng.random() < 0.1],
            )
        )
    return problem.replace(
        fleet=fleet, demand={"kg": {n: rng.integers(5) * unit for n in customers}}
    )


def _constraint(problem, rng):
    terms = [*(win(cluster.id) for cluster in problem.clusters), *map(visit, problem.customers)]
    a, b, c, d = (terms[at] for at in rng.choice(len(terms), 4, replace=False))
    weights = rng.integers(-3, 6, 4) * rng.choice([1, 0.1, math.pi * 1e6])
    mixed = sum(w * term for w, term in zip(weights, (a, b, c, d), strict=True))
    choices = [a == 1, a == 0, a + b <= 1, a <= b, a == b, a + b + c + d >= 2, a + b + c == 1]
    choices += mixed <= weights[:2].sum(), mixed >= weights[0], mixed == weights[1]
    return choices[rng.integers(len(choices))]


@cache
def optimum(problem):
    return best_plan(problem)[0]


def on_plane(points, clusters, budget, **more):
    """A problem with Euclidean travel from and to node 0; `clusters` are (profit, nodes)."""
    points = np.array(points, dtype=float)
    return Problem(
        **{
            "nodes": range(len(points)),
            "travel": np.linalg.norm(points[:, None] - points, axis=2),
            "clusters": [(k, profit, nodes) for k, (profit, nodes) in enumerate(clusters)],
            "start": [0],
            "end": [0],
            "budget": budget,
        }
        | more
    )


def on_legs(legs, profits, budget, **more):
    """A problem from "start" to "end" in which only the given one-way `legs` are usable."""
    nodes = ["start", "end", *profits]
    travel = np.full((len(nodes), len(nodes)), 10.0 * budget + 10)
    for (a, b), time in legs.items():
        travel[nodes.index(a), nodes.index(b)] = time
    clusters = [(node, profit, [node]) for node, profit in profits.items()]
    parts = {"nodes": nodes, "travel": travel, "clusters": clusters, "budget": budget}
    return Problem(**parts, start=["start"], end=["end"], **more)


def scattered(clusters, size, budget, seed=0, **more):
    """`clusters` clusters of `size` nodes each, strewn over a square of side 100."""
    rng = np.random.default_rng(seed)
    members = [range(1 + k * size, 1 + (k + 1) * size) for k in range(clusters)]
    points = [(50, 50), *rng.uniform(0, 100, (clusters * size, 2))]
    return on_plane(
        points, zip(rng.integers(1, 100, clusters), members, strict=True), budget, **more
    )


def all_routes(net, route=(), time=0.0):
    """Every route that fits and repeats no site, whatever preprocessing says of its arcs."""
    if route and net.fits(route):
        yield route
    for j in range(1, len(net.site)):
        arrival = time + net.time[route[-1] if route else 0, j]
        if arrival <= net.limit and net.site[j] not in net.site[list(route)]:
            yield from all_routes(net, (*route, j), arrival)
