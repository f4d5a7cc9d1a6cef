"""The compact model (1)-(9) of "The Set Team Orienteering Problem".

The paper is by Nguyen, Martinelli, Pham and Hà. Arrival times rule out subtours. Its y_k, (9), is
z[k] here, as in the other formulations.
"""

from typing import Any

import pyomo.environ as pyo

from ..options import MtzOptions
from . import common, rules, timing
from .compact import Compact
from .graph import Graph


def build(g: Graph, options: MtzOptions) -> Any:
    m = common.base_model("mtz", g)
    m.x = pyo.Var(m.A, domain=pyo.Binary, doc="1 if a vehicle takes the arc. [STOP (8)]")

    def entering(j):
        return sum(m.x[i, j] for i in g.predecessors(j))

    @m.Expression(m.customers)
    def visit(m, j):
        """A customer is visited as often as it is entered. [STOP (3)]

        visit[j] = sum{i} x[i,j]  for j in C
        """
        return sum(map(entering, g.copies.get(j, ())))

    @m.Constraint(m.V)
    def flow(m, j):
        """As many vehicles leave a node as enter it. [STOP (2)]

        sum{i} x[i,j] = sum{i} x[j,i]  for j in V
        """
        return common.row(entering(j) == sum(m.x[j, i] for i in g.successors(j)))

    common.win_clusters(m, g)
    if options.lifted:
        timing.lifted_arrival_times(m, g, m.x)
    else:
        timing.arrival_times(m, g, m.x)
    common.limit_fleet(m, g)
    timing.forbid_instant_cycles(m, g)
    rules.state_on_arcs(m, g)
    return m


class Mtz(Compact):
    build = staticmethod(build)
