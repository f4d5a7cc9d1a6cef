"""Travel times that are measured when asked for, so that a large problem need not hold them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import Floats

BLOCK = 2**17
"""About how many entries of a matrix are worked on at once."""


@dataclass(frozen=True, eq=False)
class Measured:
    """Stands in for the matrix of a rule's distances between points."""

    rule: Callable[[Floats, Floats], Floats]
    """Takes two arrays of points, with the coordinates along the first axis."""
    points: Floats

    def __getitem__(self, places: tuple[Any, Any]) -> Floats:
        """Look up two arrays of places that have equally many axes, as NumPy would."""
        origins, destinations = places
        times = self.rule(self.points.T[:, origins], self.points.T[:, destinations])
        return np.where(origins == destinations, 0.0, times)

    def matrix(self) -> Floats:
        return square(self, np.arange(len(self.points)))


def square(travel: Floats | Measured, places: Any) -> Floats:
    """Return the matrix between `places`, with no other array of its size."""
    matrix = np.empty((len(places), len(places)))
    with np.errstate(all="ignore"):  # Problem refuses what overflows
        for rows in row_blocks(len(places)):
            matrix[rows] = travel[places[rows, None], places[None, :]]
    return matrix


def same_travel(a: Floats | Measured, b: Floats | Measured, size: int) -> bool:
    places = np.arange(size)
    blocks = ((places[rows, None], places[None, :]) for rows in row_blocks(size))
    with np.errstate(all="ignore"):
        return all(np.array_equal(a[block], b[block]) for block in blocks)


def row_blocks(size: int) -> Iterator[slice]:
    """Cut the rows of a square matrix into blocks."""
    step = max(1, BLOCK // max(size, 1))
    return (slice(row, min(row + step, size)) for row in range(0, size, step))
