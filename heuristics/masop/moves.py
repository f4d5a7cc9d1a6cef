"""Tour Improvement (Algorithm 1), and the best insertion or swap that is not tabu (2.2.1)."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.lin_kernighan import Cycle, lin_kernighan, make_cycle
from ..kernels.route_improvement import Paths, make_paths, optimise_nodes
from ..kernels.tours import (
    UNSERVED,
    Tours,
    detour,
    insert,
    measure,
    nodes_of,
    remove,
    saving,
    signed,
)


class Scratch(NamedTuple):
    paths: Paths
    cycle: Cycle
    added: Floats
    places: Ints
    """The three cheapest insertions of one node: what each adds, and its position."""


class Move(NamedTuple):
    gain: float
    length: float
    node: int
    """The node that goes in, or 0 if there is no move."""
    after: int
    leaving: int
    """The stop that it follows, and the stop that goes out, if any."""


def make_scratch(net: Network) -> Scratch:
    return Scratch(make_paths(net), make_cycle(net), np.zeros(3), np.zeros(3, dtype=np.int64))


@kernel
def improve_tour(net: Network, tours: Tours, work: Scratch) -> None:
    """Take turns between the best nodes for the order, and the best order for the nodes."""
    length = np.inf
    while tours.length[0] < length:
        length = tours.length[0]
        optimise_nodes(net, tours, work.paths, 0, 1, tours.size[0])
        lin_kernighan(net, tours, work.cycle, 0)


@kernel
def best_move(net: Network, tours: Tours, work: Scratch, tabu: Ints) -> Move:
    """The most profit, and then the shortest tour. A site stays as it is while `tabu` is over 0."""
    best = Move(-np.inf, np.inf, 0, 0, 0)
    for k in range(1, len(net.worth)):
        if tours.chosen[k] == UNSERVED and tabu[k] <= 0:
            for u in nodes_of(net, k):
                best = _best_with(net, tours, work, tabu, signed(u), best)
    return best


@kernel
def _best_with(net: Network, tours: Tours, work: Scratch, tabu: Ints, u: int, best: Move) -> Move:
    """Return `best`, or a better move that brings in node `u`. Position 0 stands for no swap."""
    _three_cheapest(net, tours, work, u)
    stops = tours.stops[0]
    for p in range(tours.size[0] + 1):
        k = int(net.site[stops[p]])
        gain = float(net.worth[net.site[u]] - net.worth[k])
        if gain < best.gain or (p > 0 and tabu[k] > 0):
            continue
        added, after = work.added[0], work.places[0]
        if p > 0:
            added, after = _swap_in(net, tours, work, u, p)
        length = tours.length[0] + added
        if length <= net.limit and (gain > best.gain or length < best.length):
            best = Move(gain, length, u, signed(stops[after]), signed(stops[p]))
    return best


@kernel
def _swap_in(net: Network, tours: Tours, work: Scratch, u: int, p: int) -> tuple[float, int]:
    """What node `u` adds in exchange for the stop at position `p`, and the position to follow."""
    stops, leg = tours.stops[0], tours.leg[0]
    added = net.time[stops[p - 1], u] + net.time[u, stops[p + 1]] - leg[p - 1] - leg[p]
    for rank in range(3):
        if work.places[rank] != p - 1 and work.places[rank] != p:
            elsewhere = work.added[rank] - saving(net, tours, 0, p)
            return (elsewhere, work.places[rank]) if elsewhere < added else (added, p - 1)
    return added, p - 1


@kernel
def _three_cheapest(net: Network, tours: Tours, work: Scratch, u: int) -> None:
    for rank in range(3):
        work.added[rank], work.places[rank] = np.inf, 0
    for p in range(tours.size[0] + 1):
        added, rank = detour(net, tours, u, 0, p), 2
        if added < work.added[rank]:
            while rank > 0 and added < work.added[rank - 1]:
                work.added[rank], work.places[rank] = work.added[rank - 1], work.places[rank - 1]
                rank -= 1
            work.added[rank], work.places[rank] = added, p


@kernel
def make_move(net: Network, tours: Tours, move: Move) -> None:
    if move.leaving != 0:
        remove(net, tours, move.leaving)
    insert(net, tours, move.node, 0, tours.position[move.after])
    measure(net, tours, 0)
