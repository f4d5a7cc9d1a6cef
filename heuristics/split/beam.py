"""Algorithm 3: choose clusters for a giant tour by beam search, with local search at each node."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...core.arrays import Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.jit import kernel
from ..kernels.lin_kernighan import lin_kernighan
from ..kernels.profit import profit_of
from ..kernels.tours import Tours, fits, keep, load, make_tours, stored_plan, stored_routes, undo
from .bound import POTENTIAL, REMOVED, SELECTED, Node, knapsack_bound, make_splitter, split_selected
from .repair import BEST, Scratch, insert_cluster, make_scratch


def split_giant_tour(
    net: Network, giant: list[int], lower: float, rng: Generator
) -> Iterator[list[Route]]:
    """Yield the plan of each node that might beat the profit `lower`, which rises with them."""
    splitter, work = make_splitter(net, giant), make_scratch(net)
    tours, stored = make_tours(net), stored_plan(net)
    beam = [Node(np.full(len(net.profit), POTENTIAL), np.full((len(net.site), 2), -1))]
    for cluster in rng.permutation(net.clusters):
        children: list[tuple[float, Node]] = []
        for child in _children(beam, cluster):
            length = split_selected(net, splitter, child, stored)
            if length == math.inf:
                continue
            bound = knapsack_bound(net, splitter, child, max(0, net.vehicles * net.limit - length))
            if bound > lower:
                children.append((bound, child))
                load(net, tours, stored)
                potential = rng.permutation(np.flatnonzero(child.clusters[1:] == POTENTIAL) + 1)
                local_search(net, tours, work, potential, rng)
                lower = max(lower, profit_of(net, tours.chosen))
                yield stored_routes(tours.stops)
        children.sort(key=lambda child: -child[0])
        beam = [node for _, node in children[: len(net.clusters)]]


def _children(beam: list[Node], cluster: int) -> Iterator[Node]:
    for parent in beam:
        for state in SELECTED, REMOVED:
            child = Node(parent.clusters.copy(), parent.between.copy())
            child.clusters[cluster] = state
            yield child


@kernel
def local_search(net: Network, tours: Tours, work: Scratch, clusters: Ints, rng: Generator) -> None:
    """Section 4.1.4: put in each cluster regardless of time; keep it if reordering makes room."""
    for cluster in clusters:
        keep(tours, work.before)
        insert_cluster(net, tours, cluster, BEST, np.inf, rng)
        for r in range(net.vehicles):
            if tours.touched[r]:
                lin_kernighan(net, tours, work.cycle, r)
        if not fits(net, tours):
            undo(net, tours, work.before)
