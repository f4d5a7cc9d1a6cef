"""The allowed arcs as lists, forward or reversed. Reversed, time counts back from the budget."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.solving.graph.network import ROUNDING, Network


class Graph(NamedTuple):
    first: Ints
    """The arcs from node i to customers are ``first[i] : first[i + 1]``, the shortest first."""
    tail: Ints
    head: Ints
    time: Floats
    gain: Floats
    closing: Floats
    """The time from each node to the depot, or infinity."""
    earliest: Floats
    latest: Floats
    horizon: float
    """The budget, stretched so that no order of summing loses a route that fits."""

    def into(self, lane: int, lanes: int) -> "Graph":
        """Keep only the arcs to the nodes of one lane."""
        if lanes == 1:
            return self
        arcs = np.flatnonzero(self.head % lanes == lane)
        kept = {name: getattr(self, name)[arcs] for name in ("tail", "head", "time", "gain")}
        return self._replace(first=np.searchsorted(arcs, self.first), **kept)


def graph_of(net: Network, allowed: Bools, *, reverse: bool = False) -> Graph:
    horizon = net.limit * (1 + 4 * ROUNDING) or 1e-300
    time, earliest, latest = net.time, net.earliest, net.latest + net.limit * ROUNDING
    if reverse:
        time, allowed = time.T, allowed.T
        earliest, latest = np.maximum(0, net.limit - net.latest), horizon - net.earliest
    tail, head = np.nonzero(allowed[:, 1:])
    head = head[np.lexsort((time[tail, head + 1], tail))] + 1
    return Graph(
        first=np.searchsorted(tail, np.arange(len(time) + 1)),
        tail=np.ascontiguousarray(tail),
        head=head,
        time=time[tail, head],
        gain=np.zeros(len(head)),
        closing=np.where(allowed[:, 0], time[:, 0], np.inf),
        earliest=earliest,
        latest=latest,
        horizon=horizon,
    )
