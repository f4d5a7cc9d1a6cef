"""A node of the beam search: its feasibility (section 4.1.1) and its knapsack bound (4.1.3)."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.profit import needed_entries
from ..kernels.ranking import Ranking, enter, make_ranking, sort
from ..kernels.tours import StoredPlan

REMOVED, POTENTIAL, SELECTED = range(3)


class Node(NamedTuple):
    clusters: Ints
    """Whether each cluster is `REMOVED`, `POTENTIAL` or `SELECTED`."""
    between: Ints
    """For each customer, the two between which it is cheapest to insert; -1 if not yet known."""


class Splitter(NamedTuple):
    giant: Ints
    """The giant tour, with the depot at either end."""
    customers: Ints
    """For each customer, the highest state of its clusters."""
    sequence: Ints
    cost: Floats
    cut: Ints
    """The least length of v routes through the first j of `sequence`, and where the last begins."""
    share: Floats
    weight: Floats
    items: Ranking


def make_splitter(net: Network, giant: list[int]) -> Splitter:
    n, table = len(net.site), (net.vehicles + 1, len(net.site))
    return Splitter(
        giant=np.array([0, *giant, 0], dtype=np.int64),
        customers=np.zeros(n, dtype=np.int64),
        sequence=np.zeros(n, dtype=np.int64),
        cost=np.zeros(table),
        cut=np.zeros(table, dtype=np.int64),
        share=np.zeros(n),
        weight=np.zeros(n),
        items=make_ranking(n),
    )


@kernel
def split_selected(net: Network, work: Splitter, node: Node, routes: StoredPlan) -> float:
    """Cut the selected customers into the shortest `routes`. Return their length, or infinity."""
    for u in range(1, len(work.customers)):
        work.customers[u] = REMOVED
    work.customers[0] = SELECTED
    for cluster in range(1, len(node.clusters)):
        for at in needed_entries(net, cluster):
            u = net.table.sites[at]
            work.customers[u] = max(work.customers[u], node.clusters[cluster])
    count = 0
    for u in work.giant:
        if u != 0 and work.customers[u] == SELECTED:
            work.sequence[count], count = u, count + 1
    _fill_table(net, work, count)
    end = count
    for r in range(net.vehicles - 1, -1, -1):
        begin = work.cut[r + 1, end]
        for at in range(begin, end):
            routes[r, 1 + at - begin] = work.sequence[at]
        routes[r, 1 + end - begin], end = 0, begin
    return work.cost[net.vehicles, count]


@kernel
def _fill_table(net: Network, work: Splitter, count: int) -> None:
    for j in range(count + 1):
        work.cost[0, j] = np.inf if j else 0.0
    for v in range(1, net.vehicles + 1):
        for j in range(count + 1):
            work.cost[v, j], work.cut[v, j] = work.cost[v - 1, j], j
        for i in range(count):
            last, length = 0, 0.0
            for j in range(i, count if work.cost[v - 1, i] < np.inf else i):
                last, length = work.sequence[j], length + net.time[last, work.sequence[j]]
                if length > net.limit:
                    break
                whole = length + net.time[last, 0]
                if whole <= net.limit and work.cost[v - 1, i] + whole < work.cost[v, j + 1]:
                    work.cost[v, j + 1], work.cut[v, j + 1] = work.cost[v - 1, i] + whole, i


@kernel
def knapsack_bound(net: Network, work: Splitter, node: Node, room: float) -> float:
    """The fractional knapsack of Proposition 4.2, once `split_selected` has run on `node`."""
    bound = _share_out(net, work, node)
    work.items.size[0] = 0
    for j in range(1, len(work.giant) - 1):
        u = int(work.giant[j])
        if work.customers[u] == POTENTIAL:
            work.weight[u] = max(0.0, _least_detour(net, work, node, j))
            enter(work.items, u, -work.share[u] / max(work.weight[u], 1e-200))
    sort(work.items)
    for rank in range(work.items.size[0]):
        u = int(work.items.sites[rank])
        if work.weight[u] > room:
            return bound + work.share[u] * room / work.weight[u]
        bound, room = bound + work.share[u], room - work.weight[u]
    return bound


@kernel
def _share_out(net: Network, work: Splitter, node: Node) -> float:
    """Share each potential cluster's profit among its potential customers. Return what is sure."""
    sure = 0.0
    for u in range(len(work.share)):
        work.share[u] = 0.0
    for cluster in range(1, len(node.clusters)):
        lacking = 0
        for at in needed_entries(net, cluster):
            lacking += work.customers[net.table.sites[at]] != SELECTED
        if lacking == 0:
            sure += net.table.profit[cluster]
        elif node.clusters[cluster] == POTENTIAL:
            for at in needed_entries(net, cluster):
                work.share[net.table.sites[at]] += net.table.profit[cluster] / lacking
    return sure


@kernel
def _least_detour(net: Network, work: Splitter, node: Node, j: int) -> float:
    """The weight of the customer at place `j`. The parent's pair holds while both are left."""
    u, time = work.giant[j], net.time
    a, b = node.between[u, 0], node.between[u, 1]
    if a < 0 or min(work.customers[a], work.customers[b]) == REMOVED:
        a, b, least = 0, 0, np.inf
        for before in work.giant[:j]:
            if work.customers[before] != REMOVED:
                for after in work.giant[j + 1 :]:
                    added = time[before, u] + time[u, after] - time[before, after]
                    if added < least and work.customers[after] != REMOVED:
                        a, b, least = before, after, added
        node.between[u, 0], node.between[u, 1] = a, b
    return time[a, u] + time[u, b] - time[a, b]
