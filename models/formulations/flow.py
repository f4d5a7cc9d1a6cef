"""The single-commodity flow model of Archetti, Carrabs and Cerulli, "The Set Orienteering Problem".

The paper has one vehicle, and its commodity counts the nodes visited. That is `with_count`. In
`with_time`, the default, u[i, j] is when service starts at i if a vehicle goes on to j. Its bounds
(11) then hold each of several vehicles to the budget, which replaces (5), and to the windows.
"""

from typing import Any

import pyomo.environ as pyo

from ...core.errors import MethodError
from ...core.solving.graph.network import Network
from ...core.solving.graph.preprocessing import complete_network
from ...core.solving.run import Run
from ..options import FlowOptions
from . import common, rules, timing
from .compact import Compact
from .graph import Graph


def _visits_and_arcs(g: Graph) -> Any:
    """Return what both commodities share."""
    m = common.base_model("flow", g)
    m.y = pyo.Var(m.C, domain=pyo.Binary, doc="1 if the customer is visited. [SOP (7)]")
    m.x = pyo.Var(m.A, domain=pyo.Binary, doc="1 if a vehicle takes the arc. [SOP (9)]")

    @m.Expression(m.customers)
    def visit(m, i):
        """One variable counts the visits of all vehicles. [SOP (6)]

        visit[i] = y[i]  for i in C
        """
        return sum(m.y[copy] for copy in g.copies.get(i, ()))

    @m.Constraint(m.C)
    def leave(m, i):
        """A visited customer is left once. [SOP (2)]

        sum{j} x[i,j] = y[i]  for i in C
        """
        return sum(m.x[i, j] for j in g.successors(i)) == m.y[i]

    @m.Constraint(m.C)
    def enter(m, j):
        """A visited customer is entered once. [SOP (3)]

        sum{i} x[i,j] = y[j]  for j in C
        """
        return sum(m.x[i, j] for i in g.predecessors(j)) == m.y[j]

    common.win_clusters(m, g)

    return m


def with_time(g: Graph) -> Any:
    c, a, b = g.c, g.a, g.b
    into, out_of = g.predecessors, g.successors

    m = _visits_and_arcs(g)
    m.u = pyo.Var(
        m.A,
        bounds=(0, g.T),
        doc="""When service starts at i if the vehicle goes on to j, and else 0. [SOP (13)]

        0 <= u[i,j] <= T  for (i,j) in A""",
    )

    @m.Constraint(m.C)
    def flow_conservation(m, i):
        """Time grows by each leg; with windows, by that or more, for waiting. [after SOP (10)]

        sum{j} u[i,j] = sum{h} (u[h,i] + c[h,i] x[h,i])  for i in C
        """
        arrival = sum(m.u[h, i] + c[h, i] * m.x[h, i] for h in into(i))
        service = sum(m.u[i, j] for j in out_of(i))
        return common.row(service >= arrival if g.windows else service == arrival)

    @m.Constraint(m.A)
    def linking_upper(m, i, j):
        """Time flows only on arcs that are taken, and leaves enough to go on. [after SOP (11)]

        u[i,j] <= min(b[i], b[j] - c[i,j]) x[i,j]  for (i,j) in A, i != 0
        u[0,j] <= 0  for (0,j) in A
        """
        return (
            m.u[i, j] <= (max(a[i], min(b[i], b[j] - c[i, j])) if i != g.depot else 0) * m.x[i, j]
        )

    @m.Constraint(m.A)
    def linking_lower(m, i, j):
        """No customer is served before it can be reached, or before it opens. [Orienteer]

        u[i,j] >= a[i] x[i,j]  for (i,j) in A, i != 0
        """
        return m.u[i, j] >= a[i] * m.x[i, j] if i != g.depot else pyo.Constraint.Skip

    common.limit_fleet(m, g)
    timing.forbid_instant_cycles(m, g)
    rules.state_on_arcs(m, g)
    return m


def with_count(g: Graph) -> Any:
    m = _visits_and_arcs(g)
    m.u = pyo.Var(
        m.A,
        domain=pyo.NonNegativeReals,
        doc="""The number of customers that are still to be visited, if the arc is taken. [SOP (13)]

        u[i,j] >= 0  for (i,j) in A""",
    )

    @m.Constraint(m.C)
    def flow_conservation(m, i):
        """Each visited customer takes one unit of the commodity. [SOP (10)]

        sum{j} u[j,i] - sum{j} u[i,j] = y[i]  for i in C
        """
        inflow = sum(m.u[j, i] for j in g.predecessors(i))
        return inflow - sum(m.u[i, j] for j in g.successors(i)) == m.y[i]

    @m.Constraint(m.A)
    def linking_upper(m, i, j):
        """The commodity flows only on arcs that are taken. [SOP (11)]

        u[i,j] <= (|V| - 1) x[i,j]  for (i,j) in A
        """
        return m.u[i, j] <= (len(m.V) - 1) * m.x[i, j]

    @m.Constraint()
    def budget(m):
        """The route is within the budget. [SOP (5)]

        sum{(i,j) in A} c[i,j] x[i,j] <= T
        """
        return common.row(sum(g.c[arc] * m.x[arc] for arc in m.A) <= g.T)

    @m.Constraint(m.K)
    def leave_depot(m, k):
        """The vehicle leaves if it wins anything. The paper makes it leave in any case, which rules
        out the empty plan. [after SOP (12)]

        sum{j} x[0,j] >= z[k]  for k in K
        """
        return sum(m.x[g.depot, j] for j in g.successors(g.depot)) >= m.z[k]

    common.limit_fleet(m, g)
    return m


def build(g: Graph, options: FlowOptions) -> Any:
    return with_count(g) if options.commodity == "count" else with_time(g)


class Flow(Compact):
    build = staticmethod(build)

    @staticmethod
    def network(run: Run, options: FlowOptions) -> Network:
        if options.commodity == "time":
            return run.net
        if run.problem.vehicles > 1 or run.problem.has_windows or run.net.rules:
            cause = "commodity=count takes one vehicle and no windows, constraints or fleet"
            raise MethodError(f"{cause}; plain flow takes every problem", "unsupported")
        return complete_network(run.problem)
