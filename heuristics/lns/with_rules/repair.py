"""Greedy insertion by gain over cost. A place is looked for again only if its site is the best."""

from typing import NamedTuple

from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.tours import UNSERVED, Tours, detour, insert, keeps_windows
from ..parameters import TUNING, WITH_RULES
from .ledger import book, has_room, penalty_change, site_gain
from .state import Workspace, entries


class Greed(NamedTuple):
    """How one repair ranks insertions."""

    squared: bool
    """Whether the gain counts squared, which favours rich sites over near ones."""
    fixed_cost: float
    load_cost: float
    """Both are in shares of the budget."""


@kernel
def add_candidate(work: Workspace, site: int) -> None:
    candidates = work.candidates
    if site != 0 and not candidates.listed[site]:
        candidates.site[candidates.size[0]], candidates.listed[site] = site, True
        candidates.size[0] += 1


@kernel
def repair(net: Network, tours: Tours, work: Workspace, rng: Generator) -> None:
    """Insert candidates for as long as one gains and fits, and empty their list."""
    candidates, inserted = work.candidates, 0
    fixed_cost = WITH_RULES.fixed_cost * 100 ** rng.random() ** 2
    greed = Greed(rng.random() < 0.5, fixed_cost, rng.random() ** 2)
    unseen = count = candidates.size[0]
    while count > 0:
        unseen -= 1
        at = unseen if unseen >= 0 else _best_candidate(net, work, greed, count)
        if at < 0:
            break
        site = candidates.site[at]
        if unseen < 0 and candidates.seen_at[at] == inserted:
            insert(net, tours, candidates.node[at], candidates.route[at], candidates.position[at])
            book(net, work, candidates.node[at], candidates.route[at], 1)
            inserted += 1
        elif tours.chosen[site] == UNSERVED and _find_place(net, tours, work, greed, at, rng):
            candidates.seen_at[at] = inserted
            continue
        elif tours.chosen[site] == UNSERVED:
            _give_up_clusters(work, site)
        count -= 1
        candidates.listed[site] = False
        _move(work, count, at)
    for at in range(count):
        candidates.listed[candidates.site[at]] = False
    candidates.size[0] = 0


@kernel
def _best_candidate(net: Network, work: Workspace, greed: Greed, count: int) -> int:
    candidates, best, highest = work.candidates, -1, 0.0
    for at in range(count):
        gain = site_gain(net, work, candidates.site[at])
        gain -= penalty_change(work, work.incidence.constraints_of_node, candidates.node[at], 1)
        key = gain * (abs(gain) if greed.squared else 1.0) / candidates.cost[at]
        if key > highest:
            best, highest = at, key
    return best


@kernel
def _find_place(
    net: Network, tours: Tours, work: Workspace, greed: Greed, at: int, rng: Generator
) -> bool:
    """Note the best node and place for candidate `at`, and return whether it has any."""
    candidates, rules, highest = work.candidates, work.rules, 0.0
    site = candidates.site[at]
    promise = site_gain(net, work, site)
    for u in range(net.first[site], net.first[site + 1]):
        gain = promise - penalty_change(work, work.incidence.constraints_of_node, u, 1)
        gain, other_cost = max(gain, 1e-6 * work.mean_profit), greed.fixed_cost
        for q in range(rules.load.shape[1]):
            other_cost += greed.load_cost * rules.load[u, q]
        for r in range(net.vehicles):
            if rules.slots[r] != rules.kind[u] or not has_room(work, u, r):
                continue
            position, added = _cheapest_position(net, tours, u, r, rng)
            if position < 0:
                continue
            added -= rules.idle[rules.kind[u]] * (tours.size[r] == 0)
            cost = max(added, 0.0) / max(net.limit, 1e-300) + other_cost
            if gain / cost > highest:
                highest, candidates.cost[at] = gain / cost, cost
                candidates.node[at], candidates.route[at], candidates.position[at] = u, r, position
    return highest > 0


@kernel
def _cheapest_position(
    net: Network, tours: Tours, u: int, r: int, rng: Generator
) -> tuple[int, float]:
    best, least = -1, net.limit * (1 + 1e-15) + 1e-300 - tours.length[r]
    for p in range(tours.size[r] + 1):
        added = detour(net, tours, u, r, p)
        if added < least and keeps_windows(net, tours, u, r, p) and rng.random() >= TUNING.blink:
            best, least = p, added
    return best, least


@kernel
def _give_up_clusters(work: Workspace, site: int) -> None:
    for at in entries(work.incidence.clusters_of_site, site):
        work.appeal[work.incidence.clusters_of_site.item[at]] = 0.0


@kernel
def _move(work: Workspace, source: int, target: int) -> None:
    c = work.candidates
    c.site[target], c.node[target], c.cost[target] = c.site[source], c.node[source], c.cost[source]
    c.route[target], c.position[target] = c.route[source], c.position[source]
    c.seen_at[target] = c.seen_at[source]
