"""The small MIP that a heuristic hands to a solver: choose items that fit and do not clash."""

from collections.abc import Callable
from typing import NamedTuple

from .arrays import Floats, Ints


class Packing(NamedTuple):
    """Maximise the profit of items whose weights fit `capacity`, and that share no resource."""

    profit: Floats
    weight: Floats
    resources: Ints
    """A row for each item, of the resources that it takes. Negative numbers fill up a row."""
    capacity: float


Packer = Callable[[Packing, float], Ints]
"""Returns the items that it has chosen within so many seconds. They may overfill by a hair."""
