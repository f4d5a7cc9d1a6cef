"""The ng-sets: which sites a partial route still remembers on reaching each node."""

import networkx as nx
import numpy as np

from ...core.arrays import Bools, Floats, Paths
from ...core.solving.graph.network import Network, between_sites
from ..paths import to_routes
from .labeling.memory import MemoryRules, evaluate_paths, to_masks


def ng_sets(net: Network, size: int, *, by_node: bool) -> Bools:
    """A node's row holds its site, the nearest up to `size`, and any that it reaches in no time.

    Nearness is measured from the node itself, or else from the nearest node of its site.
    """
    spans = np.where(net.usable, spans_of(net), np.inf)
    spans = np.minimum(spans, spans.T)
    if by_node:
        nearest = np.minimum.reduceat(spans, net.first[:-1], axis=1)
    else:
        nearest = between_sites(net, np.minimum, spans)[net.site]
    nearest[np.arange(len(nearest)), net.site] = -1
    order = np.argsort(nearest[:, 1:], axis=1, kind="stable")[:, :size] + 1
    sets = np.zeros(nearest.shape, dtype=bool)
    np.put_along_axis(sets, order, True, axis=1)
    for group in _instant_groups(net):
        sets[np.ix_(group, net.site[group].tolist())] = True
    return sets


def ng_rules(net: Network, sets: Bools) -> MemoryRules:
    own = to_masks(net.site[:, None] == np.arange(len(net.worth)))
    own[0], words = 0, own.shape[1]
    price = np.full(64 * words, np.inf)
    return MemoryRules(to_masks(sets), own, words, words, price, np.zeros(len(own)))


def is_ng_route(net: Network, sets: Bools, paths: Paths) -> Bools:
    """For each path, whether it is an ng-route."""
    totals = np.zeros(len(paths))
    evaluate_paths(ng_rules(net, sets), paths, totals)
    return totals == 0


def grown_ng_sets(net: Network, sets: Bools, paths: Paths, most: float) -> Bools | None:
    """Forbid the cycles of `paths`, the shortest first, where no set grows past `most`.

    Return None if there is no such cycle.
    """
    cycles = [cycle for route in to_routes(paths) for cycle in _cycles(net, route)]
    wider, sizes = sets.copy(), sets.sum(axis=1)
    for site, nodes in sorted(cycles, key=lambda cycle: len(cycle[1])):
        forgetful = np.unique([node for node in nodes if not wider[node, site]])
        if len(forgetful) and sizes[forgetful].max() < most:
            wider[forgetful, site] = True
            sizes[forgetful] += 1
    return wider if (wider != sets).any() else None


def shrunk_ng_sets(net: Network, sets: Bools) -> Bools | None:
    """Keep only the nearer sites of each set. Return None if no set can shrink."""
    size = int(sets.sum(axis=1).max())
    while size > 1:
        size = 2 * size // 3
        if ((smaller := sets & ng_sets(net, size, by_node=True)) != sets).any():
            return smaller
    return None


def _cycles(net: Network, route: tuple[int, ...]) -> list[tuple[int, tuple[int, ...]]]:
    """Return each site that `route` comes back to, with the nodes in between."""
    last: dict[int, int] = {}
    cycles = []
    for at, site in enumerate(net.site[list(route)].tolist()):
        if site in last:
            cycles.append((site, route[last[site] + 1 : at]))
        last[site] = at
    return cycles


def spans_of(net: Network) -> Floats:
    """The least time from serving one node to serving another, with any waiting that must be."""
    return np.maximum(net.time, net.earliest - net.latest[:, None])


def _instant_groups(net: Network) -> list[list[int]]:
    """Return the groups of nodes that a route could circle in next to no time.

    Were one of their sites forgotten, a label could go round for ever, gaining on every lap.
    """
    instant = net.usable & (net.time <= net.limit / (32 * len(net.worth)))
    graph = nx.DiGraph([(i, j) for i, j in np.argwhere(instant).tolist() if i != 0 != j])
    return [sorted(nodes) for nodes in nx.strongly_connected_components(graph)]
