"""Rules that turn coordinates into travel times. The upper-case ones are TSPLIB's.

A rule takes two arrays of points, with the coordinates along the first axis.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError, unknown
from ..core.travel import Measured

EARTH_RADIUS_KM = 6371.0088
ON_EARTH = "matrix between longitudes and latitudes"
NO_ROAD = 1e12
"""The travel time between places that no path joins."""
MOST_STORED = 2000
"""Up to this many nodes, a problem holds its matrix."""


def _offsets(a: Floats, b: Floats) -> Floats:
    return np.abs(a - b)


def _squared(a: Floats, b: Floats) -> Floats:
    return reduce(np.add, (np.square(x - y) for x, y in zip(a, b, strict=True)))


def _euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(_squared(a, b))


def _nearest(values: Floats) -> Floats:
    """Round halves up, as TSPLIB does. `np.round` would round them to even."""
    return np.floor(values + 0.5)


def _geo(a: Floats, b: Floats) -> Floats:
    """Kilometres between points in degrees.minutes, with TSPLIB's own constants."""

    def radians(values: Floats) -> Floats:
        degrees = np.trunc(values)
        return 3.141592 * (degrees + 5 * (values - degrees) / 3) / 180

    (lat1, lon1), (lat2, lon2) = radians(a), radians(b)
    q1, q2, q3 = np.cos(lon1 - lon2), np.cos(lat1 - lat2), np.cos(lat1 + lat2)
    cosine = np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)
    return np.floor(6378.388 * np.arccos(cosine) + 1)


def _haversine(a: Floats, b: Floats) -> Floats:
    """Kilometres between points given as longitude and latitude in degrees."""
    (lon1, lat1), (lon2, lat2) = np.radians(a), np.radians(b)
    along = np.cos(lat1) * np.cos(lat2) * np.sin((lon1 - lon2) / 2) ** 2
    chord = np.sqrt(np.sin((lat1 - lat2) / 2) ** 2 + along)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord, 1))


def _floored(scale: int) -> Callable[[Floats, Floats], Floats]:
    """Round down to a multiple of 1 / `scale`, forgiving the noise of binary fractions."""
    return lambda a, b: np.floor(_euclidean(a, b) * scale + 1e-9) / scale


RULES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "euclidean": _euclidean,
    "euclidean-floor-1": _floored(10),
    "euclidean-floor-2": _floored(100),
    "haversine": _haversine,
    "ATT": lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10)),
    "CEIL_2D": lambda a, b: np.ceil(_euclidean(a, b)),
    "GEO": _geo,
    **dict.fromkeys(["EUC_2D", "EUC_3D"], lambda a, b: _nearest(_euclidean(a, b))),
    **dict.fromkeys(["MAN_2D", "MAN_3D"], lambda a, b: _nearest(_offsets(a, b).sum(axis=0))),
    **dict.fromkeys(["MAX_2D", "MAX_3D"], lambda a, b: _nearest(_offsets(a, b).max(axis=0))),
}


@dataclass(frozen=True)
class Rule:
    """One of `RULES` by its name, so that it can be compared and pickled."""

    name: str
    speed: float | None = None
    """The distance covered in an hour. With it, travel is in minutes."""

    def __call__(self, a: Floats, b: Floats) -> Floats:
        distance = RULES[self.name](a, b)
        return distance * (60 / self.speed) if self.speed else distance


def rule_named(name: object) -> str:
    """Return the key in `RULES` that `name` means, in whatever letter case."""
    for rule in RULES:
        if str(name).strip().lower() == rule.lower():
            return rule
    raise InputError(unknown("distance rule", name, RULES), place=("distance",))


def axes(rule: str) -> tuple[str, ...]:
    """Return the names of the coordinates that `rule` reads, in their order."""
    if is_on_earth(rule):
        return ("lon", "lat")
    return ("x", "y", "z") if rule.endswith("_3D") else ("x", "y")


def is_on_earth(distance: str) -> bool:
    """Whether a problem with this `distance` has longitudes and latitudes as its coordinates."""
    return distance.startswith("haversine") or distance == ON_EARTH


def measured(rule: str, points: Floats, speed: float | None = None) -> dict[str, Any]:
    """Return the arguments of `Problem` for travel by `rule`: in minutes, at a `speed` per hour."""
    travel = travel_between(rule, points, speed)
    distance = f"{rule}, in minutes at {speed:g} an hour" if speed else rule
    return {"travel": travel, "coordinates": points, "distance": distance}


def travel_between(rule: str, points: Floats, speed: float | None = None) -> Floats | Measured:
    """Return the travel times between all `points`: a matrix, unless they are many.

    Coordinates that might overflow always give a matrix, which `Problem` then checks.
    """
    travel = Measured(Rule(rule, speed), points)
    tame = bool((np.abs(points) < 1e100).all())
    return travel if tame and len(points) > MOST_STORED else travel.matrix()
