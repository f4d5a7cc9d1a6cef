"""Travel times that are measured when asked for, so that a large problem need not hold them."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from .arrays import Floats

BLOCK = 2**16
"""About how many entries of a matrix are worked on at once."""
TILE = 128


@dataclass(frozen=True, eq=False)
class Measured:
    """Stands in for the matrix of a rule's distances between points."""

    rule: Callable[[Floats, Floats], Floats]
    """Takes two arrays of points, with the coordinates along the first axis."""
    points: Floats

    def __getitem__(self, places: tuple[Any, Any]) -> Floats:
        """Look up two arrays of places that have equally many axes, as NumPy would."""
        origins, destinations = places
        times = self.rule(*(self.points.T.take(at, axis=1) for at in places))
        times[origins == destinations] = 0.0
        return times

    def matrix(self) -> Floats:
        return square(self, np.arange(len(self.points)))


def square(travel: Floats | Measured, places: Any) -> Floats:
    """Return the matrix between `places`, with no other array of its size."""
    matrix = np.empty((len(places), len(places)))
    with np.errstate(all="ignore"):  # Problem refuses what overflows
        for rows in row_blocks(len(places)):
            matrix[rows] = travel[places[rows, None], places[None, :]]
    return matrix


@contextmanager
def transposed(matrix: Floats) -> Iterator[Floats]:
    """Turn a square matrix over in place, and back. Rows are far quicker to read than columns."""
    tiles = [slice(at, at + TILE) for at in range(0, len(matrix), TILE)]

    def turn() -> None:
        for a, b in combinations_with_replacement(tiles, 2):
            matrix[a, b], matrix[b, a] = matrix[b, a].T.copy(), matrix[a, b].T.copy()

    turn()
    yield matrix
    turn()


def same_travel(a: Floats | Measured, b: Floats | Measured, size: int) -> bool:
    """Whether all travel times are equal. The same rule on the same points needs no measuring."""
    if (
        isinstance(a, Measured)
        and isinstance(b, Measured)
        and a.rule == b.rule
        and np.array_equal(a.points, b.points)
    ):
        return True
    places = np.arange(size)
    blocks = ((places[rows, None], places[None, :]) for rows in row_blocks(size))
    with np.errstate(all="ignore"):
        return all(np.array_equal(a[block], b[block]) for block in blocks)


def row_blocks(size: int) -> Iterator[slice]:
    """Cut the rows of a square matrix into blocks."""
    step = max(1, BLOCK // max(size, 1))
    return (slice(row, min(row + step, size)) for row in range(0, size, step))


def with_infinity(travel: Any) -> Any:
    """NumPy would read None as NaN, which is no way to say that a road is missing."""
    if isinstance(travel, np.ndarray) and travel.dtype != object:
        return travel
    try:
        if np.isnan(np.array(travel, dtype=np.float64)).any():
            cells = np.array(travel, dtype=object)
            return np.where(np.equal(cells, np.array(None)), math.inf, cells)
    except (TypeError, ValueError, OverflowError):
        pass  # the caller says what is wrong
    return travel
