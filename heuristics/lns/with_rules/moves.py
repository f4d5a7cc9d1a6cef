"""The changes that begin an iteration. They may leave routes that do not fit."""

import numpy as np
from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.profit import needed_entries
from ...kernels.ranking import random_below
from ...kernels.tours import UNSERVED, Tours, compact_all, detour, insert, release, signed
from ..parameters import WITH_RULES
from .repair import add_candidate
from .state import Workspace


@kernel
def change(net: Network, tours: Tours, work: Workspace, rng: Generator) -> None:
    """Destroy around a centre, perhaps with a further move. List the sites that a repair tries."""
    centre, r = _centre(net, tours, work, rng), random_below(net.vehicles, rng)
    is_new, kind = tours.chosen[net.site[centre]] == UNSERVED, rng.random()
    cluster = _cluster_of(net, work, centre, rng)
    if kind < WITH_RULES.adopt_route:
        _adopt_route(net, tours, work, r, rng)
    elif kind < WITH_RULES.adopt_route + WITH_RULES.clear_route:
        _release_stops(net, tours, work, r, 1, tours.size[r])
    else:
        _destroy(net, tours, work, centre, rng)
    if not is_new and rng.random() < WITH_RULES.drop_cluster:
        _drop_cluster(net, tours, work, cluster)
    compact_all(net, tours)
    if is_new and rng.random() < WITH_RULES.force:
        _force(net, tours, work, centre, cluster * (rng.random() < 0.7), rng)
    if rng.random() < WITH_RULES.walk + 2 / len(net.site):
        _walk(net, tours, work, r, rng)
    _list_unserved(net, tours, work, centre, rng)


@kernel
def _centre(net: Network, tours: Tours, work: Workspace, rng: Generator) -> int:
    """Return a node of a violated constraint, any node, or a stop."""
    nodes, row, violated = work.incidence.nodes_of_constraint, 0, 0
    for other in range(len(work.violation)):
        if work.violation[other] > 0 and nodes.first[other] < nodes.first[other + 1]:
            violated += 1
            row = other if rng.random() * violated < 1 else row
    if violated and rng.random() < WITH_RULES.mend_constraint:
        count = nodes.first[row + 1] - nodes.first[row]
        return int(nodes.item[nodes.first[row] + random_below(count, rng)])
    r = random_below(net.vehicles, rng)
    if tours.size[r] == 0 or rng.random() < WITH_RULES.any_centre:
        return 1 + random_below(len(net.site) - 1, rng)
    return signed(tours.stops[r, 1 + random_below(tours.size[r], rng)])


@kernel
def _cluster_of(net: Network, work: Workspace, u: int, rng: Generator) -> int:
    """Return one of the clusters that need node `u`, or 0 if it is in none that can be won."""
    clusters, site = work.incidence.clusters_of_site, net.site[u]
    count = int(clusters.first[site + 1] - clusters.first[site])
    return int(clusters.item[clusters.first[site] + random_below(count, rng)]) if count else 0


@kernel
def _destroy(net: Network, tours: Tours, work: Workspace, centre: int, rng: Generator) -> None:
    """Release strings through the stops that are nearest to `centre`, or through random ones."""
    left = 1 + int(rng.random() ** 1.5 * WITH_RULES.most_removed)
    longest = 1 if rng.random() < 0.4 else left
    near, scattered = work.near.of_site[net.site[centre]], rng.random() < WITH_RULES.scattered
    for rank in range(-1, len(near)):
        site = net.site[centre] if rank < 0 else net.site[near[rank]]
        u = tours.chosen[random_below(len(net.worth), rng) if scattered else site]
        if u != UNSERVED and left > 0:
            r, count = int(tours.route[u]), 1 + random_below(min(left, longest), rng)
            low = max(1, signed(tours.position[u]) - random_below(count, rng))
            _release_stops(net, tours, work, r, low, min(tours.size[r], low + count - 1))
            left -= count
        if left <= 0:
            break


@kernel
def _release_stops(
    net: Network, tours: Tours, work: Workspace, r: int, low: int, high: int
) -> None:
    for p in range(low, high + 1):
        _release_site(net, tours, work, int(net.site[tours.stops[r, p]]))


@kernel
def _release_site(net: Network, tours: Tours, work: Workspace, site: int) -> None:
    if tours.chosen[site] != UNSERVED:
        release(net, tours, tours.chosen[site])
        add_candidate(work, site)


@kernel
def _drop_cluster(net: Network, tours: Tours, work: Workspace, cluster: int) -> None:
    work.appeal[cluster] = 0.0
    for at in needed_entries(net, cluster):
        _release_site(net, tours, work, net.table.sites[at])


