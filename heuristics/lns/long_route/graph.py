"""The network as an undirected graph, in which a route is a path from `START` to an end node."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Indices
from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.ranking import Ranking, enter, make_ranking, sort
from ...kernels.tours import signed, span

START = 0
TILE = 256
"""The side of the squares in which a matrix is compared with its transpose."""


class Graph(NamedTuple):
    time: Floats
    """The network's own matrix."""
    service: Floats
    """The part of a node's row in `time` that makes the matrix asymmetric."""
    profit: Floats
    end: int
    """The node after the last customer, which stands for the depot as the end of the route."""
    limit: float
    near: Indices
    near_leg: Floats
    """Each node's neighbours, the nearest first, and the legs to them."""


def is_undirected(net: Network) -> bool:
    """Whether travel between customers takes the same time both ways, apart from service."""
    time, service = net.time[1:, 1:], _service(net)[1:]
    tiles = [slice(at, at + TILE) for at in range(0, len(time), TILE)]
    return all(
        np.abs(time[a, b] - service[a, None] - (time[b, a].T - service[b])).max()
        <= 1e-12 * net.limit
        for k, a in enumerate(tiles)
        for b in tiles[k:]
    )


def _service(net: Network) -> Floats:
    surplus = net.time[1:, 1] - net.time[1, 1:]
    return np.append(0.0, surplus - surplus.min())


def graph_of(net: Network, neighbours: int) -> Graph:
    end = len(net.site)
    shape = end + 1, min(neighbours, end - 2)
    graph = Graph(
        time=net.time,
        service=np.append(_service(net), 0.0),
        profit=np.append(net.worth, 0.0),
        end=end,
        limit=net.limit,
        near=np.zeros(shape, dtype=np.uint32),
        near_leg=np.zeros(shape),
    )
    _list_neighbours(graph, make_ranking(end + 2), make_ranking(shape[1] + 1))
    return graph


@kernel
def leg(graph: Graph, u: int, v: int) -> float:
    """The travel time between two nodes, in either direction."""
    if u == graph.end or v == START:
        u, v = v, u
    row, column = np.uint64(u), np.uint64(START if v == graph.end else v)
    return graph.time[row, column] - graph.service[row]


@kernel
def detour(graph: Graph, a: int, u: int, b: int) -> float:
    """The time that a stop at `u` adds between `a` and `b`."""
    return leg(graph, u, a) + graph.service[u] + leg(graph, u, b) - leg(graph, a, b)


@kernel
def is_customer(graph: Graph, u: int) -> bool:
    return START < u < graph.end


@kernel
def joins_depots(graph: Graph, u: int, v: int) -> bool:
    """Whether this is the edge that closes the route to a cycle. No move takes it out."""
    return abs(u - v) == graph.end


@kernel
def _list_neighbours(graph: Graph, others: Ranking, chosen: Ranking) -> None:
    for u in range(graph.end + 1):
        chosen.size[0] = 0
        _list_others(graph, u, others)
        _choose_all_around(graph, others, chosen)
        _list_others(graph, u, others)
        _fill_with_nearest(graph, others, chosen)
        sort(chosen)
        for rank in range(chosen.size[0]):
            graph.near[u, rank], graph.near_leg[u, rank] = chosen.sites[rank], chosen.keys[rank]


@kernel
def _list_others(graph: Graph, u: int, others: Ranking) -> None:
    size = np.uint64(0)
    for v in range(graph.end + 1):
        others.sites[size], others.keys[size] = v, leg(graph, u, v)
        size += np.uint64(v != u and not joins_depots(graph, u, v))
    others.size[0] = size


@kernel
def _choose_all_around(graph: Graph, others: Ranking, chosen: Ranking) -> None:
    """Choose the nearest node, strike out all that are nearer to that one, and repeat.

    This finds a neighbour in each direction, however far away, and so joins remote groups of nodes.
    """
    size = others.size[0]
    while size > 0 and chosen.size[0] < graph.near.shape[1] // 2:
        nearest, least = 0, np.inf
        for at in span(0, size):
            if others.keys[at] < least:
                nearest, least = others.sites[at], others.keys[at]
        enter(chosen, nearest, least)
        kept = np.uint64(0)
        for at in span(0, size):
            v, apart = others.sites[at], others.keys[at]
            others.sites[kept], others.keys[kept] = v, apart
            onward = leg(graph, nearest, v)
            kept += np.uint64(v != nearest and onward >= apart and onward > least)
        size = signed(kept)


@kernel
def _fill_with_nearest(graph: Graph, others: Ranking, chosen: Ranking) -> None:
    """The places after those that are already taken hold a list that is kept in order."""
    first, last = chosen.size[0], graph.near.shape[1] - 1
    for at in range(first, last + 1):
        chosen.keys[at] = np.inf
    for other in span(0, others.size[0]):
        v, apart = others.sites[other], others.keys[other]
        if apart >= chosen.keys[last]:
            continue
        is_new, at = True, last
        for taken in chosen.sites[:first]:
            is_new &= taken != v
        if is_new:
            while at > first and chosen.keys[at - 1] > apart:
                chosen.sites[at], chosen.keys[at] = chosen.sites[at - 1], chosen.keys[at - 1]
                at -= 1
            chosen.sites[at], chosen.keys[at] = v, apart
    chosen.size[0] = last + 1
