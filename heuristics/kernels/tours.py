"""Routes as sequences of nodes, with what it takes to try an insertion in constant time.

A tour may be over the budget: `length` says by how much. A tour that misses a window has an
infinite length, unless windows are `soft`. Then a vehicle that is late goes back in time to the
window's end, and this *time warp* is added up. See Nagata, Bräysy and Dullaert, "A penalty-based
edge assembly memetic algorithm for the vehicle routing problem with time windows".
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Indices, Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.jit import kernel

UNSERVED = -1

StoredPlan = Indices
"""A stored plan: for each vehicle a row of nodes that begins and ends at the depot."""


class Tours(NamedTuple):
    stops: Indices
    """``stops[r, 1 : size[r] + 1]`` is route r. The depot stands on either side."""
    size: Ints
    leg: Floats
    """``leg[r, p]`` is the time from the stop at position p to the next."""
    length: Floats
    """The sum of each route's legs, without any waiting."""
    start: Floats
    latest: Floats
    """With windows: when each stop is served, and how late it could be."""
    route: Ints
    """The route of each node, or `UNSERVED`."""
    position: Indices
    chosen: Ints
    """For each site the node that is visited, or `UNSERVED`."""
    touched: Bools
    """The routes that have changed since this was last cleared."""
    soft: bool
    warp: Floats
    """With soft windows, each route's time warp. It includes any time over the budget."""


def stored_plan(net: Network, routes: Iterable[Route] = ()) -> StoredPlan:
    stored = np.zeros((net.vehicles, len(net.worth) + 2), dtype=np.uint32)
    for r, route in enumerate(routes):
        stored[r, 1 : len(route) + 1] = route
    return stored


def stored_routes(stored: StoredPlan) -> list[Route]:
    """Return the routes of a stored plan, or of `Tours.stops`."""
    return [tuple(row[: row.argmin()].tolist()) for row in stored[:, 1:]]


def make_tours(net: Network, routes: Iterable[Route] = (), soft: bool = False) -> Tours:
    m, n, stops = net.vehicles, len(net.site), stored_plan(net)
    tours = Tours(
        stops=stops,
        size=np.zeros(m, dtype=np.int64),
        leg=np.zeros(stops.shape),
        length=np.zeros(m),
        start=np.zeros(stops.shape),
        latest=np.zeros(stops.shape),
        route=np.full(n, UNSERVED, dtype=np.int64),
        position=np.zeros(n, dtype=np.uint32),
        chosen=np.full(len(net.worth), UNSERVED, dtype=np.int64),
        touched=np.zeros(m, dtype=bool),
        soft=soft,
        warp=np.zeros(m),
    )
    load(net, tours, stored_plan(net, routes))
    return tours


@kernel
def nodes_of(net: Network, k: int) -> range:
    """The nodes of site `k`; unsigned, which spares numba a test for negative indices."""
    return range(np.uint64(net.first[k]), np.uint64(net.first[k + 1]))


@kernel
def span(low: int, high: int) -> range:
    """``range(low, high)`` for numbers that are not negative, likewise unsigned."""
    return range(np.uint64(low), np.uint64(high))


@kernel
def signed(index: Any) -> int:
    """An unsigned index as an ordinary integer. numba makes a float of a mix of the two."""
    return int(np.int64(index))


@kernel
def detour(net: Network, tours: Tours, u: int, r: int, p: int) -> float:
    """The time that node `u` adds to route `r` if it follows the stop at position `p`."""
    before, after = tours.stops[r, p], tours.stops[r, p + 1]
    return net.time[before, u] + net.time[u, after] - tours.leg[r, p]


@kernel
def saving(net: Network, tours: Tours, r: int, p: int) -> float:
    """The time that route `r` saves without its stop at position `p`."""
    before, after = tours.stops[r, p - 1], tours.stops[r, p + 1]
    return tours.leg[r, p - 1] + tours.leg[r, p] - net.time[before, after]


@kernel
def keeps_windows(net: Network, tours: Tours, u: int, r: int, p: int) -> bool:
    """Whether all are still served in time if node `u` follows the stop at position `p`."""
    if not net.windows:
        return True
    start = max(tours.start[r, p] + net.time[tours.stops[r, p], u], net.earliest[u])
    onward = start + net.time[u, tours.stops[r, p + 1]]
    return start <= net.latest[u] and onward <= tours.latest[r, p + 1]


@kernel
def warp_between(tours: Tours, r: int, p: int, q: int, leg: float) -> float:
    """The time warp that it takes to go from position `p` to `q` by a `leg`."""
    return max(0.0, tours.start[r, p] + leg - tours.latest[r, q])


@kernel
def warp_through(net: Network, tours: Tours, u: int, r: int, p: int, q: int) -> float:
    """The time warp that it takes to go from position `p` through node `u` to position `q`."""
    start = max(tours.start[r, p] + net.time[tours.stops[r, p], u], net.earliest[u])
    latest = min(tours.latest[r, q] - net.time[u, tours.stops[r, q]], net.latest[u])
    return max(0.0, start - latest)


@kernel
def excess(net: Network, tours: Tours, r: int) -> float:
    """The time by which route `r` does not fit."""
    return tours.warp[r] if tours.soft else max(0.0, tours.length[r] - net.limit)


