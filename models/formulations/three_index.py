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

from ...core.values import Id
from . import common, rules, timing
from .graph import Graph, IdArc


def is_undirected(g: Graph) -> bool:
    is_plain = not g.windows and not g.net.rules
    return g.rule_all and is_plain and np.array_equal(g.net.time, g.net.time.T)


def edge(g: Graph, i: Id, j: Id) -> IdArc:
    """Return the direction in which the model has the edge between two nodes."""
    return (i, j) if g.number[i] < g.number[j] else (j, i)


def build(g: Graph) -> Any:
    m = common.base_model("cuts", g)
    m.R = pyo.Set(initialize=range(g.vehicles), doc="The vehicles.")
    m.y = pyo.Var(m.V, m.R, domain=pyo.Binary, doc="1 if the vehicle visits the node. [SOP (7)]")

    @m.Expression(m.customers)
    def visit(m, i):
        """Any vehicle may make a visit. [CluTOP (6)]

        visit[i] = sum{r in R} y[i,r]  for i in C
        """
        return sum(m.y[copy, r] for copy in g.copies.get(i, ()) for r in m.R)

    if is_undirected(g):
        _edges(m, g)
    else:
        _arcs(m, g)

    @m.Constraint(m.R)
    def budget(m, r):
        """Each tour is within the budget. [SOP (5), CluTOP (4)]

        sum{(i,j) in E} c[i,j] x[i,j,r] <= T  for r in R
        """
        return common.row(sum(g.c[i, j] * m.x[i, j, r] for i, j in m.E) <= g.T)

    common.win_clusters(m, g)
    if g.windows:

        @m.Expression(m.E)
        def taken(m, i, j):
            """With windows, the rows on times see the arcs of all vehicles as x[i,j]. [Orienteer]

            x[i,j] = sum{r in R} x[i,j,r]  for (i,j) in E
            """
            return sum(m.x[i, j, r] for r in m.R)

        timing.lifted_arrival_times(m, g, m.taken)
    rules.state_by_vehicle(m, g)
    return m


def _arcs(m: Any, g: Graph) -> None:
    m.E = pyo.Set(initialize=m.A, dimen=2, doc="The arcs A, unless the model is on edges.")
    m.x = pyo.Var(m.E, m.R, domain=pyo.Binary, doc="1 if the vehicle takes the arc. [SOP (9)]")

    @m.Constraint(m.V, m.R)
    def leave(m, i, r):
        """On arcs, a visited node is left once. [SOP (2)]

        sum{j} x[i,j,r] = y[i,r]  for i in V, r in R
        """
        return sum(m.x[i, j, r] for j in g.successors(i)) == m.y[i, r]

    @m.Constraint(m.V, m.R)
    def enter(m, j, r):
        """On arcs, a visited node is entered once. [SOP (3)]

        sum{i} x[i,j,r] = y[j,r]  for j in V, r in R
        """
        return sum(m.x[i, j, r] for i in g.predecessors(j)) == m.y[j, r]


def _edges(m: Any, g: Graph) -> None:
    def at_most(m, i, j, r):
        return 0, 2 if i == g.depot and g.net.fits((g.number[j],)) else 1

    m.E = pyo.Set(
        initialize=list(dict.fromkeys(edge(g, *arc) for arc in m.A)),
        dimen=2,
        doc="Under rule all, with symmetric travel and no windows: the edges, each listed once.",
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
        neighbours = dict.fromkeys([*g.successors(i), *g.predecessors(i)])
        return sum(m.x[*edge(g, i, j), r] for j in neighbours) == 2 * m.y[i, r]
