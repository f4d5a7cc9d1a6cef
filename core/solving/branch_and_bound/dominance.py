"""Dominance reductions: arcs and nodes that some best plan does without."""

from functools import cache

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..graph.network import Network
from ..graph.preprocessing import is_shortcut
from ..jit import kernel
from ..run import Run

SHARE = 0.05
"""The most that the search for dominated arcs takes of the time left."""


def undominated_arcs(run: Run) -> Bools:
    """Drop arc (i, u) if, wherever the route goes next, another node of u's site is quicker.

    This is from Gutin and Karapetyan, "Generalized Traveling Salesman Problem Reduction
    Algorithms". Of the best plans, the quickest uses no such arc, so all can go at once. It holds
    for any travel times, but not with windows or rules. Whole times break ties by the number of
    the node.
    """
    net, allowed = run.net, run.net.usable.copy()
    if net.windows or net.rule_all or net.rules:
        return allowed
    deadline = run.elapsed + SHARE * run.remaining
    back, symmetric = np.ascontiguousarray(net.time.T), bool((net.time == net.time.T).all())
    whole = net.limit < 1e14 and bool((net.time == np.floor(net.time)).all())
    for u in net.customers:
        rivals = np.array([v for v in net.members(net.site[u]) if v != u], np.int64)
        margins = (
            np.where(rivals < u, -0.5, 0.5) if whole else np.full(len(rivals), 1e-11 * net.limit)
        )
        into, out = allowed[:, u].copy(), allowed[u].copy()
        _drop_dominated(net.time, u, rivals, margins, (into, np.flatnonzero(out)))
        if symmetric:
            into = out = into & out
        else:
            _drop_dominated(back, u, rivals, margins, (out, np.flatnonzero(into)))
        allowed[:, u], allowed[u] = into, out
        if run.elapsed > deadline:
            break
    return allowed


@kernel
def _drop_dominated(
    time: Floats, u: int, rivals: Ints, margins: Floats, arcs: tuple[Bools, Ints]
) -> None:
    """Clear each arc into `u` that has no successor for which `u` is the quickest of its site."""
    into, successors = arcs
    for i in range(len(into)):
        needed = False
        for at in range(len(successors) if into[i] else 0):
            j, needed = successors[at], True
            for k in range(len(rivals)):
                if time[i, rivals[k]] + time[rivals[k], j] + margins[k] < time[i, u] + time[u, j]:
                    needed = False
                    break
            if needed:
                successors[at], successors[0] = successors[0], j  # it will likely serve again
                break
        into[i] = needed


class Detours:
    """Under rule ``all``, a node is only a detour once no cluster that needs it pays."""

    def __init__(self, net: Network) -> None:
        self._net = net
        self._is_shortcut = cache(lambda node: is_shortcut(net, node))

    def removed(self, allowed: Bools, pays: Bools) -> Bools:
        """Return `allowed` without the detours at which the triangle inequality holds."""
        net, table = self._net, self._net.table
        needed = np.isin(net.site, table.sites[np.repeat(pays, np.diff(table.first))])
        needed[[node for node in np.flatnonzero(~needed).tolist() if self._is_shortcut(node)]] = (
            True
        )
        return allowed & needed & needed[:, None]
