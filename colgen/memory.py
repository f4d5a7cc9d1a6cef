"""The ng-sets: which sites a partial route still remembers on reaching each site."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Bools, Floats
from ..core.network import Network, between_sites

Masks = NDArray[np.uint64]
"""One set of sites to a row: site k is bit ``k % 64`` of word ``k // 64``."""


def ng_sets(net: Network, size: int) -> Bools:
    """Row k holds k, its nearest sites up to `size`, and any that it reaches in no time."""
    nearest = between_sites(net, np.minimum, np.where(net.usable, _spans(net), np.inf))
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


def _spans(net: Network) -> Floats:
    """The least time from serving one node to serving another, with any waiting that must be."""
    return np.maximum(net.time, net.earliest - net.latest[:, None])


def _instant_groups(net: Network) -> list[list[int]]:
    """Return the groups of sites that a route could circle in next to no time.

    Were one of them forgotten, a label could go round for ever, gaining on every lap.
    """
    instant = net.usable & (net.time <= net.limit / (32 * len(net.worth)))
    graph = nx.DiGraph([(i, j) for i, j in np.argwhere(instant).tolist() if i != 0 != j])
    components = nx.strongly_connected_components(graph)
    return [np.unique(net.site[list(nodes)]).tolist() for nodes in components]
