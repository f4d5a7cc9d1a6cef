"""Segment crossover: replace a segment of a route by that of another chain's best plan.

Chains get different regions right, and the acceptance test keeps the better segments.
"""

from numpy.random import Generator

from ....core.arrays import Indices
from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.ranking import random_below
from ...kernels.tours import UNSERVED, Tours, compact_all, insert, signed
from ..parameters import TUNING
from ..state import Workspace
from .destroy import take_out


@kernel
def crossover(net: Network, tours: Tours, work: Workspace, rng: Generator) -> None:
    """Take over the stops between two sites that share a route both here and in a parent."""
    parent = work.parents[random_below(len(work.parents), rng)]
    first, last = _segment(net, tours, parent, rng)
    u, v = _stop_for(net, tours, parent[first]), _stop_for(net, tours, parent[last])
    r = tours.route[max(u, v)] if max(u, v) > 0 else random_below(net.vehicles, rng)
    p, q = _ends(net, tours, r, u, v, last - first)
    left = tours.stops[r, min(p, q)]
    for stop in tours.stops[r, min(p, q) + 1 : max(p, q)]:
        take_out(net, tours, work, stop)
    for node in parent[first + 1 : last]:
        if _stop_for(net, tours, node) != UNSERVED:
            take_out(net, tours, work, _stop_for(net, tours, node))
    compact_all(net, tours)
    after = signed(tours.position[left]) if left else 0
    for node in parent[first + 1 : last]:
        insert(net, tours, node, r, after)
        after += p < q


@kernel
def _stop_for(net: Network, tours: Tours, node: int) -> int:
    """The stop in the site of `node`, or `UNSERVED`. For the depot it is the depot."""
    return int(tours.chosen[net.site[node]]) if node else 0


@kernel
def _segment(net: Network, tours: Tours, parent: Indices, rng: Generator) -> tuple[int, int]:
    """Two random positions of `parent`, moved outwards until one route here has both sites."""
    size = 0
    while parent[size + 1] != 0:
        size += 1
    first = random_below(size + 1, rng)
    while _stop_for(net, tours, parent[first]) == UNSERVED:
        first -= 1
    u = _stop_for(net, tours, parent[first])
    for last in range(first + 2 + int(rng.random() ** TUNING.segment_bias * size), size + 1):
        v = _stop_for(net, tours, parent[last])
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
