"""What the operators share: measures of sites, computed once, and scratch arrays."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...core.solving.graph.network import Network, between_sites
from ..kernels.ranking import Ranking, make_ranking


class Workspace(NamedTuple):
    nearest: Floats
    """The least time from one site to another."""
    mean: Floats
    """The mean time from one site to another, as in (20). Its diagonal is (24)."""
    longest: float
    """The paper's co_max: the longest time between two customers."""
    ranking: Ranking
    increase: Floats
    position: Ints
    """For each site and route, the cheapest insertion: what it adds, and where it goes."""
    clusters: Ranking
    needed: Bools
    """Under rule ``all``: the clusters to complete, and the sites of those that are won."""


def make_workspace(net: Network) -> Workspace:
    # A leg that is longer than the budget only means "no way", so its size must not count.
    time = np.minimum(net.time, net.limit)
    np.fill_diagonal(time, 0)
    sizes = np.diff(net.first)
    shape = (len(sizes), net.vehicles)
    return Workspace(
        nearest=between_sites(net, np.minimum, net.time),
        mean=between_sites(net, np.add, time) / np.outer(sizes, sizes),
        longest=float(time[1:, 1:].max(initial=0)) or 1.0,
        ranking=make_ranking(len(sizes)),
        increase=np.zeros(shape),
        position=np.zeros(shape, dtype=np.int64),
        clusters=make_ranking(len(net.profit)),
        needed=np.zeros(len(sizes), dtype=bool),
    )
