"""The cheapest insertion of a site. A few positions are skipped at random, for variety."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.ranking import random_below
from ...kernels.tours import UNSERVED, Tours, keeps_windows, signed, span, stop_count
from ..parameters import TUNING
from ..penalties import Price, affordable, cost_of_adding
from ..state import Workspace


class Insertion(NamedTuple):
    """Where a site could go: as `node`, after the stop at `position` of `route`."""

    cost: float
    node: int
    route: int
    position: int


@kernel
def cheapest_insertion(
    net: Network, tours: Tours, work: Workspace, k: int, price: Price, most: float, rng: Generator
) -> Insertion:
    """The cheapest place for site `k` that costs less than `most`. Without one, its node is 0."""
    best, low, high = Insertion(most, 0, 0, 0), net.first[k], net.first[k + 1]
    if not net.windows and stop_count(tours) * (high - low) > TUNING.try_all_up_to:
        count = _find_stops_near(tours, work, k)
        for rank in work.found[:count]:
            u, v = work.near.via[k, rank], work.near.of_site[k, rank]
            best = _try_beside(net, tours, u, v, price, best, rng)
        if count >= 3 and rng.random() >= TUNING.look_further and not _has_idle_vehicle(tours):
            return best
        low = best.node if best.node != 0 else low + random_below(high - low, rng)
        high = low + 1
    for u in range(low, high):
        if tours.soft:
            best = _try_with_warp(net, tours, u, price, best, rng)
        else:
            best = _try_everywhere(net, tours, u, price, best, rng)
    return best


@kernel
def _has_idle_vehicle(tours: Tours) -> bool:
    idle = False
    for size in tours.size:
        idle |= size == 0
    return idle


@kernel
def _find_stops_near(tours: Tours, work: Workspace, k: int) -> int:
    """Put the ranks of the stops nearest to site `k` in `work.found`, and return their number."""
    count, near = 0, work.near.of_site[k]
    for rank in span(0, len(near)):
        work.found[np.uint64(count)] = rank
        count += tours.route[near[rank]] != UNSERVED
        if count == TUNING.nearest_stops:
            break
    return count


@kernel
def _try_beside(
    net: Network, tours: Tours, u: int, v: int, price: Price, best: Insertion, rng: Generator
) -> Insertion:
    """Return `best`, or a cheaper place for node `u` on either side of the stop `v`."""
    r, q, one = tours.route[v], np.uint64(tours.position[v]), np.uint64(1)
    stops, leg = tours.stops[r], tours.leg[r]
    for p in (q - one, q):
        added = net.time[stops[p], u] + net.time[u, stops[p + one]] - leg[p]
        cost = cost_of_adding(net, tours, price, r, added)
        if cost < best.cost and rng.random() >= TUNING.blink:
            best = Insertion(cost, u, r, signed(p))
    return best


@kernel
def _try_everywhere(
    net: Network, tours: Tours, u: int, price: Price, best: Insertion, rng: Generator
) -> Insertion:
    """Return `best`, or a cheaper place for node `u`. One idle vehicle stands for all."""
    tried_idle = False
    for r in range(net.vehicles):
        if tours.size[r] == 0 and tried_idle:
            continue
        tried_idle |= tours.size[r] == 0
        least, position = affordable(net, tours, price, r, best.cost), -1
        stops, leg, onward = tours.stops[r], tours.leg[r], net.time[u]
        for p in _in_time(net, tours, u, r):
            added = net.time[stops[p], np.uint64(u)] + onward[stops[p + np.uint64(1)]] - leg[p]
            at = signed(p)
            if (
                added < least
                and keeps_windows(net, tours, u, r, at)
                and rng.random() >= TUNING.blink
            ):
                least, position = added, at
        if position >= 0:
            best = Insertion(cost_of_adding(net, tours, price, r, least), u, r, position)
    return best


@kernel
def _try_with_warp(
    net: Network, tours: Tours, u: int, price: Price, best: Insertion, rng: Generator
) -> Insertion:
    """As `_try_everywhere`, under soft windows. `warp` is the time warp that `u` adds."""
    tried_idle, node, one = False, np.uint64(u), np.uint64(1)
    opens, closes, onward = net.earliest[node], net.latest[node], net.time[node]
    for r in span(0, net.vehicles):
        if tours.size[r] == 0 and tried_idle:
            continue
        tried_idle |= tours.size[r] == 0
        stops, leg, start, latest = tours.stops[r], tours.leg[r], tours.start[r], tours.latest[r]
        p, end = np.uint64(0), np.uint64(tours.size[r])
        while p < end and latest[p + one] < opens:
            p += one
        while p <= end and start[p] <= closes:
            there, back = net.time[stops[p], node], onward[stops[p + one]]
            served = max(start[p] + there, opens)
            warp = max(0.0, served - min(closes, latest[p + one] - back))
            warp -= max(0.0, start[p] + leg[p] - latest[p + one])
            cost = price.time * (there + back - leg[p]) + price.excess * warp
            if cost < best.cost and rng.random() >= TUNING.blink:
                best = Insertion(cost, u, signed(r), signed(p))
            p += one
    return best


@kernel
def _in_time(net: Network, tours: Tours, u: int, r: int) -> range:
    """The positions in route `r` that node `u` might follow, for all that its window says."""
    low, high = 0, tours.size[r] + 1
    if net.windows:
        while low < high and tours.latest[r, low + 1] < net.earliest[u]:
            low += 1
        while high > low and tours.start[r, high - 1] > net.latest[u]:
            high -= 1
    return span(low, high)
