"""Whole clusters into and out of tours, by the three insertion operators of section 4.2."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...core.arrays import Bools
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.lin_kernighan import Cycle, make_cycle
from ..kernels.profit import missing_sites, needed_entries
from ..kernels.ranking import Ranking, draw, enter, make_ranking, random_below
from ..kernels.tours import (
    UNSERVED,
    StoredPlan,
    Tours,
    compact_all,
    detour,
    insert,
    release,
    stored_plan,
)

BEST, RANDOM_BEST, REGRET = OPERATORS = range(3)


class Scratch(NamedTuple):
    clusters: Ranking
    needed: Bools
    before: StoredPlan
    """The tours as they were before a cluster went in."""
    cycle: Cycle


class Insertion(NamedTuple):
    added: float
    regret: float
    """How much more the second-best position adds."""
    route: int
    position: int


def make_scratch(net: Network) -> Scratch:
    needed = np.zeros(len(net.worth), dtype=bool)
    return Scratch(make_ranking(len(net.profit)), needed, stored_plan(net), make_cycle(net))


@kernel
def drop_clusters(net: Network, tours: Tours, work: Scratch, most: int, rng: Generator) -> None:
    """Give up from 1 to `most` random clusters. Customers that other clusters need stay."""
    work.clusters.size[0] = 0
    for cluster in range(1, len(net.table.profit)):
        if missing_sites(net, tours.chosen, cluster) == 0:
            enter(work.clusters, cluster, 0.0)
    won = work.clusters.size[0]
    for _ in range(min(won, 1 + random_below(min(most, won), rng))):
        draw(work.clusters, 1.0, rng)
    for u in range(len(work.needed)):
        work.needed[u] = False
    for rank in range(work.clusters.size[0]):
        for at in needed_entries(net, work.clusters.sites[rank]):
            work.needed[net.table.sites[at]] = True
    for u in range(1, len(work.needed)):
        if tours.route[u] != UNSERVED and not work.needed[u]:
            release(net, tours, u)
    compact_all(net, tours)


@kernel
def insert_cluster(
    net: Network, tours: Tours, cluster: int, operator: int, limit: float, rng: Generator
) -> bool:
    """Insert what `cluster` lacks, with no route over `limit`. Return whether it all went in."""
    for left in range(missing_sites(net, tours.chosen, cluster), 0, -1):
        chosen, best, highest = 0, Insertion(np.inf, 0.0, 0, 0), -np.inf
        turn = random_below(left, rng)
        for at in needed_entries(net, cluster):
            u = net.table.sites[at]
            if tours.route[u] != UNSERVED:
                continue
            turn -= 1
            if operator != RANDOM_BEST or turn == -1:
                option = _cheapest(net, tours, u, limit)
                priority = option.regret if operator == REGRET else -option.added
                if option.added < np.inf and priority > highest:
                    chosen, best, highest = u, option, priority
        if chosen == 0:
            return False
        insert(net, tours, chosen, best.route, best.position)
    return True


@kernel
def _cheapest(net: Network, tours: Tours, u: int, limit: float) -> Insertion:
    first = second = np.inf
    route = position = 0
    for r in range(net.vehicles):
        for p in range(tours.size[r] + 1):
            added = detour(net, tours, u, r, p)
            if added < second and tours.length[r] + added <= limit:
                second = max(first, added)
                if added < first:
                    first, route, position = added, r, p
    return Insertion(first, second - first, route, position)
