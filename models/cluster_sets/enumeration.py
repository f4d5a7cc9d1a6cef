"""One pass: refute every set of clusters that is worth more than a floor, or call it open.

The search is depth first. A node is a set, and its children each add one poorer cluster. The
poorest child comes first, so that a cluster which does not fit beside a set is known to be out for
all that follows. Each set gets the bound on its total length. The dearer search over assignments
is for a set above the floor, and for one whose children have already cost much.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from .assignment import PASSED, REFUTED, UNDECIDED, Search, test_set
from .parameters import TUNING

MOST_CLUSTERS = 56
"""A set is the bits of a number, which also has room for a verdict."""
UNKNOWN, OPEN = -1, 3
"""Further verdicts: not tested yet; and above the floor, but not refuted."""
FINISHED, PAUSED, FOUND = 0, 1, 2
"""Why `advance` returns."""


class Sets(NamedTuple):
    """The clusters, richest first, and what is known of their sets. Threads share it."""

    profit: Floats
    first: Ints
    member: Ints
    """Cluster k has the nodes ``member[first[k] : first[k + 1]]``."""
    verdicts: Ints
    """A cache. Each entry is one word, so that no thread can see half of it."""
    claims: Ints
    """The sets whose children some thread has taken on in this pass. A lost entry costs time."""
    conflicts: Ints
    """Their number, and then the sets that an exact method has refuted."""


class Path(NamedTuple):
    """One thread's way from the empty set to the present one. Most arrays go by depth."""

    chosen: Ints
    alive: Ints
    """The clusters that may still join."""
    next_child: Ints
    value: Floats
    stops: Ints
    """How many of `nodes` the set has."""
    began: Ints
    """The work done when the set was reached."""
    effort: Ints
    """What the last search over its assignments was allowed."""
    nodes: Ints
    place: Ints
    """Where each network node last stood in `nodes`."""
    depth: Ints
    highest: Floats
    """The most that a set can be worth which was passed over for not being above the floor."""


