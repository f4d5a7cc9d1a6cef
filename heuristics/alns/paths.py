"""A solution: every customer stands in some vehicle's path, and is visited if it can be."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.jit import kernel
from ..kernels.tours import UNSERVED


class Paths(NamedTuple):
    order: Ints
    """All paths, one after another, each closed by a 0. Only the first `size` places count."""
    size: Ints
    visitor: Ints
    """For each site, the node that is visited, or `UNSERVED`. This and the rest are `decode`'s."""
    vehicle: Ints
    start: Floats
    """For each node: in whose path it stands, and when that path gets to it."""


def make_paths(net: Network, order: Sequence[int]) -> Paths:
    n = len(net.site)
    visitor = np.full(len(net.worth), UNSERVED, dtype=np.int64)
    places = np.array(order, dtype=np.int64)
    return Paths(places, np.array([len(order)]), visitor, np.zeros(n, np.int64), np.zeros(n))


def visited_routes(net: Network, paths: Paths) -> list[Route]:
    decode(net, paths)
    visits = paths.order[paths.visitor[net.site[paths.order]] == paths.order]
    return [tuple(visits[paths.vehicle[visits] == r].tolist()) for r in range(net.vehicles)]


@kernel
def decode(net: Network, paths: Paths) -> tuple[float, int]:
    """Drive along the paths, passing over what is too late or already won.

    Return the profit, and the number of visits.
    """
    for k in range(len(paths.visitor)):
        paths.visitor[k] = UNSERVED
    profit, visits, vehicle = 0.0, 0, 0
    last, now, home, open_profit, open_visits = 0, 0.0, -1, 0.0, 0
    for at in range(paths.size[0]):
        v = paths.order[at]
        if v == 0:
            if open_visits > 0:
                _cancel(net, paths, home + 1, at)
            last, now, home, open_profit, open_visits = 0, 0.0, at, 0.0, 0
            vehicle += 1
            continue
        start = max(now + net.time[last, v], net.earliest[v])
        paths.vehicle[v], paths.start[v] = vehicle, min(start, 2 * net.limit)
        if start <= net.latest[v] and paths.visitor[net.site[v]] == UNSERVED:
            last, now, paths.visitor[net.site[v]] = v, start, v
            open_profit, open_visits = open_profit + net.worth[net.site[v]], open_visits + 1
            if now + net.time[v, 0] <= net.limit:  # always, under the triangle inequality
                profit, visits = profit + open_profit, visits + open_visits
                home, open_profit, open_visits = at, 0.0, 0
    return float(profit), visits


@kernel
def _cancel(net: Network, paths: Paths, low: int, high: int) -> None:
    """Take back the visits at these places, from which there was no way home."""
    for at in range(low, high):
        if is_visited(net, paths, paths.order[at]):
            paths.visitor[net.site[paths.order[at]]] = UNSERVED


@kernel
def is_visited(net: Network, paths: Paths, v: int) -> bool:
    return paths.visitor[net.site[v]] == v


@kernel
def put(paths: Paths, at: int, v: int) -> None:
    for place in range(paths.size[0], at, -1):
        paths.order[place] = paths.order[place - 1]
    paths.order[at] = v
    paths.size[0] += 1


@kernel
def take(paths: Paths, at: int) -> int:
    v = paths.order[at]
    paths.size[0] -= 1
    for place in range(at, paths.size[0]):
        paths.order[place] = paths.order[place + 1]
    return v


@kernel
def copy_order(source: Paths, target: Paths) -> None:
    for at in range(len(source.order)):
        target.order[at] = source.order[at]
