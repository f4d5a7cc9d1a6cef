"""The kinds of array that the project passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]
"""Unsigned, which spares a kernel the test for a negative index."""
Bools = NDArray[np.bool_]
Links = NDArray[np.int32]
"""Places in another array."""
Masks = NDArray[np.uint64]
"""Sets, as bits in one or more words."""
Paths = NDArray[np.int32]
"""Routes, one to a row, filled up with zeros."""


def distinct(keys: np.ndarray) -> np.ndarray:
    """Return the places of the rows that differ from all before them, in order."""
    rows = np.ascontiguousarray(keys).view(f"V{keys.itemsize * keys.shape[1]}")
    return np.sort(np.unique(rows.ravel(), return_index=True)[1])
