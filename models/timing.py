"""Rows that order the stops of a route in time, in the manner of Miller, Tucker and Zemlin.

They take the arc variables `x` of a model, summed over vehicles where it has those.
"""

from typing import Any

import pyomo.environ as pyo

from ..core.network import Network

INSTANT = 1e-5
"""An arc shorter than this share of the budget takes no time that a MILP solver can see."""


def arrival_times(m: Any, net: Network, x: Any) -> None:
    """Rows (4), (5) and (7) of "The Set Team Orienteering Problem". Windows narrow (7)."""
    c, T_max = net.time, net.limit

    def window(m, i):
        return (net.earliest[i], net.latest[i]) if net.windows else (0, T_max)

    m.s = pyo.Var(m.V, bounds=window, doc="(7) when service starts at a node")

    @m.Constraint(m.A, doc="(4) Taking an arc takes its time.")
    def arrival(m, i, j):
        if j == 0:
            return pyo.Constraint.Skip
        return m.s[j] >= m.s[i] + c[i, j] * x[i, j] - T_max * (1 - x[i, j])

    @m.Constraint(m.C, doc="(5) Every route ends within the budget.")
    def deadline(m, i):
        return m.s[i] + c[i, 0] * x[i, 0] <= T_max if (i, 0) in m.A else pyo.Constraint.Skip


def lifted_arrival_times(m: Any, net: Network, x: Any) -> None:
    """The same, lifted as by Desrochers and Laporte, with a_i <= s_i <= b_i from preprocessing."""
    c, a, b = net.time, net.earliest, net.latest

    def plus(time):
        """The positive part, without the specks that tolerances leave."""
        return time if time > 1e-7 * net.limit else 0

    m.s = pyo.Var(m.C, bounds=lambda m, i: (a[i], b[i]), doc="(7) when service starts at a node")

    @m.Constraint(m.A, doc="(4) Taking an arc takes its time; without windows, no more than that.")
    def arrival(m, i, j):
        M = b[i] - a[j]
        if 0 in (i, j) or not plus(M + c[i, j]):
            return pyo.Constraint.Skip
        back = plus(M - c[j, i]) * x[j, i] if (j, i) in m.A and not net.windows else 0
        return m.s[j] >= m.s[i] + c[i, j] * x[i, j] - M * (1 - x[i, j]) + back

    @m.Constraint(m.C, doc="(7) Service starts no sooner than the previous stop allows.")
    def not_before(m, j):
        delay = (plus(a[i] + c[i, j] - a[j]) * x[i, j] for i in net.predecessors(j))
        return m.s[j] >= a[j] + sum(delay)

    @m.Constraint(m.C, doc="(5) Service starts no later than the next stop, or the end, allows.")
    def not_after(m, i):
        haste = (plus(b[i] + c[i, j] - b[j]) * x[i, j] for j in net.successors(i))
        return m.s[i] <= b[i] - sum(haste)


def forbid_instant_cycles(m: Any, net: Network) -> None:
    """Not in the papers, whose times are positive: time alone lets a cycle of length 0 through."""
    instant = [(i, j) for i, j in m.A if i != 0 != j and net.time[i, j] <= INSTANT * net.limit]
    if not instant:
        return
    n = len(net.sites)
    m.I = pyo.Set(initialize=instant, dimen=2, doc="arcs that take no time")
    m.rank = pyo.Var(m.C, bounds=(1, n), doc="the place of a node among those served at one time")

    @m.Constraint(m.I, doc="Along an arc that takes no time, the rank goes up.")
    def order(m, i, j):
        return m.rank[j] >= m.rank[i] + 1 - n * (1 - m.x[i, j])
