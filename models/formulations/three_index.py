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

from ...core.solving.network import Network
from . import common, timing


def is_undirected(net: Network) -> bool:
    return net.rule_all and not net.windows and np.array_equal(net.time, net.time.T)


def build(net: Network) -> Any:
    m = common.base_model("cuts", net)
    m.R = pyo.Set(initialize=range(net.vehicles), doc="The vehicles.")
    m.y = pyo.Var(m.V, m.R, domain=pyo.Binary, doc="1 if the vehicle visits the node. [SOP (7)]")

    @m.Expression(m.C)
    def visits(m, i):
        """Any vehicle may make a visit. [CluTOP (6)]

        visits[i] = sum{r in R} y[i,r]  for i in C
        """
        return sum(m.y[i, r] for r in m.R)

    if is_undirected(net):
        _edges(m, net)
    else:
        _arcs(m, net)

    @m.Constraint(m.R)
    def budget(m, r):
        """Each tour is within the budget. [SOP (5), CluTOP (4)]

        sum{(i,j) in E} c[i,j] x[i,j,r] <= T  for r in R
        """
        return sum(net.time[i, j] * m.x[i, j, r] for i, j in m.E) <= net.limit

    common.win_clusters(m, net)
    if net.windows:

        @m.Expression(m.E)
        def taken(m, i, j):
            """With windows, the rows on times see the arcs of all vehicles as x[i,j]. [Orienteer]

            x[i,j] = sum{r in R} x[i,j,r]  for (i,j) in E
            """
            return sum(m.x[i, j, r] for r in m.R)

        timing.lifted_arrival_times(m, net, m.taken)
    return m


def _arcs(m: Any, net: Network) -> None:
    m.E = pyo.Set(initialize=m.A, dimen=2, doc="The arcs A, unless the model is on edges.")
    m.x = pyo.Var(m.E, m.R, domain=pyo.Binary, doc="1 if the vehicle takes the arc. [SOP (9)]")

    @m.Constraint(m.V, m.R)
    def leave(m, i, r):
        """On arcs, a visited node is left once. [SOP (2)]

        sum{j} x[i,j,r] = y[i,r]  for i in V, r in R
        """
        return sum(m.x[i, j, r] for j in net.successors(i)) == m.y[i, r]

    @m.Constraint(m.V, m.R)
    def enter(m, j, r):
        """On arcs, a visited node is entered once. [SOP (3)]

        sum{i} x[i,j,r] = y[j,r]  for j in V, r in R
        """
        return sum(m.x[i, j, r] for i in net.predecessors(j)) == m.y[j, r]


def _edges(m: Any, net: Network) -> None:
    joined = net.usable | net.usable.T

    def at_most(m, i, j, r):
        return 0, 2 if i == 0 and net.fits((j,)) else 1

    m.E = pyo.Set(
        initialize=sorted({(min(arc), max(arc)) for arc in m.A}),
        dimen=2,
        doc="Under rule all, with symmetric travel and no windows: the edges, with i < j.",
    )
    m.x = pyo.Var(
        m.E,
        m.R,
        domain=pyo.Integers,
        bounds=at_most,
        doc="""How often the vehicle takes the edge: twice only to and from the depot. [CluTOP §2]

        x[i,j,r] in {0,1,2}  for (i,j) in E, r in R""",
    )

    @m.Constraint(m.V, m.R)
    def degree(m, i, r):
        """On edges, two of them meet at a visited node. [CluTOP (3)]

        sum{j} x[i,j,r] + sum{j} x[j,i,r] = 2 y[i,r]  for i in V, r in R
        """
        neighbours = np.flatnonzero(joined[i]).tolist()
        return sum(m.x[min(i, j), max(i, j), r] for j in neighbours) == 2 * m.y[i, r]
