"""Maximum flows between the parts of a support graph, by shortest augmenting paths."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.solving.jit import kernel
from .support import ARCS, NONE, Support

TINY = 1e-7
SEARCHES, REACHED = range(2)


class Flow(NamedTuple):
    capacity: Floats
    spare: Floats
    sources: Ints
    supply: Floats
    """What each of the `sources` has left."""
    level: Floats
    """A part is a sink for any flow that asks for no higher level."""
    seen: Ints
    """The last search that reached each part."""
    through: Ints
    """The arc by which it did, or ``-1 - k`` for source k."""
    queue: Ints
    label: Ints
    """Free for the caller's use."""
    counts: Ints
    """The number of `SEARCHES`, and of parts in the `queue` that the last one has `REACHED`."""


def make_flow(nodes: int, links: int) -> Flow:
    (capacity, spare), (supply, level) = np.zeros((2, 2 * links)), np.zeros((2, nodes))
    sources, seen, through, queue, label = np.zeros((5, nodes), np.int64)
    count = np.zeros(2, np.int64)
    return Flow(capacity, spare, sources, supply, level, seen, through, queue, label, count)


@kernel
def is_cut_off(graph: Support, flow: Flow, sources: int, demand: float, level: float) -> bool:
    """Whether less than `demand` can flow from the first so many sources to the sinks of `level`.

    If so, the last search has reached the least source side of a minimum cut.
    """
    for arc in range(graph.counts[ARCS]):
        flow.spare[arc] = flow.capacity[arc]
    while demand > 0:
        sink = _search(graph, flow, sources, level)
        if sink == NONE:
            return True
        demand -= _augment(graph, flow, sink)
    return False


@kernel
def is_reached(flow: Flow, part: int) -> bool:
    return part != NONE and flow.seen[part] == flow.counts[SEARCHES]


@kernel
def _search(graph: Support, flow: Flow, sources: int, level: float) -> int:
    """Search by breadth from the sources that have supply left. Return a sink, or `NONE`."""
    flow.counts[SEARCHES] += 1
    search, at, size = flow.counts[SEARCHES], 0, 0
    for k in range(sources):
        if flow.supply[k] > TINY:
            source = flow.sources[k]
            flow.seen[source], flow.through[source], flow.queue[size] = search, -1 - k, source
            size += 1
    while at < size:
        p = np.uint64(flow.queue[at])
        if flow.level[p] >= level:
            return flow.queue[at]
        arc, at = graph.last[p], at + 1
        while arc >= 0:
            q = np.uint64(graph.head[arc])
            if flow.seen[q] != search and flow.spare[arc] > TINY:
                flow.seen[q], flow.through[q], flow.queue[size] = search, arc, q
                size += 1
            arc = graph.before[arc]
    flow.counts[REACHED] = size
    return NONE


@kernel
def _augment(graph: Support, flow: Flow, sink: int) -> float:
    amount, arc = np.inf, flow.through[sink]
    while arc >= 0:
        amount, arc = min(amount, flow.spare[arc]), flow.through[graph.head[arc ^ 1]]
    amount = min(amount, flow.supply[-1 - arc])
    flow.supply[-1 - arc] -= amount
    arc = flow.through[sink]
    while arc >= 0:
        flow.spare[arc] -= amount
        flow.spare[arc ^ 1] += amount
        arc = flow.through[graph.head[arc ^ 1]]
    return float(amount)
