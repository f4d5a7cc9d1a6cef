"""Random moves that destroy and repair would hardly ever make. Their cost is ignored."""

from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.ranking import random_below
from ...kernels.route_improvement import reverse
from ...kernels.tours import UNSERVED, Tours, compact, insert, relink, signed
from ..parameters import TUNING
from ..state import Workspace, push
from .destroy import take_out


@kernel
def random_two_opt(net: Network, tours: Tours, work: Workspace, u: int, rng: Generator) -> None:
    """Make a stop near `u` follow it, by 2-opt within a route or by 2-opt* between two."""
    v, skip = 0, random_below(TUNING.perturbation_neighbours, rng)
    for near in work.near.of_node[u]:
        if tours.route[near] != UNSERVED and skip >= 0:
            v, skip = signed(near), skip - 1
    r, s = int(tours.route[u]), int(tours.route[v])
    if r == UNSERVED or s == UNSERVED:
        return
    p, q = signed(tours.position[u]), signed(tours.position[v])
    for step in range(-1, 2):
        push(work.changed, tours.stops[r, p + step])
        push(work.changed, tours.stops[s, q + step])
    if r == s or (not net.windows and _meet_head_on(tours, u, v)):
        low, high = (min(p, q) + 1, max(p, q)) if r == s else (1, tours.size[s])
        reverse(net, tours, s, low, high)
    if r != s:
        _swap_tails(net, tours, r, p + 1, s, tours.position[v])


@kernel
def _meet_head_on(tours: Tours, u: int, v: int) -> bool:
    """Whether the way to `u` is more like the way home from `v` than the way to it."""
    to_u, to_v = _time_to(tours, u), _time_to(tours, v)
    return abs(to_u - (float(tours.length[tours.route[v]]) - to_v)) < abs(to_u - to_v)


@kernel
def _time_to(tours: Tours, u: int) -> float:
    time = 0.0
    for p in range(tours.position[u]):
        time += tours.leg[tours.route[u], p]
    return time


@kernel
def _swap_tails(net: Network, tours: Tours, r: int, p: int, s: int, q: int) -> None:
    """Exchange route `r` from position `p` on with route `s` from position `q` on."""
    stops, left, right = tours.stops, tours.size[r] + 1 - p, tours.size[s] + 1 - q
    for step in range(max(left, right) + 1):
        a, b = stops[r, p + min(step, left)], stops[s, q + min(step, right)]
        if step <= right:
            stops[r, p + step] = b
        if step <= left:
            stops[s, q + step] = a
    tours.size[r], tours.size[s] = p - 1 + right, q - 1 + left
    for route in (r, s):
        stops[route, tours.size[route] + 1] = 0
        relink(net, tours, route, 1, tours.size[route])


@kernel
def rebuild_route(net: Network, tours: Tours, work: Workspace, rng: Generator) -> None:
    """Replace the tail of a route by a random walk that stays in time.

    Without the triangle inequality a route may fit though no part of it does, and no series of
    insertions leads to it.
    """
    r = random_below(net.vehicles, rng)
    for p in range(
        1 + random_below(tours.size[r] + 1, rng) * random_below(2, rng), tours.size[r] + 1
    ):
        take_out(net, tours, work, tours.stops[r, p])
    compact(net, tours, r)
    for _ in range(32):
        size = tours.size[r]
        u, v = tours.stops[r, size], 1 + random_below(len(net.site) - 1, rng)
        now = tours.start[r, size] if net.windows else _time_to(tours, u) if size else 0.0
        if tours.chosen[net.site[v]] == UNSERVED and now + net.time[u, v] <= net.latest[v]:
            insert(net, tours, v, r, size)
            push(work.changed, v)
            if tours.length[r] <= net.limit and rng.random() < 0.5:
                break