@kernel
def insert(net: Network, tours: Tours, u: int, r: int, p: int) -> None:
    """Make node `u` follow the stop at position `p` of route `r`."""
    stops, leg = tours.stops[r], tours.leg[r]
    tours.length[r] += detour(net, tours, u, r, p)
    tours.size[r] += 1
    at, one = np.uint64(tours.size[r]), np.uint64(1)
    stops[at + one] = 0
    while at > np.uint64(p + 1):
        stops[at], leg[at] = stops[at - one], leg[at - one]
        tours.position[stops[at]] = at
        at -= one
    stops[p + 1] = u
    leg[p], leg[p + 1] = net.time[stops[p], u], net.time[u, stops[p + 2]]
    tours.route[u], tours.position[u], tours.chosen[net.site[u]] = r, p + 1, u
    tours.touched[r] = True
    if net.windows:
        measure(net, tours, r)


@kernel
def release(net: Network, tours: Tours, u: int) -> None:
    """Mark node `u` as unserved. It stands in its route until `compact`."""
    tours.touched[tours.route[u]] = True
    tours.route[u], tours.chosen[net.site[u]] = UNSERVED, UNSERVED


@kernel
def compact(net: Network, tours: Tours, r: int) -> None:
    """Take the released nodes out of route `r`."""
    stops, size = tours.stops[r], 0
    for p in span(1, tours.size[r] + 1):
        stops[size + 1] = stops[p]
        size += tours.route[stops[p]] != UNSERVED
    stops[size + 1], tours.size[r] = 0, size
    relink(net, tours, r, 1, size)


@kernel
def compact_all(net: Network, tours: Tours) -> None:
    for r in range(len(tours.size)):
        if tours.touched[r]:
            compact(net, tours, r)


@kernel
def remove(net: Network, tours: Tours, u: int) -> None:
    r = tours.route[u]
    release(net, tours, u)
    compact(net, tours, r)


@kernel
def relink(net: Network, tours: Tours, r: int, low: int, high: int) -> None:
    """Bring all else up to date once the stops from position `low` to `high` have been written."""
    stops, leg = tours.stops[r], tours.leg[r]
    before = stops[low - 1]
    for p in span(low, high + 1):
        u = stops[p]
        tours.route[u], tours.position[u], tours.chosen[np.uint64(net.site[u])] = r, p, u
        leg[p - np.uint64(1)] = net.time[before, u]
        before = u
    leg[high] = net.time[before, stops[high + 1]]
    tours.touched[r] = True
    measure(net, tours, r)


@kernel
def measure(net: Network, tours: Tours, r: int) -> None:
    """Time route `r` afresh, in the checker's arithmetic."""
    stops, leg, size, length = tours.stops[r], tours.leg[r], tours.size[r], 0.0
    for p in span(0, size + 1):
        length += leg[p]
    if tours.soft:
        _schedule_with_warp(net, tours, r)
    elif net.windows:
        start, latest = 0.0, net.limit
        for p in range(1, size + 2):
            start = max(start + leg[p - 1], net.earliest[stops[p]])
            tours.start[r, p] = start
            if start > net.latest[stops[p]]:
                length = np.inf
        for p in range(size + 1, 0, -1):
            latest = min(latest, net.latest[stops[p]])
            tours.latest[r, p] = latest
            latest -= leg[p - 1]
    tours.length[r] = length


@kernel
def _schedule_with_warp(net: Network, tours: Tours, r: int) -> None:
    """Go forwards and backwards in one loop, so that the processor can do both at once."""
    stops, leg, one = tours.stops[r], tours.leg[r], np.uint64(1)
    start, latest, warp, q = 0.0, net.limit, 0.0, np.uint64(tours.size[r] + 1)
    for p in span(1, tours.size[r] + 2):
        u, v = stops[p], stops[q]
        start = max(start + leg[p - one], net.earliest[u])
        warp += max(0.0, start - net.latest[u])
        tours.start[r, p] = start = min(start, net.latest[u])
        tours.latest[r, q] = latest = max(min(latest, net.latest[v]), net.earliest[v])
        q -= one
        latest -= leg[q]
    tours.warp[r] = warp


@kernel
def fits(net: Network, tours: Tours) -> bool:
    """Whether every route keeps to the budget and its windows."""
    over = 0
    for r in range(len(tours.size)):
        over += not tours.length[r] <= net.limit or tours.warp[r] > 0
    return over == 0


@kernel
def stop_count(tours: Tours) -> int:
    count = 0
    for size in tours.size:
        count += size
    return count


@kernel
def save(tours: Tours, stored: StoredPlan) -> None:
    for r in range(len(tours.size)):
        for p in span(1, tours.size[r] + 2):
            stored[r, p] = tours.stops[r, p]


@kernel
def keep(tours: Tours, stored: StoredPlan) -> None:
    """Save the plan as the one that `undo` goes back to."""
    save(tours, stored)
    for r in range(len(tours.size)):
        tours.touched[r] = False


@kernel
def load(net: Network, tours: Tours, stored: StoredPlan) -> None:
    """Make `tours` the plan in `stored`."""
    for r in range(len(tours.size)):
        tours.touched[r] = True
    undo(net, tours, stored)


@kernel
def undo(net: Network, tours: Tours, stored: StoredPlan) -> None:
    """Give the touched routes their stops in `stored`."""
    for r in range(len(tours.size)):
        if tours.touched[r]:
            for p in span(1, tours.size[r] + 1):
                u = tours.stops[r, p]
                tours.route[u], tours.chosen[np.uint64(net.site[u])] = UNSERVED, UNSERVED
    for r in range(len(tours.size)):
        if tours.touched[r]:
            size = 0
            while stored[r, size + 1] != 0:
                size += 1
                tours.stops[r, size] = stored[r, size]
            tours.stops[r, size + 1], tours.size[r] = 0, size
            relink(net, tours, r, 1, size)
            tours.touched[r] = False
