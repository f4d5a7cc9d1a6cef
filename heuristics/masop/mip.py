"""The MIP move of section 2.2.2: put one or two clusters into each gap of a tour."""

import math

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.jit import kernel
from ..kernels.tours import UNSERVED, Tours, make_tours, nodes_of, signed
from .knapsack import Packing, pack

POSITION, FIRST, SECOND = range(3)
"""An item is one or two nodes that follow the stop at a position. A single has no second."""


def with_best_insertions(net: Network, route: Route, seconds: float) -> Route:
    """Return `route` with the insertions that solve (15) to (19)."""
    tours = make_tours(net, [route])
    items, weight = np.zeros((0, 3), dtype=np.int64), np.zeros(0)
    while (count := list_items(net, tours, items, weight)) > len(weight):
        items, weight = np.zeros((count, 3), dtype=np.int64), np.zeros(count)
    if count == 0:
        return route
    sites = net.site[items[:, FIRST:]]
    resources = np.column_stack([items[:, POSITION] + len(net.worth), np.where(sites, sites, -1)])
    room = net.limit - tours.length[0]
    chosen = items[pack(Packing(net.worth[sites].sum(axis=1), weight, resources, room), seconds)]
    gaps = {position: nodes for position, *nodes in chosen.tolist()}
    return tuple(v for p, u in enumerate((0, *route)) for v in (u, *gaps.get(p, ())) if v)


@kernel
def list_items(net: Network, tours: Tours, items: Ints, weight: Floats) -> int:
    """Count the items that fit on their own, and write down as many as there is room for."""
    count, room = 0, net.limit - tours.length[0]
    for p in range(tours.size[0] + 1):
        for g in range(1, len(net.worth)):
            for h in range(g if tours.chosen[g] == UNSERVED else 0):  # h = 0: g alone
                if tours.chosen[h] != UNSERVED:
                    continue
                time, u, v = _way_through(net, tours, p, g, h)
                if h > 0:
                    back = _way_through(net, tours, p, h, g)
                    time, u, v = back if back[0] < time else (time, u, v)
                if time - tours.leg[0, p] <= room:
                    if count < len(weight):
                        items[count, POSITION], items[count, FIRST], items[count, SECOND] = p, u, v
                        weight[count] = time - tours.leg[0, p]
                    count += 1
    return count


@kernel
def _way_through(net: Network, tours: Tours, p: int, g: int, h: int) -> tuple[float, int, int]:
    """The quickest way from the stop at position `p` through sites `g` and `h` to the next."""
    before, after = tours.stops[0, p], tours.stops[0, p + 1]
    best, most = (math.inf, 0, 0), net.limit - tours.length[0] + tours.leg[0, p]
    for u in nodes_of(net, g):
        if net.time[before, u] <= most:
            for v in nodes_of(net, h):
                onward = net.time[u, v] + net.time[v, after] if h > 0 else net.time[u, after]
                if net.time[before, u] + onward < best[0]:
                    best = net.time[before, u] + onward, signed(u), signed(v)
    return best
