"""The destroy step: remove a few stops, and list the candidate sites for the repair."""

from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.ranking import enter, random_below
from ...kernels.tours import UNSERVED, Tours, compact_all, release, saving, signed, stop_count
from ..parameters import TUNING
from ..state import Workspace, push


@kernel
def destroy(net: Network, tours: Tours, work: Workspace, centre: int, rng: Generator) -> None:
    """Remove stops near the node `centre`, and at times a few more where the plan is weak."""
    for place in range(1 + (rng.random() < TUNING.second_centre)):
        count = 1 + random_below(work.parameters.most_removed, rng)
        if place > 0:
            centre, count = _weak_stop(net, tours, work, rng), 1 + count // 2
        _remove_around(net, tours, work, centre, count, rng)
        _candidates_around(net, tours, work, centre, 1 + random_below(TUNING.near_candidates, rng))
    compact_all(net, tours)
    for _ in range(TUNING.far_candidates):
        add_candidate(tours, work, random_below(len(net.worth), rng))


@kernel
def any_stop(tours: Tours, rng: Generator) -> int:
    """A random stop, or the depot if there is none."""
    at = random_below(stop_count(tours), rng)
    for r in range(len(tours.size)):
        if at < tours.size[r]:
            return signed(tours.stops[r, at + 1])
        at -= tours.size[r]
    return 0


@kernel
def take_out(net: Network, tours: Tours, work: Workspace, u: int) -> None:
    """Release stop `u`, and list its site whatever its value: it may be a shortcut."""
    r, p = int(tours.route[u]), signed(tours.position[u])
    push(work.changed, tours.stops[r, p - 1])
    push(work.changed, tours.stops[r, p + 1])
    release(net, tours, u)
    _enter_candidate(work, net.site[u])


@kernel
def add_candidate(tours: Tours, work: Workspace, k: int) -> bool:
    """List site `k` for the repair if it is unserved and wanted. Return whether that is news."""
    wanted = work.value[k] > 0 or (k > 0 and not work.parameters.grouped)
    return wanted and tours.chosen[k] == UNSERVED and _enter_candidate(work, k)


@kernel
def _enter_candidate(work: Workspace, k: int) -> bool:
    if work.listed[k]:
        return False
    work.listed[k] = True
    enter(work.candidates, k, 0.0)
    return True


@kernel
def _weak_stop(net: Network, tours: Tours, work: Workspace, rng: Generator) -> int:
    """Of a few random stops, the one that takes the most time for its value."""
    weakest, time, value = 0, -1.0, 1.0
    for _ in range(1 + random_below(4, rng)):
        u = any_stop(tours, rng)
        if tours.route[u] != UNSERVED:
            saved = saving(net, tours, tours.route[u], tours.position[u])
            if saved * value >= time * work.value[net.site[u]]:
                weakest, time, value = u, saved, work.value[net.site[u]]
    return weakest


@kernel
def _remove_around(
    net: Network, tours: Tours, work: Workspace, centre: int, count: int, rng: Generator
) -> None:
    near, singles = work.near.of_node[centre], rng.random() < work.parameters.singles
    for rank in range(len(near) + 1):
        u = centre if rank == 0 else near[rank - 1]
        r = int(tours.route[u])
        if r == UNSERVED:
            continue
        length = 1 if singles else 1 + random_below(min(count, tours.size[r]), rng)
        low = max(1, min(tours.position[u] - random_below(length, rng), tours.size[r] + 1 - length))
        for v in tours.stops[r, low : low + length]:
            if tours.route[v] != UNSERVED:
                take_out(net, tours, work, v)
                count -= 1
        if count <= 0:
            return


@kernel
def _candidates_around(
    net: Network, tours: Tours, work: Workspace, centre: int, count: int
) -> None:
    """List up to `count` of the unserved sites near the node `centre`."""
    add_candidate(tours, work, net.site[centre])
    for v in work.near.of_node[centre, : 8 * count]:
        count -= add_candidate(tours, work, int(net.site[v]))
        if count <= 0:
            return
