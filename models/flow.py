"""The single-commodity flow model of Archetti, Carrabs and Cerulli, "The Set Orienteering Problem".

The paper has one vehicle, and its commodity counts the nodes visited. Here the commodity is time:
u[i, j] is when service starts at i if a vehicle goes on to j. Its bounds (11) then hold each of
several vehicles to the budget, which replaces (5), and to the windows.
"""

from typing import Any

import pyomo.environ as pyo

from ..core.network import Network
from . import pieces, timing
from .formulation import Compact
from .options import MilpOptions


def build(net: Network, options: MilpOptions) -> Any:
    c, a, b = net.time, net.earliest, net.latest
    into, out_of = net.predecessors, net.successors

    m = pieces.skeleton("flow", net)
    m.y = pyo.Var(m.C, domain=pyo.Binary, doc="(7) 1 if the customer is visited")
    m.x = pyo.Var(m.A, domain=pyo.Binary, doc="(8) 1 if a vehicle takes the arc")
    m.u = pyo.Var(m.A, bounds=(0, net.limit), doc="(13) the time spent before taking the arc")

    @m.Constraint(m.C, doc="(2) A visited customer is left once.")
    def leave(m, i):
        return sum(m.x[i, j] for j in out_of(i)) == m.y[i]

    @m.Constraint(m.C, doc="(3) A visited customer is entered once.")
    def enter(m, j):
        return sum(m.x[i, j] for i in into(j)) == m.y[j]

    pieces.win_clusters(m, net, lambda i: m.y[i], "(6)")

    @m.Constraint(m.C, doc="(10) Time grows by each leg, and with windows by any waiting.")
    def clock(m, i):
        arrival = sum(m.u[h, i] + c[h, i] * m.x[h, i] for h in into(i))
        service = sum(m.u[i, j] for j in out_of(i))
        return service >= arrival if net.windows else service == arrival

    @m.Constraint(m.A, doc="(11) Time flows only on arcs taken, and leaves enough to go on.")
    def not_after(m, i, j):
        return m.u[i, j] <= (max(a[i], min(b[i], b[j] - c[i, j])) if i else 0) * m.x[i, j]

    @m.Constraint(m.A, doc="No customer is served before it can be reached, or before it opens.")
    def not_before(m, i, j):
        return m.u[i, j] >= a[i] * m.x[i, j] if i else pyo.Constraint.Skip

    pieces.limit_fleet(m, net, "(12)")
    timing.forbid_instant_cycles(m, net)
    return m


class Flow(Compact):
    build = staticmethod(build)
