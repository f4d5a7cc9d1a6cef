"""Lin and Kernighan's search, with a sequential 3-opt move as its step.

A move takes out the edges (t1, t2), (t3, t4) and (t5, t6), and puts in (t2, t3), (t4, t5) and
(t6, t1). These moves include 2-opt and Or-opt. If none shortens the route, the most promising one
is made all the same, and the next step tries to take out its last edge again. See Helsgaun, "An
effective implementation of the Lin-Kernighan traveling salesman heuristic".
"""

from typing import NamedTuple

from ....core.solving.jit import kernel
from ...kernels.tours import signed
from ..parameters import LONG_ROUTE
from ..state import push
from .graph import Graph, joins_depots, leg
from .state import Workspace
from .tour import BACKWARD, FORWARD, Tour, is_between, is_stop, place, reverse, step, undo

NO_MOVE, TWO_OPT, TWO_REVERSALS, SWAP, SWAP_REVERSED = range(5)
"""The last two exchange the paths t2 to t5 and t6 to t3, or reverse both in place."""


class Move(NamedTuple):
    kind: int
    t3: int
    t4: int
    t5: int
    t6: int
    gain: float
    """What the edges that go out exceed those that come in, without the last one back to t1."""
    improves: bool


@kernel
def shorten_at(graph: Graph, work: Workspace, t1: int, direction: int) -> bool:
    """Try to shorten the route by a chain of moves that takes out one edge of the stop `t1`."""
    tour, t2 = work.tour, step(work.tour, t1, direction)
    if joins_depots(graph, t1, t2):
        return False
    kept, gain = tour.totals.changes, leg(graph, t1, t2)
    for depth in range(LONG_ROUTE.depth):
        move = _best_move(graph, work, t1, t2, gain, depth)
        if move.kind == NO_MOVE or not (move.improves or depth + 1 < LONG_ROUTE.depth):
            break
        _make(graph, tour, t1, t2, move)
        work.joined[2 * depth, 0], work.joined[2 * depth, 1] = t2, move.t3
        work.joined[2 * depth + 1, 0], work.joined[2 * depth + 1, 1] = move.t4, move.t5
        if move.improves:
            for at in range(2 * depth + 2):
                push(work.changed, work.joined[at, 0])
                push(work.changed, work.joined[at, 1])
            push(work.changed, move.t6)
            push(work.changed, t1)
            return True
        t2, gain = move.t6, move.gain
    undo(graph, tour, kept)
    return False


@kernel
def _best_move(graph: Graph, work: Workspace, t1: int, t2: int, gain: float, depth: int) -> Move:
    """The first move that improves, or else the one with the highest gain."""
    tour, best = work.tour, Move(NO_MOVE, 0, 0, 0, 0, 0.0, False)
    ahead = FORWARD if step(tour, t1, FORWARD) == t2 else BACKWARD
    for rank in range(graph.near.shape[1]):
        t3, g1 = signed(graph.near[t2, rank]), gain - graph.near_leg[t2, rank]
        if g1 <= _noise(graph):
            break
        if not is_stop(tour.links, t3) or _are_adjacent(tour, t2, t3):
            continue
        for turns_back in (True, False):
            t4 = step(tour, t3, ahead ^ turns_back)
            if t4 == t1 or joins_depots(graph, t3, t4) or _was_joined(work, depth, t3, t4):
                continue
            g2 = g1 + leg(graph, t3, t4)
            if turns_back and g2 - leg(graph, t1, t4) > _noise(graph):
                return Move(TWO_OPT, t3, t4, t4, t4, g2, True)
            begun = Move(TWO_REVERSALS if turns_back else SWAP, t3, t4, 0, 0, g2, False)
            best = _complete(graph, work, (t1, t2, ahead, depth), begun, best)
            if best.improves:
                return best
    return best


@kernel
def _complete(
    graph: Graph, work: Workspace, opening: tuple[int, int, int, int], begun: Move, best: Move
) -> Move:
    """Choose t5 and t6 for a move that has `begun`. Return it if it is better than `best`."""
    (t1, t2, ahead, depth), tour, t3, t4 = opening, work.tour, begun.t3, begun.t4
    for rank in range(graph.near.shape[1]):
        t5, g3 = signed(graph.near[t4, rank]), begun.gain - graph.near_leg[t4, rank]
        if g3 <= _noise(graph):
            break
        if not is_stop(tour.links, t5) or t5 == t1 or _are_adjacent(tour, t4, t5):
            continue
        is_inside = is_between(tour, t2, t5, t3, ahead)
        if begun.kind == TWO_REVERSALS:
            kinds = range(TWO_REVERSALS, TWO_REVERSALS + 1)
        else:
            kinds = range(SWAP, SWAP + is_inside * (1 + (t5 != t2)))
        for kind in kinds:
            t6 = step(tour, t5, ahead ^ (kind == SWAP_REVERSED or not is_inside))
            if joins_depots(graph, t5, t6):
                continue
            g4 = g3 + leg(graph, t5, t6)
            if g4 - leg(graph, t1, t6) > _noise(graph):
                return Move(kind, t3, t4, t5, t6, g4, True)
            if g4 > max(best.gain, graph.near_leg[t6, 0]) and not _was_joined(work, depth, t5, t6):
                best = Move(kind, t3, t4, t5, t6, g4, False)
    return best


@kernel
def _noise(graph: Graph) -> float:
    """A gain that rounding errors could explain."""
    return 1e-11 * graph.limit


@kernel
def _are_adjacent(tour: Tour, u: int, v: int) -> bool:
    return (tour.links[u, 0] == v) | (tour.links[u, 1] == v)


@kernel
def _was_joined(work: Workspace, depth: int, u: int, v: int) -> bool:
    found = False
    for at in range(2 * depth):
        a, b = work.joined[at, 0], work.joined[at, 1]
        found |= ((a == u) & (b == v)) | ((a == v) & (b == u))
    return found


@kernel
def _make(graph: Graph, tour: Tour, t1: int, t2: int, move: Move) -> None:
    """Make a move as a series of 2-opt moves."""
    kind, t3, t4, t5, t6 = move.kind, move.t3, move.t4, move.t5, move.t6
    if kind == SWAP:
        count, series = 3, ((t1, t2, t4, t3), (t1, t3, t5, t6), (t3, t5, t4, t2))
    elif kind == SWAP_REVERSED:
        count, series = 2, ((t1, t2, t5, t6), (t2, t5, t4, t3), (t1, t1, t1, t1))
    else:
        count = 1 if kind == TWO_OPT else 2
        series = (t1, t2, t3, t4), (t1, t4, t5, t6), (t1, t1, t1, t1)
    for at in range(count):
        _two_opt(graph, tour, series[at])


@kernel
def _two_opt(graph: Graph, tour: Tour, ends: tuple[int, int, int, int]) -> None:
    """Replace the edges (a, b) and (c, d) by (b, c) and (d, a)."""
    a, b, c, d = ends
    if step(tour, a, FORWARD) != b:
        a, b, c, d = b, a, d, c
    first, last = (b, d) if place(tour, a) < place(tour, d) else (c, a)
    reverse(graph, tour, first, last)
