"""The links that a route may use: edges where travel is the same both ways, and arcs elsewhere."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...core.solving.graph.network import Network, Route
from .parameters import TUNING

WHOLE = 1e-6
"""A link this close to 0 or 1 counts as that."""


class LinkSet(NamedTuple):
    tail: Ints
    head: Ints
    time: Floats

    def only(self, chosen: Bools | Ints) -> "LinkSet":
        return self._make(array[chosen] for array in self)


def oriented_nodes(net: Network) -> Bools:
    """The nodes whose links are arcs: none, only the depot, or all."""
    alike = net.time == net.time.T
    oriented = np.full(len(alike), net.windows or not alike[1:, 1:].all())
    oriented[0] |= not alike[0].all()
    return oriented


def links_of(net: Network, allowed: Bools) -> LinkSet:
    oriented = oriented_nodes(net)
    one_way = oriented | oriented[:, None]
    tail, head = np.nonzero(np.where(one_way, allowed, np.triu(allowed | allowed.T)))
    return LinkSet(tail.copy(), head.copy(), net.time[tail, head])


def first_links(net: Network, links: LinkSet, routes: list[Route]) -> Ints:
    """Return the shortest links at each node, and those of `routes`."""
    times = np.full(net.time.shape, np.inf)
    times[links.tail, links.head] = links.time
    near = np.zeros(times.shape, dtype=bool)
    np.put_along_axis(
        near, np.argsort(np.minimum(times, times.T))[:, : TUNING.first_links], True, axis=1
    )
    for route in routes:
        near[[0, *route], [*route, 0]] = True
    return np.flatnonzero((near | near.T)[links.tail, links.head])


class Point(NamedTuple):
    """A solution of the relaxation. Values under `WHOLE` are rounded to 0."""

    value: float
    y: Floats
    columns: Ints
    """Where the links with a positive value stand in the relaxation."""
    tail: Ints
    head: Ints
    x: Floats
    """Those links, and their values."""
    is_whole: bool


def heaviest_walk(net: Network, oriented: Bools, point: Point) -> Route:
    """Follow the heaviest links from the depot to new sites. A whole solution is its own walk."""
    onward: list[list[int]] = [[] for _ in net.site]
    order, one_way = np.argsort(-point.x), oriented.tolist()
    for tail, head in zip(point.tail[order].tolist(), point.head[order].tolist(), strict=True):
        onward[tail].append(head)
        if not (one_way[tail] or one_way[head]):
            onward[head].append(tail)
    site, walk, seen = net.site.tolist(), [0], {0}
    while node := next((j for j in onward[walk[-1]] if site[j] not in seen), 0):
        walk.append(node)
        seen.add(site[node])
    return tuple(walk[1:])
