"""The compact model (1)-(9) of "The Set Team Orienteering Problem".

The paper is by Nguyen, Martinelli, Pham and Hà. Arrival times rule out subtours. Its y_k, (9), is
z[k] here, as in the other formulations.
"""

from typing import Any

import pyomo.environ as pyo

from ...core.solving.network import Network
from ..options import MtzOptions
from . import common, timing
from .base import Compact


def build(net: Network, options: MtzOptions) -> Any:
    m = common.base_model("mtz", net)
    m.x = pyo.Var(m.A, domain=pyo.Binary, doc="1 if a vehicle takes the arc. [STOP (8)]")

    @m.Expression(m.V)
    def visits(m, j):
        """A node is visited as often as it is entered. [STOP (3)]

        visits[j] = sum{i} x[i,j]  for j in V
        """
        return sum(m.x[i, j] for i in net.predecessors(j))

    @m.Constraint(m.V)
    def flow(m, j):
        """As many vehicles leave a node as enter it. [STOP (2)]

        visits[j] = sum{i} x[j,i]  for j in V
        """
        return m.visits[j] == sum(m.x[j, i] for i in net.successors(j))

    common.win_clusters(m, net)
    if options.lifted:
        timing.lifted_arrival_times(m, net, m.x)
    else:
        timing.arrival_times(m, net, m.x)
    common.limit_fleet(m, net)
    timing.forbid_instant_cycles(m, net)
    return m


class Mtz(Compact):
    build = staticmethod(build)
