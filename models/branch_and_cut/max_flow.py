"""Maximum flows from the nodes of each site to the depot, by shortest augmenting paths."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints, Links
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from .links import Point

TINY = 1e-7
UNSEEN, SOURCE = -1, -2


class Residual(NamedTuple):
    first: Ints
    """The arcs from node i are ``first[i] : first[i + 1]``."""
    head: Ints
    twin: Ints
    capacity: Floats
    spare: Floats
    supply: Floats
    through: Ints
    """The arc by which the last search reached each node."""
    queue: Ints


def minimum_cuts(net: Network, point: Point, violation: float) -> Links:
    """For each site, number the parts of the least set S that minimises x(cut S) - 2 y(S in site).

    Nodes outside S get 0, as do all if the minimum is not below ``-violation``.
    """
    tail, head = point.links.tail, point.links.head
    tail, head, nodes = np.append(tail, head), np.append(head, tail), len(net.site)
    order = np.argsort(tail, kind="stable")
    graph = Residual(
        first=np.searchsorted(tail[order], np.arange(nodes + 1)),
        head=head[order],
        twin=np.roll(np.argsort(order), len(point.x))[order],
        capacity=np.tile(point.x, 2)[order],
        spare=np.empty(len(tail)),
        supply=np.empty(nodes),
        through=np.empty(nodes, np.int64),
        queue=np.empty(nodes, np.int64),
    )
    parts = np.zeros((len(net.worth), nodes), np.int32)
    _cut_off_sites(graph, net.first, point.y, violation, parts)
    return parts


@kernel
def _cut_off_sites(graph: Residual, first: Ints, y: Floats, violation: float, parts: Links) -> None:
    for s in range(1, len(parts)):
        left = 0.0
        for arc in range(len(graph.spare)):
            graph.spare[arc] = graph.capacity[arc]
        for v in range(first[s], first[s + 1]):
            graph.supply[v] = 2 * y[v]
            left += 2 * y[v]
        while left > violation and _reaches_depot(graph, first[s], first[s + 1]):
            left -= _augment(graph)
        for v in range(first[s], first[s + 1] if left > violation else 0):
            if graph.through[v] == SOURCE and not parts[s, v]:
                _number_part(graph, v, parts[s])


@kernel
def _reaches_depot(graph: Residual, low: int, high: int) -> bool:
    """Search by breadth from the nodes from `low` up to `high` that have supply left."""
    through, queue, at, size = graph.through, graph.queue, 0, 0
    for v in range(len(through)):
        through[v] = UNSEEN
    for v in range(low, high):
        if graph.supply[v] > TINY:
            through[v], queue[size] = SOURCE, v
            size += 1
    while at < size and through[0] == UNSEEN:
        for arc in range(graph.first[queue[at]], graph.first[queue[at] + 1]):
            v = graph.head[arc]
            if through[v] == UNSEEN and graph.spare[arc] > TINY:
                through[v], queue[size] = arc, v
                size += 1
        at += 1
    return through[0] != UNSEEN


@kernel
def _augment(graph: Residual) -> float:
    amount, v = np.inf, 0
    while graph.through[v] != SOURCE:
        amount = min(amount, graph.spare[graph.through[v]])
        v = graph.head[graph.twin[graph.through[v]]]
    amount = min(amount, graph.supply[v])
    graph.supply[v], v = graph.supply[v] - amount, 0
    while graph.through[v] != SOURCE:
        arc = graph.through[v]
        graph.spare[arc] -= amount
        graph.spare[graph.twin[arc]] += amount
        v = graph.head[graph.twin[arc]]
    return float(amount)


@kernel
def _number_part(graph: Residual, start: int, part: Links) -> None:
    """Give the number `start` to all that hangs together with it, of what the search reached."""
    queue, at, size = graph.queue, 0, 1
    queue[0] = part[start] = start
    while at < size:
        for arc in range(graph.first[queue[at]], graph.first[queue[at] + 1]):
            v = graph.head[arc]
            if graph.through[v] != UNSEEN and not part[v]:
                part[v], queue[size] = start, v
                size += 1
        at += 1