def sets_of(net: Network) -> Sets:
    clusters = sorted((k for k in net.clusters if net.profit[k]), key=lambda k: -net.profit[k])
    members = [[net.first[site] for site in net.needs(k)] for k in clusters]
    entries = 2 ** min(len(clusters) + 1, TUNING.cache_bits)
    return Sets(
        net.profit[clusters],
        np.cumsum([0, *map(len, members)], dtype=np.int64),
        np.array([node for nodes in members for node in nodes], np.int64),
        np.zeros(entries, np.int64),
        np.zeros(entries // 2, np.int64),
        np.zeros(TUNING.most_conflicts + 1, np.int64),
    )


def new_path(sets: Sets, nodes: int) -> Path:
    count = len(sets.profit)
    chosen, alive, next_child, stops, began, effort = np.zeros((6, count + 1), np.int64)
    alive[0], next_child[0], effort[0] = 2**count - 1, count - 1, -1
    listed, place = np.zeros((2, nodes), np.int64)
    value, depth = np.zeros(count + 1), np.zeros(1, np.int64)
    return Path(
        chosen, alive, next_child, value, stops, began, effort, listed, place, depth, np.zeros(1)
    )


@kernel
def advance(sets: Sets, path: Path, search: Search, floor: float, claim_depth: int) -> int:
    """Go on for a batch of work. If an open set is `FOUND`, it is the path's present one."""
    work = search.forest.work
    pause = work[0] + TUNING.batch
    while work[0] < pause:
        work[0] += TUNING.step_work
        depth, cluster = int(path.depth[0]), _next_child(sets, path, floor)
        if cluster < 0:
            if depth == 0:
                return FINISHED
            path.depth[0] -= 1
            continue
        _descend(sets, path, cluster)
        path.began[depth + 1] = work[0]
        if depth + 1 == claim_depth and not _claim(sets, path.chosen[depth + 1]):
            path.depth[0] -= 1
            continue
        known = verdict = _recall(sets, path.chosen[depth + 1])
        if known != REFUTED and known != OPEN:
            verdict = _test(sets, path, search, floor, known)
        if verdict == REFUTED:
            _retreat(sets, path, search)
        elif verdict == OPEN and known != OPEN:
            return FOUND
    return PAUSED


@kernel
def _next_child(sets: Sets, path: Path, floor: float) -> int:
    """Return the next cluster with which the present set can still pass the floor, or -1."""
    depth = int(path.depth[0])
    most = path.value[depth]
    for cluster in range(len(sets.profit) - 1, -1, -1):
        if most <= floor:
            path.highest[0] = max(path.highest[0], most)
        if path.alive[depth] >> cluster & 1:
            most += sets.profit[cluster]
            if cluster <= path.next_child[depth] and most > floor:
                path.next_child[depth] = cluster - 1
                return cluster
    if most <= floor:
        path.highest[0] = max(path.highest[0], most)
    return -1


@kernel
def _descend(sets: Sets, path: Path, cluster: int) -> None:
    above, stops = int(path.depth[0]), path.stops[int(path.depth[0])]
    for node in sets.member[sets.first[cluster] : sets.first[cluster + 1]]:
        if path.place[node] >= stops or path.nodes[path.place[node]] != node:
            path.nodes[stops], path.place[node] = node, stops
            stops += 1
    depth = path.depth[0] = above + 1
    path.chosen[depth] = path.chosen[above] | 1 << cluster
    path.alive[depth] = path.alive[above] >> (cluster + 1) << (cluster + 1)
    path.value[depth] = path.value[above] + sets.profit[cluster]
    path.next_child[depth], path.stops[depth], path.effort[depth] = len(sets.profit) - 1, stops, 0


@kernel
def _test(sets: Sets, path: Path, search: Search, floor: float, known: int) -> int:
    """Test the set just reached. One with a single child leaves that to the child."""
    depth = int(path.depth[0])
    chosen, is_above = path.chosen[depth], path.value[depth] > floor
    for at in range(1, sets.conflicts[0] + 1):
        if sets.conflicts[at] & ~chosen == 0:
            return REFUTED
    if not is_above and (known != UNKNOWN or _has_one_child(sets, path, floor)):
        path.effort[depth] = -1 if known == PASSED else 0
        return known
    effort = TUNING.first_effort * is_above
    verdict = test_set(search, path.nodes[: path.stops[depth]], TUNING.patience, effort)
    if is_above and verdict != REFUTED:
        verdict, path.effort[depth] = OPEN, -1
    _remember(sets, chosen, verdict)
    return verdict


@kernel
def _has_one_child(sets: Sets, path: Path, floor: float) -> bool:
    """Whether the set needs the richest cluster that is left, to pass the floor."""
    depth = int(path.depth[0])
    most, richest = path.value[depth], 0.0
    for cluster in range(len(sets.profit)):
        if path.alive[depth] >> cluster & 1:
            most, richest = most + sets.profit[cluster], max(richest, sets.profit[cluster])
    return most - richest <= floor


@kernel
def _retreat(sets: Sets, path: Path, search: Search) -> None:
    """Leave a refuted set. Its parent may fall too, to an effort in step with its children's."""
    verdict = REFUTED
    while verdict == REFUTED:
        depth = path.depth[0] = int(path.depth[0]) - 1
        path.alive[depth] &= ~(path.chosen[depth + 1] ^ path.chosen[depth])
        effort = int(TUNING.parent_share * (search.forest.work[0] - path.began[depth]))
        effort = min(effort, TUNING.most_parent_effort)
        if not 0 <= 2 * path.effort[depth] < effort - TUNING.least_effort or search.vehicles == 1:
            return
        verdict = test_set(search, path.nodes[: path.stops[depth]], TUNING.patience, effort)
        path.effort[depth] = -1 if verdict == PASSED else effort
        if verdict != UNDECIDED:
            _remember(sets, path.chosen[depth], verdict)


@kernel
def _slot(chosen: int, entries: int) -> int:
    return (chosen * 0x2545F4914F6CDD1D >> 32) & (entries - 1)


@kernel
def _recall(sets: Sets, chosen: int) -> int:
    entry = sets.verdicts[_slot(chosen, len(sets.verdicts))]
    return entry & 3 if entry >> 2 == chosen else UNKNOWN


@kernel
def _remember(sets: Sets, chosen: int, verdict: int) -> None:
    sets.verdicts[_slot(chosen, len(sets.verdicts))] = chosen << 2 | verdict


@kernel
def _claim(sets: Sets, chosen: int) -> bool:
    slot = _slot(chosen, len(sets.claims))
    if sets.claims[slot] == chosen:
        return False
    sets.claims[slot] = chosen
    return True