@kernel
def _adopt_route(net: Network, tours: Tours, work: Workspace, r: int, rng: Generator) -> None:
    """Give vehicle `r` the customers of another vehicle, or of a route from another chain."""
    source, count = tours.stops[random_below(net.vehicles, rng)], 0
    if len(work.parents) and rng.random() < 0.7:
        source = work.parents[random_below(len(work.parents), rng)]
    while source[count + 1] != 0:
        work.sequence[count] = source[count + 1]
        count += 1
    _release_stops(net, tours, work, r, 1, tours.size[r])
    for u in work.sequence[:count]:
        _release_site(net, tours, work, int(net.site[u]))
    compact_all(net, tours)
    for u in work.sequence[:count]:
        for v in range(net.first[net.site[u]], net.first[net.site[u] + 1]):
            is_copy = (
                net.origin[v] == net.origin[u] and work.rules.window[v] == work.rules.window[u]
            )
            if is_copy and work.rules.kind[v] == work.rules.slots[r]:
                insert(net, tours, v, r, tours.size[r])


@kernel
def _force(
    net: Network, tours: Tours, work: Workspace, centre: int, cluster: int, rng: Generator
) -> None:
    """Insert `centre` and the other sites of `cluster` where they do least harm, fit or not."""
    work.appeal[cluster] = 1.0
    for at in range(net.table.first[cluster] - 1, net.table.first[cluster + 1]):
        is_centre = at < net.table.first[cluster]
        site = net.site[centre] if is_centre else net.table.sites[at]
        if site == 0 or tours.chosen[site] != UNSERVED:
            continue
        low, high = (centre, centre + 1) if is_centre else (net.first[site], net.first[site + 1])
        least, node, route, position = np.inf, 0, 0, 0
        for u in range(low, high):
            for r in range(net.vehicles):
                for p in range(
                    tours.size[r] + 1 if work.rules.slots[r] == work.rules.kind[u] else 0
                ):
                    harm = _harm(net, tours, u, r, p) * (1 + 0.3 * rng.random())
                    if harm < least:
                        least, node, route, position = harm, u, r, p
        insert(net, tours, node, route, position)
        work.forced[site] = True


@kernel
def _harm(net: Network, tours: Tours, u: int, r: int, p: int) -> float:
    """The time that node `u` adds after position `p`, and how late it makes itself or the next."""
    harm = detour(net, tours, u, r, p)
    if net.windows:
        start = max(tours.start[r, p] + net.time[tours.stops[r, p], u], net.earliest[u])
        onward = start + net.time[u, tours.stops[r, p + 1]]
        harm += max(0.0, start - net.latest[u]) + max(0.0, onward - tours.latest[r, p + 1])
    return harm


@kernel
def _walk(net: Network, tours: Tours, work: Workspace, r: int, rng: Generator) -> None:
    """Insert a random walk, which reaches the customers that no single insertion can."""
    p, steps = random_below(tours.size[r] + 1, rng), 1 + random_below(6, rng)
    for _ in range(4 * steps):
        before = tours.stops[r, p]
        near = work.near.of_node[before]
        u = signed(near[int(len(near) * rng.random() ** (1 + len(near) / 24))])
        is_free = u != 0 and tours.chosen[net.site[u]] == UNSERVED
        if (
            steps
            and is_free
            and work.rules.kind[u] == work.rules.slots[r]
            and net.usable[before, u]
        ):
            insert(net, tours, u, r, p)
            work.forced[net.site[u]], p, steps = True, p + 1, steps - 1


@kernel
def _list_unserved(
    net: Network, tours: Tours, work: Workspace, centre: int, rng: Generator
) -> None:
    """List some unserved sites near `centre`, some anywhere, and all that wanted clusters lack."""
    left = WITH_RULES.near_candidates
    add_candidate(work, net.site[centre])
    for u in work.near.of_site[net.site[centre]]:
        if (
            left
            and tours.chosen[net.site[u]] == UNSERVED
            and not work.candidates.listed[net.site[u]]
        ):
            add_candidate(work, int(net.site[u]))
            left -= 1
    for _ in range(WITH_RULES.far_candidates):
        add_candidate(work, random_below(len(net.worth), rng))
    for cluster in range(1, len(work.appeal) if work.grouped else 0):
        for at in needed_entries(net, cluster if work.appeal[cluster] else 0):
            if tours.chosen[net.table.sites[at]] == UNSERVED:
                add_candidate(work, net.table.sites[at])
