"""Names for the kinds of array that the project passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]
"""Unsigned, which spares a kernel the test for a negative index."""
Bools = NDArray[np.bool_]
