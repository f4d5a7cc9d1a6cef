"""What the operators share: measures of clusters, computed once, and scratch arrays."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.network import Network, between_clusters
from .ranking import Ranking, make_ranking


class Workspace(NamedTuple):
    nearest: Floats
    """The least time from one cluster to another."""
    mean: Floats
    """The mean time from one cluster to another, as in (20). Its diagonal is (24)."""
    longest: float
    """The paper's co_max: the longest time between two customers."""
    ranking: Ranking
    increase: Floats
    position: Ints
    """For each cluster and route, the cheapest insertion: what it adds, and where it goes."""


def make_workspace(net: Network) -> Workspace:
    # A leg that is longer than the budget only means "no way", so its size must not count.
    time = np.minimum(net.time, net.limit)
    np.fill_diagonal(time, 0)
    sizes = np.diff(net.first)
    shape = (len(sizes), net.vehicles)
    return Workspace(
        nearest=between_clusters(net, np.minimum, net.time),
        mean=between_clusters(net, np.add, time) / np.outer(sizes, sizes),
        longest=float(time[1:, 1:].max(initial=0)) or 1.0,
        ranking=make_ranking(len(sizes)),
        increase=np.zeros(shape),
        position=np.zeros(shape, dtype=np.int64),
    )
