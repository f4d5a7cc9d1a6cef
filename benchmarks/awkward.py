"""Seeded problems of 12 to 16 customers, with the numbers that solvers find hard."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from orienteer.core import Problem
from orienteer.core.solving.graph.preprocessing import preprocess

TRAVEL = ("euclidean", "asymmetric", "non-metric", "bunched")
TIMES = ("whole", "fractional", "tiny", "huge", "unix", "unix-fractional", "unix-open-start")
PROFITS = ("hundreds", "ties", "cents", "cents-beside-millions", "tiny", "huge")
DEPOTS = (([0], [0]), ([0], [1]), ([0, 1], [0, 1]), ([0], "anywhere"))
FIRST_CUSTOMER = 2
MOST_ARCS = 60


def awkward_problem(seed: int) -> Problem:
    """Draw a problem, and cut its budget until the weakest models can mostly finish it.

    The name lists the kinds of travel, time and profit that the seed has drawn.
    """
    budget = 5000.0
    while preprocess(problem := _drawn(seed, budget)).usable.sum() > MOST_ARCS and budget > 100:
        budget *= 0.95
    return problem


def _drawn(seed: int, budget: float) -> Problem:
    rng = np.random.default_rng(seed)
    travel_kind, time_kind, profit_kind = (str(rng.choice(k)) for k in (TRAVEL, TIMES, PROFITS))
    customers = list(range(FIRST_CUSTOMER, FIRST_CUSTOMER + rng.integers(12, 17)))
    rule, vehicles = str(rng.choice(["any", "any", "all"])), int(rng.choice([1, 1, 1, 1, 2, 2, 3]))
    members = _members(customers, rule, rng)
    start, end = DEPOTS[rng.integers(len(DEPOTS))]
    return Problem(
        name=f"{travel_kind} {time_kind} {profit_kind} {seed}",
        nodes=range(customers[-1] + 1),
        clusters=zip(
            range(len(members)), _profits(profit_kind, len(members), rng), members, strict=True
        ),
        start=start,
        end=end,
        rule=rule,
        vehicles=vehicles,
        **_times(time_kind, _travel(travel_kind, customers[-1] + 1, rng), budget, rng),
    )


def _members(customers: list[int], rule: str, rng: Generator) -> list[list[int]]:
    """Under rule all, some clusters also hold a customer of another."""
    parts = np.array_split(rng.permutation(customers), rng.integers(7, 12))
    shared = (rng.choice(customers, int(rule == "all" and rng.random() < 0.3)) for _ in parts)
    return [np.union1d(part, more).tolist() for part, more in zip(parts, shared, strict=True)]


def _profits(kind: str, count: int, rng: Generator) -> list[float]:
    cents = rng.integers(1, 100, count) / 100
    choices = {
        "hundreds": rng.integers(1, 100, count),
        "ties": rng.integers(1, 4, count),
        "cents": np.round(10_000 + cents, 2),
        "cents-beside-millions": np.where(cents < 0.5, cents, rng.integers(1, 9, count) * 1e8),
        "tiny": rng.random(count) * 1e-7,
        "huge": 10**9 + rng.integers(0, 20, count),
    }
    return choices[kind].tolist()


def _travel(kind: str, size: int, rng: Generator) -> np.ndarray:
    """Return legs of about 1,000."""
    if kind == "asymmetric":
        return rng.uniform(150, 1900, (size, size))
    if kind == "non-metric":
        half = np.triu(rng.choice([150, 500, 1200, 3000], (size, size)) + rng.random((size, size)))
        return half + half.T
    points = rng.uniform(0, 2000, (size, 2))
    if kind == "bunched":  # some nodes share their spot, and others nearly do
        points = points[rng.integers(0, 9, size)] + rng.choice([0, 0, 0.01, 60], (size, 1))
    return np.linalg.norm(points[:, None] - points, axis=2)


def _times(kind: str, travel: np.ndarray, budget: float, rng: Generator) -> dict[str, Any]:
    size, unix = len(travel), kind.startswith("unix")
    service = rng.uniform(0, 300, size) * (rng.random() < 0.5)
    service[:FIRST_CUSTOMER] = 0
    windows = np.tile([0, math.inf], (size, 1))
    if unix or rng.random() < 0.5:
        share = 0.9 if kind == "unix-open-start" else 0.75
        for node in np.flatnonzero(rng.random(size) < share):
            opens = rng.uniform(0, 0.7 * budget)
            if node >= FIRST_CUSTOMER:
                windows[node] = opens, opens + budget * rng.choice([0, 0.1, 0.3, 0.6])
    digits = 0 if kind in ("whole", "unix") else 3 if unix else 12
    unit = {"tiny": 10.0 ** -rng.integers(5, 9), "huge": 10.0 ** rng.integers(4, 10)}.get(kind, 1)
    parts = {"travel": travel, "service": service, "windows": windows, "budget": budget}
    parts = {key: np.round(value, digits) * unit for key, value in parts.items()}
    if unix:
        now = rng.choice([9e8, 1.7e9])
        moved = np.isfinite(parts["windows"][:, 1])
        moved[:FIRST_CUSTOMER] = kind != "unix-open-start"
        parts["windows"][moved] += now
        parts["budget"] += now
    return parts
