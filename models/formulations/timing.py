"""Rows that order the stops of a route in time, in the manner of Miller, Tucker and Zemlin.

They take the arc variables `x` of a model, summed over vehicles where it has those.
"""

from typing import Any

import pyomo.environ as pyo

from .graph import Graph

INSTANT = 1e-5
"""An arc shorter than this share of the budget takes no time that a MILP solver can see."""


def arrival_times(m: Any, g: Graph, x: Any) -> None:
    """Rows (4), (5) and (7) of "The Set Team Orienteering Problem". Windows narrow (7)."""
    c, T_max = g.c, g.T

    def window(m, i):
        return (g.a[i], g.b[i]) if g.windows else (0, T_max)

    m.s = pyo.Var(
        m.V,
        bounds=window,
        doc="""When service starts, from the earliest departure. Windows narrow it. [STOP (7)]

        0 <= s[i] <= T  for i in V""",
    )

    @m.Constraint(m.A)
    def arrival(m, i, j):
        """Taking an arc takes its time, which also rules out subtours. [STOP (4)]

        s[j] >= s[i] + c[i,j] x[i,j] - T (1 - x[i,j])  for (i,j) in A, j != 0
        """
        if j == g.depot:
            return pyo.Constraint.Skip
        return m.s[j] >= m.s[i] + c[i, j] * x[i, j] - T_max * (1 - x[i, j])

    @m.Constraint(m.C)
    def deadline(m, i):
        """Every route ends within the budget. [STOP (5)]

        s[i] + c[i,0] x[i,0] <= T  for (i,0) in A
        """
        home = i, g.depot
        return m.s[i] + c[home] * x[home] <= T_max if home in m.A else pyo.Constraint.Skip


def lifted_arrival_times(m: Any, g: Graph, x: Any) -> None:
    """The same, lifted as by Desrochers and Laporte, with a_i <= s_i <= b_i from preprocessing."""
    c, a, b = g.c, g.a, g.b

    def plus(time):
        """The positive part, without the specks that tolerances leave."""
        return time if time > 1e-7 * g.T else 0

    m.s = pyo.Var(
        m.C,
        bounds=lambda m, i: (a[i], b[i]),
        doc="""When service starts, counted from the earliest departure. [STOP (7), lifted]

        a[i] <= s[i] <= b[i]  for i in C""",
    )

    @m.Constraint(m.A)
    def arrival(m, i, j):
        """Taking an arc takes its time. Without windows it takes no longer, which gives the
        last term; with them, that term is left out. [STOP (4), lifted]

        s[j] >= s[i] + c[i,j] x[i,j] - M (1 - x[i,j]) + max(0, M - c[j,i]) x[j,i]
        M = b[i] - a[j]  for (i,j) in A, i != 0, j != 0
        """
        M = b[i] - a[j]
        if g.depot in (i, j) or not plus(M + c[i, j]):
            return pyo.Constraint.Skip
        back = plus(M - c[j, i]) * x[j, i] if (j, i) in m.A and not g.windows else 0
        return m.s[j] >= m.s[i] + c[i, j] * x[i, j] - M * (1 - x[i, j]) + back

    @m.Constraint(m.C)
    def earliest_start(m, j):
        """Service starts no sooner than the previous stop allows. [STOP (7), lifted]

        s[j] >= a[j] + sum{i} max(0, a[i] + c[i,j] - a[j]) x[i,j]  for j in C
        """
        delay = (plus(a[i] + c[i, j] - a[j]) * x[i, j] for i in g.predecessors(j))
        return m.s[j] >= a[j] + sum(delay)

    @m.Constraint(m.C)
    def latest_start(m, i):
        """Service starts no later than the next stop, or the end, allows. [STOP (5), lifted]

        s[i] <= b[i] - sum{j} max(0, b[i] + c[i,j] - b[j]) x[i,j]  for i in C
        """
        haste = (plus(b[i] + c[i, j] - b[j]) * x[i, j] for j in g.successors(i))
        return m.s[i] <= b[i] - sum(haste)


def forbid_instant_cycles(m: Any, g: Graph) -> None:
    """Not in the papers, whose times are positive: time alone lets a cycle of length 0 through."""
    instant = [(i, j) for i, j in m.A if g.depot not in (i, j) and g.c[i, j] <= INSTANT * g.T]
    if not instant:
        return
    n = len(g.net.sites)
    m.I = pyo.Set(initialize=instant, dimen=2, doc="The arcs that take next to no time, if any.")
    m.rank = pyo.Var(
        m.C,
        bounds=(1, n),
        doc="""If arcs take no time: a customer's place among n stops at most. [Orienteer]

        1 <= rank[i] <= n  for i in C""",
    )

    @m.Constraint(m.I)
    def order(m, i, j):
        """Along an arc that takes no time, the rank goes up. [Orienteer]

        rank[j] >= rank[i] + 1 - n (1 - x[i,j])  for (i,j) in I
        """
        return m.rank[j] >= m.rank[i] + 1 - n * (1 - m.x[i, j])
