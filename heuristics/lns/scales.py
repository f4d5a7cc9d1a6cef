"""Profits of very different sizes are searched for one scale after another, the largest first.

A chain's temperature and its price on time follow the mean profit, so a few huge profits would make
it blind to the small ones. At each further scale, profits count only up to a cap. The exception is
a cluster that the best plan wins, which keeps its whole profit so that chains hold on to it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.solving.graph.network import Network, Route
from .parameters import TUNING


class Scale(NamedTuple):
    net: Network
    """The network with the profits that chains see. None is above the true one."""
    mean_profit: float
    surplus: float
    """The mean of the capped profits, and all that the exceptions have above the cap."""
    start: list[Route]
    """The plan from which new chains start."""


def profit_caps(net: Network) -> list[float]:
    """Return the cap of each scale. Most problems have only the first, which is infinite."""
    profits, caps = net.profit[net.profit > 0], [math.inf]
    small = np.quantile(profits, TUNING.small_profits, method="lower") if len(profits) else 0
    while small and (mean := np.minimum(profits, caps[-1]).mean()) > TUNING.widest_scale * small:
        caps.append(float(profits[profits <= 2 * mean / TUNING.widest_scale].max()))
    return caps


def scale_at(net: Network, cap: float, best: list[Route]) -> Scale:
    capped = np.minimum(net.profit, cap)
    mean_profit = float(capped.sum()) / max(1, len(net.clusters)) or 1.0
    if cap == math.inf:
        return Scale(net, mean_profit, 0.0, [])
    profit, sizes = np.where(net.won(best), net.profit, capped), np.diff(net.table.first)
    worth = np.bincount(net.table.sites, np.repeat(profit / sizes, sizes), len(net.worth))
    seen = net._replace(worth=worth, table=net.table._replace(profit=profit))
    return Scale(seen, mean_profit, math.fsum(profit - capped), best)
