"""The compact model (1)-(9) of "The Set Team Orienteering Problem".

The paper is by Nguyen, Martinelli, Pham and Hà. Arrival times rule out subtours. Its y_k, (9), is
z[k] here, as in the other formulations.
"""

from typing import Any

import pyomo.environ as pyo

from ..core.network import Network
from . import pieces, timing
from .formulation import Compact
from .options import MtzOptions


def build(net: Network, options: MtzOptions) -> Any:
    m = pieces.skeleton("mtz", net)
    m.x = pyo.Var(m.A, domain=pyo.Binary, doc="(8) 1 if a vehicle takes the arc")

    def entries(j):
        return sum(m.x[i, j] for i in net.predecessors(j))

    @m.Constraint(m.V, doc="(2) As many vehicles leave a node as enter it.")
    def flow(m, j):
        return entries(j) == sum(m.x[j, i] for i in net.successors(j))

    pieces.win_clusters(m, net, entries, "(3)")
    if options.lifted:
        timing.lifted_arrival_times(m, net, m.x)
    else:
        timing.arrival_times(m, net, m.x)
    pieces.limit_fleet(m, net, "(6)")
    timing.forbid_instant_cycles(m, net)
    return m


class Mtz(Compact):
    build = staticmethod(build)
