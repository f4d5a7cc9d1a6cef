"""Shorten a route and keep its sites, by cluster optimisation or by 2-opt."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Indices
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from .tours import UNSERVED, Tours, nodes_of, relink


class Paths(NamedTuple):
    """For each node, the soonest that it can be served, and the node to come from."""

    time: Floats
    parent: Indices


def make_paths(net: Network) -> Paths:
    return Paths(np.zeros(len(net.site)), np.zeros(len(net.site), dtype=np.uint32))


@kernel
def optimise_nodes(net: Network, tours: Tours, paths: Paths, r: int, low: int, high: int) -> None:
    """Cluster optimisation: pick the quickest nodes of the sites at positions `low` to `high`."""
    stops = tours.stops[r]
    first, last = np.uint64(stops[low - 1]), int(np.uint64(stops[high + 1]))
    paths.time[first] = tours.start[r, low - 1]
    layer = range(first, first + np.uint64(1))
    for p in range(low, high + 1):
        members = nodes_of(net, int(net.site[stops[p]]))
        for v in members:
            _reach(net, paths, layer, v)
        layer = members
    _reach(net, paths, layer, last)
    if paths.time[last] == np.inf:
        return
    u, changed = paths.parent[last], False
    for p in range(high, low - 1, -1):
        changed |= u != stops[p]
        tours.route[stops[p]] = UNSERVED
        stops[p], tours.route[u] = u, r
        u = paths.parent[u]
    if changed:
        relink(net, tours, r, low, high)


@kernel
def _reach(net: Network, paths: Paths, layer: range, v: int) -> None:
    best, parent = np.inf, layer.start
    for u in layer:
        time = paths.time[u] + net.time[u, v]
        parent = u if time < best else parent
        best = time if time < best else best
    if net.windows:
        best = max(best, net.earliest[v]) if best <= net.latest[v] else np.inf
    paths.time[v], paths.parent[v] = best, parent


@kernel
def reversal_gain(net: Network, tours: Tours, r: int, low: int, high: int) -> float:
    """The time saved by reversing the stops from position `low` to `high`.

    It is exact if travel is symmetric, whatever the service times, and otherwise a guess.
    """
    stops, time = tours.stops[r], net.time
    a, b, c, d = stops[low - 1], stops[low], stops[high], stops[high + 1]
    turned = time[c, b] - time[b, c]
    return tours.leg[r, low - 1] + tours.leg[r, high] - time[a, c] - time[b, d] - turned


@kernel
def reverse(net: Network, tours: Tours, r: int, low: int, high: int) -> None:
    stops = tours.stops[r]
    for step in range((high - low + 1) // 2):
        stops[low + step], stops[high - step] = stops[high - step], stops[low + step]
    relink(net, tours, r, low, high)


@kernel
def reverse_if_shorter(net: Network, tours: Tours, r: int, low: int, high: int) -> bool:
    """The 2-opt move. Return whether it was made."""
    length = tours.length[r]
    if not reversal_gain(net, tours, r, low, high) > 1e-10 * length:
        return False
    for attempt in range(2):
        reverse(net, tours, r, low, high)
        if attempt == 0 and tours.length[r] < length:
            return True
    return False


@kernel
def two_opt(net: Network, tours: Tours, r: int) -> None:
    """Reverse stretches of route `r` until none gets it shorter."""
    improved = True
    while improved:
        improved = False
        for low in range(1, tours.size[r]):
            for high in range(low + 1, tours.size[r] + 1):
                improved |= reverse_if_shorter(net, tours, r, low, high)
