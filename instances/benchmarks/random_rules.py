"""Constraints, vehicle types, loads, split windows and closed roads for a random problem."""

import math

import numpy as np
from numpy.random import Generator

from ...core import InputError, Problem, Vehicle, win
from ...core.values import as_amount, as_count


def with_constraints(problem: Problem, rng: Generator, required: int, exclusive: int) -> Problem:
    """Require some of the nearer clusters, and pair the richest of the others, so pairs matter."""
    required = as_count(required, "the number of required clusters", least=0)
    exclusive = as_count(exclusive, "the number of exclusive pairs", least=0)
    if (needed := required + 2 * exclusive) > len(problem.clusters):
        cause = (
            f"{required} required clusters and {exclusive} exclusive pairs take {needed} clusters"
        )
        raise InputError(f"{cause}, but there are {len(problem.clusters)}")
    if not needed:
        return problem
    away = problem.legs[np.zeros(len(problem.clusters), int), _first_members(problem)]
    order, nearer = np.argsort(away, kind="stable"), max(required, len(away) // 2)
    clusters = [problem.clusters[k] for k in (*rng.permutation(order[:nearer]), *order[nearer:])]
    richest = [c.id for c in sorted(clusters[required:], key=lambda c: -c.profit)][: 2 * exclusive]
    pairs = zip(richest[::2], richest[1::2], strict=True)
    return problem.subject_to(
        {f"must win {c.id}": win(c.id) == 1 for c in clusters[:required]},
        {f"{a} or {b}": win(a) + win(b) <= 1 for a, b in pairs},
    )


def _first_members(problem: Problem) -> np.ndarray:
    return np.array([problem.index[cluster.nodes[0]] for cluster in problem.clusters])


def with_fleet(problem: Problem, rng: Generator, depots: list[int], load: bool) -> Problem:
    """Deal the vehicles out to a type for each depot. Each further type has a shorter day.

    With `load`, the fleet can carry about 45% of what winning every cluster takes.
    """
    customers, types = problem.customers, len(depots)
    demand = dict(zip(customers, rng.integers(1, 10, len(customers)).tolist(), strict=True))
    visits = len(customers if problem.rule == "all" else problem.clusters)
    capacity = {"kg": max(9, math.ceil(0.45 * 5 * visits / problem.vehicles))} if load else {}
    fleet = [
        Vehicle(
            f"type {t + 1}",
            start=depot,
            end=depot,
            budget=problem.budget,
            count=len(range(t, problem.vehicles, types)),
            leaves=math.floor(0.3 * problem.budget * t / types),
            capacity=capacity,
            excludes=[node for node in customers if t and rng.random() < 0.1],
        )
        for t, depot in enumerate(depots)
    ]
    return problem.replace(fleet=fleet, demand={"kg": demand} if load else None)


def with_split_windows(problem: Problem) -> Problem:
    """Close each customer for the middle fifth of its window."""
    windows = [problem.windows_of(node) for node in problem.nodes]
    for i in map(problem.index.__getitem__, problem.customers):
        ((opens, closes),) = windows[i]
        closes = min(closes, problem.budget)
        part = math.floor(0.4 * (closes - opens))
        windows[i] = (opens, opens + part), (closes - part, closes)
    return problem.replace(windows=windows)


def with_closed_roads(problem: Problem, rng: Generator, share: float) -> Problem:
    if as_amount(share, "the share of closed roads") >= 1:
        raise InputError(f"the share of closed roads must be under 1, not {share}")
    closed = np.triu(rng.random(problem.travel.shape) < share, 1)
    travel = np.where(closed | closed.T, math.inf, problem.travel)
    return problem.replace(travel=travel, distance="matrix")
