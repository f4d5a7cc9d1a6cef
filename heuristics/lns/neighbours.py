"""Lists of the nearest customers, which keep each step of the search local."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Indices
from ...core.solving.graph.network import Network

LENGTH = 96
BLOCK = 8
BOTH_WAYS = 3000
"""Up to this many nodes, near is the quicker of the two directions. Columns are slow to read."""


class Neighbours(NamedTuple):
    """The nearest customers of other sites, the nearest first. The depot fills up a short list."""

    of_node: Indices
    of_site: Indices
    via: Indices
    """For each entry of `of_site`, the node of the site that is nearest to it."""


def neighbours_of(net: Network) -> Neighbours:
    """Work on a few sites at a time, to keep the memory small."""
    of_node, of_site, via = [], [], []
    for k in range(0, len(net.worth), BLOCK):
        first = net.first[k : k + BLOCK + 1]
        rows = slice(first[0], first[-1])
        apart = net.time[rows].copy()
        if len(net.site) <= BOTH_WAYS:
            np.minimum(apart, net.time[:, rows].T, out=apart)
        apart[net.site[rows, None] == net.site] = apart[:, 0] = np.inf
        of_node.append(_nearest(apart))
        sites = np.split(apart, first[1:-1] - first[0])
        if len(sites) == len(apart):
            of_site.append(of_node[-1])
        else:
            of_site.append(_nearest(np.array([nodes.min(axis=0) for nodes in sites])))
        for low, nodes, near in zip(first, sites, of_site[-1], strict=False):
            via.append(low + nodes[:, near].argmin(axis=0))
    return Neighbours(np.concatenate(of_node), np.concatenate(of_site), np.array(via, np.uint32))


def _nearest(apart: Floats) -> Indices:
    count = min(LENGTH, apart.shape[1])
    nodes = np.sort(np.argpartition(apart, count - 1)[:, :count])
    times = np.take_along_axis(apart, nodes, axis=1)
    nodes[times == np.inf] = 0
    return np.take_along_axis(nodes, times.argsort(kind="stable"), axis=1).astype(np.uint32)
