"""Recombination as a step of a walk: a stretch of its plan gives way to that of another walk.

Walks get different regions right. Acceptance keeps the stretches that are better.
"""

from numpy.random import Generator

from ...core.arrays import Indices
from ...core.jit import kernel
from ...core.network import Network
from ..ranking import below
from ..tours import UNSERVED, Tours, close_all, insert, signed
from .ruin import take_out
from .state import Work

SHORTNESS = 1.5
"""The power of a random number that gives a stretch's share of the donor's route."""


@kernel
def graft(net: Network, tours: Tours, work: Work, rng: Generator) -> None:
    """Take over the stops between two sites that share a route both here and in a donor."""
    donor = work.donors[below(len(work.donors), rng)]
    first, last = _stretch(net, tours, donor, rng)
    u, v = _stop_for(net, tours, donor[first]), _stop_for(net, tours, donor[last])
    r = tours.route[max(u, v)] if max(u, v) > 0 else below(net.vehicles, rng)
    p, q = _ends(net, tours, r, u, v, last - first)
    left = tours.stops[r, min(p, q)]
    for stop in tours.stops[r, min(p, q) + 1 : max(p, q)]:
        take_out(net, tours, work, stop)
    for node in donor[first + 1 : last]:
        if _stop_for(net, tours, node) != UNSERVED:
            take_out(net, tours, work, _stop_for(net, tours, node))
    close_all(net, tours)
    after = signed(tours.position[left]) if left else 0
    for node in donor[first + 1 : last]:
        insert(net, tours, node, r, after)
        after += p < q


@kernel
def _stop_for(net: Network, tours: Tours, node: int) -> int:
    """The stop in the site of `node`, or `UNSERVED`. For the depot it is the depot."""
    return int(tours.chosen[net.site[node]]) if node else 0


@kernel
def _stretch(net: Network, tours: Tours, donor: Indices, rng: Generator) -> tuple[int, int]:
    """Two random positions of `donor`, moved outwards until one route here has both sites."""
    size = 0
    while donor[size + 1] != 0:
        size += 1
    first = below(size + 1, rng)
    while _stop_for(net, tours, donor[first]) == UNSERVED:
        first -= 1
    u = _stop_for(net, tours, donor[first])
    for last in range(first + 2 + int(rng.random() ** SHORTNESS * size), size + 1):
        v = _stop_for(net, tours, donor[last])
        if v != UNSERVED and (u == 0 or tours.route[u] == tours.route[v]):
            return first, last
    return first, size + 1


@kernel
def _ends(net: Network, tours: Tours, r: int, u: int, v: int, legs: int) -> tuple[int, int]:
    """The positions of `u` and `v`. The depot has two, so take the one about `legs` away."""
    end = tours.size[r] + 1
    p, q = signed(tours.position[u]) if u else 0, signed(tours.position[v]) if v else end
    if not net.windows and (u == 0) != (v == 0):
        at = p if u else q
        depot = 0 if abs(at - legs) < abs(end - at - legs) else end
        p, q = (p, depot) if u else (depot, q)
    return int(p), int(q)
