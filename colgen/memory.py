"""The ng-sets: which clusters a partial route still remembers on reaching each cluster."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Bools
from ..core.network import Network, between_clusters

Masks = NDArray[np.uint64]
"""One set of clusters to a row: cluster k is bit ``k % 64`` of word ``k // 64``."""


def ng_sets(net: Network, size: int) -> Bools:
    """Row k holds k, its nearest clusters up to `size`, and any that it reaches in no time."""
    nearest = between_clusters(net, np.minimum, np.where(net.usable, net.time, np.inf))
    nearest = np.minimum(nearest, nearest.T)
    np.fill_diagonal(nearest, -1)
    order = np.argsort(nearest[:, 1:], axis=1, kind="stable")[:, :size] + 1
    sets = np.zeros(nearest.shape, dtype=bool)
    np.put_along_axis(sets, order, True, axis=1)
    for group in _instant_groups(net):
        sets[np.ix_(group, group)] = True
    return sets


def to_masks(sets: Bools) -> Masks:
    padded = np.pad(sets, [(0, 0), (0, -sets.shape[1] % 64)])
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)


def _instant_groups(net: Network) -> list[list[int]]:
    """Return the groups of clusters that a route could circle in next to no time.

    Were one of them forgotten, a label could go round for ever, gaining on every lap.
    """
    instant = net.usable & (net.time <= net.limit / (32 * len(net.profit)))
    graph = nx.DiGraph([(i, j) for i, j in np.argwhere(instant).tolist() if i != 0 != j])
    components = nx.strongly_connected_components(graph)
    return [np.unique(net.cluster[list(nodes)]).tolist() for nodes in components]
