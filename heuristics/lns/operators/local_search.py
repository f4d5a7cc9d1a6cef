"""Local search where a plan has changed: 2-opt, cluster optimisation, and dropping stops."""

import numpy as np

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.route_improvement import optimise_nodes, reverse_if_shorter
from ...kernels.tours import (
    UNSERVED,
    Tours,
    excess,
    remove,
    saving,
    signed,
    warp_between,
    warp_through,
)
from ..parameters import TUNING
from ..penalties import Price, cost_of
from ..state import Workspace, push


@kernel
def two_opt_changed(net: Network, tours: Tours, work: Workspace) -> None:
    """Apply 2-opt at the changed nodes, and at those that this changes in turn."""
    at = 0
    while at < work.changed.size[0]:
        u = work.changed.nodes[at]
        if tours.route[u] == UNSERVED or not _two_opt_at(net, tours, work, u):
            at += 1


@kernel
def _two_opt_at(net: Network, tours: Tours, work: Workspace, u: int) -> bool:
    r, p = tours.route[u], signed(tours.position[u])
    longer = max(tours.leg[r, p - 1], tours.leg[r, p])
    for v in work.near.of_node[u, : TUNING.two_opt_neighbours]:
        if tours.route[v] != r:
            continue
        if net.time[u, v] >= longer:
            break
        q = signed(tours.position[v])
        for side in range(2):
            low, high = min(p, q) + side, max(p, q) + side - 1
            if low < high and reverse_if_shorter(net, tours, r, low, high):
                for end in (low - 1, low, high, high + 1):
                    push(work.changed, tours.stops[r, end])
                return True
    return False


@kernel
def optimise_changed_nodes(net: Network, tours: Tours, work: Workspace) -> None:
    """Choose the nodes again in each segment of stops around a changed one."""
    for r in range(net.vehicles):
        if not tours.touched[r]:
            continue
        for at in range(work.changed.size[0]):
            u = work.changed.nodes[at]
            if tours.route[u] == r:
                p = signed(tours.position[u])
                for q in range(max(1, p - 1), min(tours.size[r], p + 1) + 1):
                    work.marked[q] = True
        low = 1
        for p in range(1, tours.size[r] + 2):
            if not work.marked[p]:
                if low < p:
                    optimise_nodes(net, tours, work.paths, r, low, p - 1)
                low = p + 1
            work.marked[p] = False


@kernel
def drop_excess(net: Network, tours: Tours, work: Workspace, price: Price) -> None:
    """While a route has excess time, drop the stop that costs the most for its value."""
    for r in range(net.vehicles):
        while tours.touched[r] and 0 < excess(net, tours, r) < np.inf:
            length, worst, most, least = tours.length[r], 0, 1.0, 1.0
            cost = cost_of(price, length, excess(net, tours, r))
            for p in range(1, tours.size[r] + 1):
                saved = saving(net, tours, r, p)
                gain = cost - cost_of(
                    price, length - saved, _excess_without(net, tours, r, p, saved)
                )
                value = work.value[net.site[tours.stops[r, p]]]
                if gain * least > most * value:
                    worst, most, least = p, gain, value
            if worst == 0:
                break
            push(work.changed, tours.stops[r, worst - 1])
            push(work.changed, tours.stops[r, worst + 1])
            remove(net, tours, tours.stops[r, worst])


@kernel
def _excess_without(net: Network, tours: Tours, r: int, p: int, saved: float) -> float:
    """The excess time of route `r` without its stop at position `p`, whose detour is `saved`."""
    if not tours.soft:
        return max(0.0, tours.length[r] - saved - net.limit)
    direct = tours.leg[r, p - 1] + tours.leg[r, p] - saved
    with_it = warp_through(net, tours, tours.stops[r, p], r, p - 1, p + 1)
    return tours.warp[r] - with_it + warp_between(tours, r, p - 1, p + 1, direct)
