"""The compact model (1)-(9) of "The Set Team Orienteering Problem".

The paper is by Nguyen, Martinelli, Pham and Hà. Arrival times rule out subtours, in the manner
of Miller, Tucker and Zemlin. The graph is the preprocessed one: node 0 stands for every start
and end, and arcs that fit no route are gone.
"""

from typing import Any

import pyomo.environ as pyo

from ..core.network import Network

INSTANT = 1e-5
"""An arc shorter than this share of the budget takes no time that a MILP solver can see."""


def build(net: Network) -> Any:
    """Return the model, with arc variables `x` and cluster variables `y`."""
    c, p, S, T_max = net.time, net.profit, net.members, net.limit
    into, out_of = net.predecessors, net.successors

    m: Any = pyo.ConcreteModel("mtz")
    m.V = pyo.Set(initialize=range(len(c)), doc="the depot 0 and the customers")
    m.A = pyo.Set(initialize=net.arcs(), dimen=2, doc="arcs")
    m.K = pyo.Set(initialize=net.clusters, doc="clusters")

    m.s = pyo.Var(m.V, bounds=(0, T_max), doc="(7) the time of arrival at a node")
    m.x = pyo.Var(m.A, domain=pyo.Binary, doc="(8) 1 if a vehicle takes the arc")
    m.y = pyo.Var(m.K, domain=pyo.Binary, doc="(9) 1 if the cluster's profit is collected")

    @m.Objective(sense=pyo.maximize, doc="(1) Collect as much profit as possible.")
    def profit(m):
        return sum(p[k] * m.y[k] for k in m.K)

    @m.Constraint(m.V, doc="(2) As many vehicles leave a node as enter it.")
    def flow(m, j):
        return sum(m.x[i, j] for i in into(j)) == sum(m.x[j, i] for i in out_of(j))

    @m.Constraint(m.K, doc="(3) A cluster pays if it is entered, and is entered at most once.")
    def collect(m, k):
        return sum(m.x[i, j] for j in S(k) for i in into(j)) == m.y[k]

    @m.Constraint(m.A, doc="(4) Taking an arc takes its time.")
    def arrival(m, i, j):
        if j == 0:
            return pyo.Constraint.Skip
        return m.s[j] >= m.s[i] + c[i, j] * m.x[i, j] - T_max * (1 - m.x[i, j])

    @m.Constraint(into(0), doc="(5) Every route ends within the budget.")
    def budget(m, i):
        return m.s[i] + c[i, 0] * m.x[i, 0] <= T_max

    @m.Constraint(doc="(6) No more routes than vehicles.")
    def fleet(m):
        return sum(m.x[i, 0] for i in into(0)) <= net.vehicles

    if instant := [(i, j) for i, j in net.arcs() if i != 0 != j and c[i, j] <= INSTANT * T_max]:
        _forbid_instant_cycles(m, instant)
    return m


def _forbid_instant_cycles(m: Any, instant: list[tuple[int, int]]) -> None:
    """Not in the paper, whose times are positive: (4) lets a cycle of length zero through."""
    n = len(m.K)
    m.u = pyo.Var(m.V, bounds=(1, n), doc="the rank of a node among those served at one time")

    @m.Constraint(instant, doc="Along an arc that takes no time, the rank goes up.")
    def rank(m, i, j):
        return m.u[j] >= m.u[i] + 1 - n * (1 - m.x[i, j])
