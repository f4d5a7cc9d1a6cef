"""The single-commodity flow model of Archetti, Carrabs and Cerulli, "The Set Orienteering Problem".

The paper has one vehicle, and its commodity counts the nodes visited. Here the commodity is time:
u[i, j] is when service starts at i if a vehicle goes on to j. Its bounds (11) then hold each of
several vehicles to the budget, which replaces (5), and to the windows.
"""

from typing import Any

import pyomo.environ as pyo

from ...core.solving.network import Network
from ..options import MilpOptions
from . import common, timing
from .base import Compact


def build(net: Network, options: MilpOptions) -> Any:
    c, a, b = net.time, net.earliest, net.latest
    into, out_of = net.predecessors, net.successors

    m = common.base_model("flow", net)
    m.y = pyo.Var(m.C, domain=pyo.Binary, doc="1 if the customer is visited. [SOP (7)]")
    m.x = pyo.Var(m.A, domain=pyo.Binary, doc="1 if a vehicle takes the arc. [SOP (9)]")
    m.u = pyo.Var(
        m.A,
        bounds=(0, net.limit),
        doc="""When service starts at i if the vehicle goes on to j, and else 0. [SOP (13)]

        0 <= u[i,j] <= T  for (i,j) in A""",
    )

    @m.Expression(m.C)
    def visits(m, i):
        """One variable counts the visits of all vehicles. [SOP (6)]

        visits[i] = y[i]  for i in C
        """
        return m.y[i]

    @m.Constraint(m.C)
    def leave(m, i):
        """A visited customer is left once. [SOP (2)]

        sum{j} x[i,j] = y[i]  for i in C
        """
        return sum(m.x[i, j] for j in out_of(i)) == m.y[i]

    @m.Constraint(m.C)
    def enter(m, j):
        """A visited customer is entered once. [SOP (3)]

        sum{i} x[i,j] = y[j]  for j in C
        """
        return sum(m.x[i, j] for i in into(j)) == m.y[j]

    common.win_clusters(m, net)

    @m.Constraint(m.C)
    def flow_conservation(m, i):
        """Time grows by each leg; with windows, by that or more, for waiting. [after SOP (10)]

        sum{j} u[i,j] = sum{h} (u[h,i] + c[h,i] x[h,i])  for i in C
        """
        arrival = sum(m.u[h, i] + c[h, i] * m.x[h, i] for h in into(i))
        service = sum(m.u[i, j] for j in out_of(i))
        return service >= arrival if net.windows else service == arrival

    @m.Constraint(m.A)
    def linking_upper(m, i, j):
        """Time flows only on arcs that are taken, and leaves enough to go on. [after SOP (11)]

        u[i,j] <= min(b[i], b[j] - c[i,j]) x[i,j]  for (i,j) in A, i != 0
        u[0,j] <= 0  for (0,j) in A
        """
        return m.u[i, j] <= (max(a[i], min(b[i], b[j] - c[i, j])) if i else 0) * m.x[i, j]

    @m.Constraint(m.A)
    def linking_lower(m, i, j):
        """No customer is served before it can be reached, or before it opens. [Orienteer]

        u[i,j] >= a[i] x[i,j]  for (i,j) in A, i != 0
        """
        return m.u[i, j] >= a[i] * m.x[i, j] if i else pyo.Constraint.Skip

    common.limit_fleet(m, net)
    timing.forbid_instant_cycles(m, net)
    return m


class Flow(Compact):
    build = staticmethod(build)
