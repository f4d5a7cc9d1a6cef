"""The three-index model, one tour for each vehicle r, still without its subtour rows.

Under rule ``any`` it is the connectivity model (1)-(9) of Archetti, Carrabs and Cerulli, "The Set
Orienteering Problem" (SOP), repeated for each vehicle. Under rule ``all`` it is (1)-(9) of
Yahiaoui, Moukrim and Serairi, "The clustered team orienteering problem" (CluTOP).

That paper's graph is undirected, and so is this one where the problem is symmetric. An edge at the
depot may then be taken twice, or no vehicle could serve a single customer. Neither paper has
windows; they are kept by arrival times.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..core.network import Network
from . import pieces, timing


def is_undirected(net: Network) -> bool:
    return net.rule_all and not net.windows and np.array_equal(net.time, net.time.T)


def build(net: Network) -> Any:
    m = pieces.skeleton("cuts", net)
    m.R = pyo.Set(initialize=range(net.vehicles), doc="vehicles")
    m.y = pyo.Var(m.V, m.R, domain=pyo.Binary, doc="1 if the vehicle visits the node")
    if is_undirected(net):
        _edges(m, net)
    else:
        _arcs(m, net)

    @m.Constraint(m.R, doc="SOP (5), CluTOP (4) Each tour is within the budget.")
    def budget(m, r):
        return sum(net.time[i, j] * m.x[i, j, r] for i, j in m.E) <= net.limit

    pieces.win_clusters(m, net, lambda i: sum(m.y[i, r] for r in m.R), "(6)")
    if net.windows:
        taken = {(i, j): sum(m.x[i, j, r] for r in m.R) for i, j in m.E}
        timing.lifted_arrival_times(m, net, taken)
    return m


def _arcs(m: Any, net: Network) -> None:
    m.E = pyo.Set(initialize=m.A, dimen=2, doc="arcs")
    m.x = pyo.Var(m.E, m.R, domain=pyo.Binary, doc="1 if the vehicle takes the arc")

    @m.Constraint(m.V, m.R, doc="SOP (2) A visited node is left once.")
    def leave(m, i, r):
        return sum(m.x[i, j, r] for j in net.successors(i)) == m.y[i, r]

    @m.Constraint(m.V, m.R, doc="SOP (3) A visited node is entered once.")
    def enter(m, j, r):
        return sum(m.x[i, j, r] for i in net.predecessors(j)) == m.y[j, r]


def _edges(m: Any, net: Network) -> None:
    joined = net.usable | net.usable.T

    def at_most(m, i, j, r):
        return 0, 2 if i == 0 and net.fits((j,)) else 1

    m.E = pyo.Set(initialize=sorted({(min(arc), max(arc)) for arc in m.A}), dimen=2, doc="edges")
    m.x = pyo.Var(m.E, m.R, domain=pyo.Integers, bounds=at_most, doc="how often it takes the edge")

    @m.Constraint(m.V, m.R, doc="CluTOP (3) Two edges meet at a visited node.")
    def degree(m, i, r):
        neighbours = np.flatnonzero(joined[i]).tolist()
        return sum(m.x[min(i, j), max(i, j), r] for j in neighbours) == 2 * m.y[i, r]
