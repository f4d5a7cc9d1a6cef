"""Travel as the Held-Karp bound needs it: symmetric, metric and whole, and never overestimated."""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.solving.graph.network import Network

LONGEST = 2**18
"""The budget is scaled to just under this, so that a cost and a node's number fit in 32 bits."""


class Metric(NamedTuple):
    cost: np.ndarray
    """Whole numbers. A route that fits costs at most `limit`, and so does any part of its stops."""
    limit: int


def metric_of(net: Network) -> Metric:
    """Take the cheaper direction of each edge, round down, and close under shortest paths."""
    time = _balanced(np.minimum(net.time, 2 * net.limit))
    scale = LONGEST / (net.limit or 1) / 1.001
    if scale > 1:
        scale = math.floor(scale)  # whole times then lose nothing
    limit = math.floor(net.limit * scale + 1e-3)
    cost = np.floor(np.minimum(np.minimum(time, time.T) * scale + 1e-7, limit + 1))
    return Metric(shortest_paths(cost.astype(np.int32)), limit)


def shortest_paths(times: np.ndarray) -> np.ndarray:
    """The algorithm of Floyd and Warshall. Paths lead through customers, and not the depot."""
    times = times.copy()
    np.fill_diagonal(times, 0)
    for via in range(1, len(times)):
        np.minimum(times, times[:, via, None] + times[via], out=times)
    return times


def _balanced(time: Floats) -> Floats:
    """Move half of each service time to the arcs into its node. No route's length changes."""
    potential = (time - time.T).mean(axis=1) / 2
    balanced = time - potential[:, None] + potential
    return balanced if balanced.min() >= 0 else time
