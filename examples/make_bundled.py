"""Generate the bundled examples, and show how to build a `Problem` in Python.

python examples/make_bundled.py instances/examples
"""

import sys
from pathlib import Path

import numpy as np

from orienteer.core import Problem, Vehicle, win
from orienteer.instances import from_coordinates, write


def distances(points: np.ndarray) -> np.ndarray:
    return np.sqrt(np.square(points[:, None] - points).sum(axis=2))


def tiny() -> Problem:
    """Five shops of three chains: small enough to solve on paper."""
    places = {
        "depot": (0, 0),
        "a1": (3, 4),
        "a2": (9, 9),
        "b1": (3, 0),
        "b2": (-8, 6),
        "c1": (0, -5),
    }
    points = np.array(list(places.values()))
    return Problem(
        name="tiny",
        nodes=list(places),
        coordinates=points,
        travel=distances(points),
        distance="euclidean",
        clusters=[("a", 10, ["a1", "a2"]), ("b", 4, ["b1", "b2"]), ("c", 12, ["c1"])],
        start=["depot"],
        end=["depot"],
        budget=12,
    )


def classroom() -> Problem:
    """Six pairs of places, laid out so that each formulation has another LP bound."""
    pairs = {
        "A": (4, (52, 4), (60, 10)),
        "B": (5, (9, 36), (9, 46)),
        "C": (9, (40, 38), (40, 48)),
        "D": (8, (35, 18), (39, 28)),
        "E": (8, (6, 4), (10, 14)),
        "F": (8, (24, 0), (22, 10)),
    }
    members = {k: [f"{k.lower()}1", f"{k.lower()}2"] for k in pairs}
    places = {node: pairs[k][at] for k in pairs for at, node in enumerate(members[k], 1)}
    return from_coordinates(
        {"depot": (30, 30), **places},
        clusters=members,
        profits={k: pair[0] for k, pair in pairs.items()},
        start="depot",
        budget=80,
        distance="CEIL_2D",
        name="classroom",
    )


def clustered(name: str, seed: int, *, clusters: int, spread: int, budget: int) -> Problem:
    """Clusters of three nodes, each within `spread` of its centre, around a central depot."""
    rng = np.random.default_rng(seed)
    centres = rng.integers(0, 100, (clusters, 1, 2))
    members = centres + rng.integers(-spread, spread + 1, (clusters, 3, 2))
    points = np.vstack([[50, 50], members.reshape(-1, 2)])
    return Problem(
        name=name,
        nodes=range(len(points)),
        coordinates=points,
        travel=np.ceil(distances(points)),
        distance="CEIL_2D",
        clusters=[
            (k + 1, rng.integers(5, 50), range(3 * k + 1, 3 * k + 4)) for k in range(clusters)
        ],
        start=[0],
        end=[0],
        budget=budget,
    )


def hills() -> Problem:
    """Climbing costs extra, so times are asymmetric. Walks may end anywhere."""
    flat = clustered("hills", 3, clusters=9, spread=15, budget=110)
    assert flat.coordinates is not None
    height = flat.coordinates[:, 1]
    climb = np.maximum(0, height - height[:, None])
    return flat.replace(travel=flat.travel + climb / 2, distance="matrix", end="anywhere")


def districts() -> Problem:
    """Rule ``all``: a district pays once all of it is served, and shares a node with the next."""
    base = clustered("districts", 4, clusters=7, spread=12, budget=150)
    clusters = [(k, profit, [*nodes, nodes[-1] % 21 + 1]) for k, profit, nodes in base.clusters]
    return base.replace(rule="all", clusters=clusters, vehicles=2)


def appointments() -> Problem:
    """Each visit takes 5, and must begin within a window of 40."""
    base = clustered("appointments", 5, clusters=12, spread=20, budget=200)
    opens = np.random.default_rng(5).integers(0, 16, len(base.nodes) - 1) * 10
    windows = [(0, np.inf), *((time, time + 40) for time in opens)]
    return base.replace(service=[0] + [5] * len(opens), windows=windows, vehicles=2, budget=180)


def trip() -> Problem:
    """Three days and two hotels, on a clock in minutes from the first midnight."""
    sights = {
        "castle": (30, 70, 9),
        "museum": (15, 35, 8),
        "market": (35, 25, 5),
        "abbey": (70, 80, 6),
        "vineyard": (95, 45, 7),
        "caves": (120, 100, 8),
        "lake": (160, 85, 6),
        "spa": (140, 30, 7),
        "lighthouse": (195, 20, 9),
        "falls": (75, 135, 7),
        "gallery": (0, 60, 4),
    }
    depots = {"airport": (0, 0), "city hotel": (20, 50), "lake hotel": (150, 65)}
    days = 0, 1440, 2880
    problem = from_coordinates(
        depots | {name: sight[:2] for name, sight in sights.items()},
        profits={name: sight[2] for name, sight in sights.items()},
        service=dict.fromkeys(sights, 90),
        windows={
            "museum": [(day + 600, day + 900) for day in days[1:]],
            "market": [(day + 480, day + 720) for day in days],
        },
        start="airport",
        budget=4320,
        distance="CEIL_2D",
        name="trip",
    )
    fleet = [
        Vehicle("friday", "airport", "city hotel", leaves=840, budget=1140),
        Vehicle("saturday", "city hotel", "lake hotel", leaves=1980, budget=2520),
        Vehicle("sunday", "lake hotel", "airport", leaves=3420, budget=3900, capacity={"stops": 2}),
    ]
    return problem.replace(fleet=fleet).subject_to(
        {"see the falls": win("falls") == 1, "spa or lake": win("spa") + win("lake") <= 1}
    )


if __name__ == "__main__":
    for problem in (
        tiny(),
        classroom(),
        clustered("villages", 1, clusters=10, spread=8, budget=170),
        clustered("chains", 2, clusters=14, spread=30, budget=80).replace(vehicles=2),
        hills(),
        districts(),
        appointments(),
        trip(),
    ):
        write(problem, Path(sys.argv[1], f"{problem.name}.json"))
