"""Kernels cannot read the clock, so they run in batches."""

import time
from collections.abc import Iterator

BATCH_SECONDS = 0.02


class BatchSizer:
    """Learns how many iterations take `BATCH_SECONDS`. No result may depend on the batches."""

    def __init__(self) -> None:
        self._size = 1

    def batches(self, iterations: float, seconds: float) -> Iterator[int]:
        """Yield sizes that add up to `iterations`, or to fewer if `seconds` pass first."""
        now = time.perf_counter()
        deadline = now + seconds
        while iterations >= 1 and now < deadline:
            size, began = int(min(self._size, iterations)), now
            yield size
            iterations, now = iterations - size, time.perf_counter()
            fitting = size / max(now - began, 1e-6) * min(BATCH_SECONDS, seconds / 4)
            self._size = max(1, min(4 * self._size, int(fitting)))
