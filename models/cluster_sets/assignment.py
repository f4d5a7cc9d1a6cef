"""Refute a set of customers, by a search over their assignments to vehicles.

The next customer is the one farthest from the depot and from those assigned. A branch ends when
the bound of one vehicle's customers exceeds the budget, or that of all exceeds all budgets.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.jit import kernel
from .held_karp import BITS, NEVER, Forest, Graphs, add_node, ascend, new_forest, new_graphs
from .metric import LONGEST, Metric
from .parameters import TUNING

ALL = 0
"""The graph of the whole set. Each vehicle's own graph follows, so vehicles count from 1."""
REFUTED, PASSED, UNDECIDED = 0, 1, 2


class Search(NamedTuple):
    cost: np.ndarray
    limit: int
    vehicles: int
    graphs: Graphs
    forest: Forest
    remembered: Floats
    """The last penalty of each network node: without seeds, with seeds, and in its own vehicle."""
    order: Ints
    """The place that is assigned at each depth."""
    vehicle: Ints
    """The vehicle at each depth."""
    tried: Ints
    """At each depth, a bit for each vehicle that has had its turn."""
    length: Ints
    """At each depth, about how long all routes are together, and then each vehicle's."""
    distance: Ints
    """From each place to the nearest that is already in `order`."""
    load: Floats
    """The bound of the last set, as a share of all budgets."""


def new_search(metric: Metric, vehicles: int) -> Search:
    n = len(metric.cost)
    order, vehicle, tried, distance = np.zeros((4, n + 1), np.int64)
    return Search(
        *metric,
        vehicles,
        new_graphs(vehicles + 1, n),
        new_forest(n),
        np.zeros((3, n)),
        order,
        vehicle,
        tried,
        np.zeros((n + 1, vehicles + 1), np.int64),
        distance,
        np.zeros(1),
    )


@kernel
def test_set(search: Search, nodes: Ints, patience: int, effort: int) -> int:
    """Try to show that the fleet cannot serve `nodes`. With no `effort`, only bound their total."""
    graphs, forest, kept = search.graphs, search.forest, 0
    while kept < min(len(nodes), graphs.size[ALL]) and graphs.node[ALL, kept] == nodes[kept]:
        kept += 1
    graphs.size[ALL] = kept
    for at in range(kept, len(nodes)):
        add_node(graphs, ALL, search.cost, nodes[at])
    forest.seeds[0], forest.seeds[1] = 1, 0
    routes = min(search.vehicles, len(nodes))
    total = _bound(search, ALL, 0, routes, patience)
    if effort and total <= routes * search.limit:
        total = _bound(search, ALL, 0, routes, TUNING.leaf_patience * patience)
    search.load[0] = total / max(routes * search.limit, 1)
    if total > routes * search.limit:
        return REFUTED
    if routes == 1 or effort == 0:
        return UNDECIDED
    return _assign(search, routes, patience, forest.work[0] + effort)


@kernel
def _bound(search: Search, g: int, memory: int, routes: int, patience: int) -> int:
    """Bound the routes of graph `g`, from the penalties that its nodes last had."""
    graphs, penalties = search.graphs, search.remembered[memory]
    for at in range(graphs.size[g]):
        graphs.penalty[g, at] = penalties[graphs.node[g, at]]
    bound = ascend(graphs, g, search.forest, routes, routes * search.limit, patience)
    for at in range(graphs.size[g]):  # penalties that suit other sets can be worse than none
        penalties[graphs.node[g, at]] = graphs.penalty[g, at] * (bound > 0)
    return bound


@kernel
def _assign(search: Search, routes: int, patience: int, most_work: int) -> int:
    """Depth first. At the end all is taken back, so that the graph of the set is whole again."""
    graphs, size = search.graphs, search.graphs.size[ALL]
    for at in range(size):
        search.distance[at] = int(TUNING.depot_weight * graphs.home[ALL, at])
        search.remembered[1, graphs.node[ALL, at]] = search.remembered[0, graphs.node[ALL, at]]
    depth, ordered, verdict = 0, 0, REFUTED
    search.tried[0] = 0
    while True:
        if depth == size or search.forest.work[0] > most_work:
            verdict = PASSED if depth == size else UNDECIDED
        elif depth == ordered:
            _choose_farthest(search, depth)
            ordered += 1
        if verdict == REFUTED and _place(search, depth, routes):
            depth += 1
            search.tried[depth] = 0
            if _is_too_long(search, depth - 1, routes, patience):
                depth -= 1
                _take_back(search, depth)
        elif depth == 0:
            return verdict
        else:
            depth -= 1
            _take_back(search, depth)


@kernel
def _choose_farthest(search: Search, depth: int) -> None:
    graphs, farthest = search.graphs, 0
    for at in range(graphs.size[ALL]):
        farthest = at if search.distance[at] > search.distance[farthest] else farthest
    search.order[depth], search.distance[farthest] = farthest, -1
    row = search.cost[graphs.node[ALL, farthest]]
    for at in range(graphs.size[ALL]):
        search.distance[at] = min(search.distance[at], row[graphs.node[ALL, at]])


@kernel
def _place(search: Search, depth: int, routes: int) -> bool:
    """Give the customer to the nearest vehicle that has not had it. Empty vehicles are alike."""
    graphs = search.graphs
    node = graphs.node[ALL, search.order[depth]]
    chosen, least = 0, NEVER
    for v in range(1, routes + 1):
        if not search.tried[depth] >> v & 1 and (v == 1 or graphs.size[v - 1]):
            nearest = search.cost[node, 0]
            for at in range(graphs.size[v]):
                nearest = min(nearest, search.cost[node, graphs.node[v, at]])
            if nearest < least:
                chosen, least = v, nearest
    if chosen:
        search.vehicle[depth] = chosen
        search.tried[depth] |= 1 << chosen
        for v in range(routes + 1):
            search.length[depth + 1, v] = search.length[depth, v] + 2 * least * (v == chosen)
        add_node(graphs, chosen, search.cost, node)
        _set_edges(search, depth, True)
    return chosen > 0


@kernel
def _take_back(search: Search, depth: int) -> None:
    search.graphs.size[search.vehicle[depth]] -= 1
    _set_edges(search, depth, False)


@kernel
def _set_edges(search: Search, depth: int, barred: bool) -> None:
    """Bar the edges from this customer to those of other vehicles, or restore them."""
    graphs, i = search.graphs, search.order[depth]
    for above in range(depth):
        if search.vehicle[above] != search.vehicle[depth]:
            j = search.order[above]
            cost = 2 * LONGEST if barred else search.cost[graphs.node[ALL, i], graphs.node[ALL, j]]
            graphs.cost[ALL, i, j] = graphs.cost[ALL, j, i] = cost << BITS


@kernel
def _is_too_long(search: Search, depth: int, routes: int, patience: int) -> bool:
    seeds, v, length = search.forest.seeds, search.vehicle[depth], search.length[depth + 1]
    if length[v] > search.limit:
        seeds[0], seeds[1] = 1, 0
        length[v] = _bound(search, v, 2, 1, patience)
        if length[v] > search.limit:
            return True
    limit, opens_route = routes * search.limit, search.graphs.size[v] == 1
    if search.graphs.size[2] and (opens_route or length[ALL] > TUNING.tight_total * limit):
        _choose_seeds(search, depth, routes)
        length[ALL] = _bound(search, ALL, 1, routes, patience)
    return length[ALL] > limit


@kernel
def _choose_seeds(search: Search, depth: int, routes: int) -> None:
    """Take a customer of each vehicle. They tell most if they are close, and far from the depot."""
    seeds, first, second, most = search.forest.seeds, 0, 0, -NEVER
    for a in range(depth + 1):
        for b in range(a):
            if search.vehicle[a] != search.vehicle[b]:
                shared = _shared_way(search, search.order[a], search.order[b])
                if shared > most:
                    first, second, most = a, b, shared
    seeds[0], seeds[1], seeds[2] = 2, search.order[first], search.order[second]
    for v in range(1, routes + 1):
        if search.graphs.size[v] and v != search.vehicle[first] and v != search.vehicle[second]:
            seeds[0], most = seeds[0] + 1, -NEVER
            for a in range(depth + 1):
                shared = _shared_way(search, search.order[a], seeds[1])
                if search.vehicle[a] == v and shared > most:
                    seeds[seeds[0]], most = search.order[a], shared


@kernel
def _shared_way(search: Search, i: int, j: int) -> int:
    """What one route to both places saves over two."""
    graphs = search.graphs
    between = search.cost[graphs.node[ALL, i], graphs.node[ALL, j]]
    return graphs.home[ALL, i] + graphs.home[ALL, j] - between
