"""The rows for a problem's own rules: constraints, vehicle types and capacities.

Hours, depots, exclusions and several windows need no rows. They are in the graph, which has a node
for each customer, window and type, and joins only nodes of one type.
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from ...core.rules.fleet import STOPS
from ...core.solving.bounds import power_of_two
from ...core.solving.graph.copies import capacity_names
from ...core.values import Id
from .common import row
from .graph import Graph


def state_constraints(m: Any, g: Graph) -> None:
    """Every model has `visit` and `win`, so this one function serves them all."""
    constraints = {constraint.id: constraint for constraint in g.problem.constraints}
    if not constraints:
        return

    @m.Constraint(list(constraints))
    def constraint(m, h):
        """The problem's own constraints h, with weights v on visits and w on wins. [Orienteer]

        lower[h] <= sum{i in C} v[h,i] visit[i] + sum{k in K} w[h,k] win[k] <= upper[h]
        """
        given = constraints[h]
        unit = _unit(given.scale)
        terms = (unit * weight * m.component(kind)[name] for kind, name, weight in given.terms)
        sides = (None if side is None else unit * side for side in (given.at_least, given.at_most))
        return next(sides), sum(terms), next(sides)


def limit_types(m: Any, g: Graph, routes_of: Callable[[Id], Any]) -> None:
    counts = {vehicle.id: g.slots.count(vehicle) for vehicle in g.type_of.values()}
    if len(g.problem.vehicle_types) == 1:
        return

    @m.Constraint(list(counts))
    def vehicle_type(m, t):
        """A type t drives no more routes than it has vehicles. [Orienteer]

        routes[t] <= count[t]
        """
        return row(routes_of(t) <= counts[t])


def state_on_arcs(m: Any, g: Graph) -> None:
    """Add all rules to a model with one x[i, j] for each arc."""
    if not g.net.rules:
        return

    def routes_of(t: Id) -> Any:
        return sum(m.x[i, g.depot] for i in g.predecessors(g.depot) if g.type_of[i].id == t)

    state_constraints(m, g)
    limit_types(m, g, routes_of)
    d, Q = _loads(g)
    if not Q:
        return

    @m.Constraint(list(Q))
    def capacity(m, t, q):
        """The routes of a type t carry no more than their capacities Q of each name q. [Orienteer]

        sum{i in t} d[i,q] sum{j} x[i,j] <= Q[t,q] routes[t]
        """
        carried = (d[i, q] * m.x[i, j] for i, j in m.A if (i, q) in d and g.type_of[i].id == t)
        return row(sum(carried) <= Q[t, q] * routes_of(t))

    _loads_along_arcs(m, g, d, Q)


def state_by_vehicle(m: Any, g: Graph) -> None:
    """Add all rules to a model with x[i, j, r] and y[i, r] for each vehicle r."""
    if not g.net.rules:
        return
    state_constraints(m, g)
    for variables in m.x, m.y:
        for (*nodes, r), variable in variables.items():
            if any(g.type_of[i] is not g.slots[r] for i in nodes if i != g.depot):
                variable.setub(0)
    d, Q = _loads(g)
    if not Q:
        return

    @m.Constraint([(r, q) for r in m.R for t, q in Q if t == g.slots[r].id])
    def capacity(m, r, q):
        """A vehicle carries no more than its capacity Q of each name q. [Orienteer]

        sum{i in C} d[i,q] y[i,r] <= Q[r,q]  for r in R
        """
        own = (i for i in m.C if g.type_of[i] is g.slots[r])
        return row(sum(d[i, q] * m.y[i, r] for i in own) <= Q[g.slots[r].id, q])


Amounts = dict[tuple[Id, str], float]


def _loads(g: Graph) -> tuple[Amounts, Amounts]:
    """Return the demands by node and name, and the capacities by type and name."""
    problem, names, d, Q = g.problem, capacity_names(g.problem), {}, {}
    for customer, nodes in g.copies.items():
        for i, q in ((i, q) for i in nodes for q in names):
            if most := g.type_of[i].capacity.get(q):
                amount = 1 if q == STOPS else problem.demand[q][problem.index[customer]]
                d[i, q], Q[g.type_of[i].id, q] = amount * _unit(most), most * _unit(most)
    return d, Q


def _loads_along_arcs(m: Any, g: Graph, d: Amounts, Q: Amounts) -> None:
    """For a type of one vehicle, the row `capacity` says it all."""
    most = {(i, q): Q[g.type_of[i].id, q] for i, q in d if g.slots.count(g.type_of[i]) > 1}
    if not most:
        return
    m.carried = pyo.Var(
        list(most),
        bounds=lambda m, i, q: (min(d[i, q], most[i, q]), most[i, q]),
        doc="""The load of a route up to and with a customer. [Orienteer]

        d[i,q] <= carried[i,q] <= Q[t,q]  for i in C""",
    )

    @m.Constraint([(i, j, q) for i, q in most for j in g.successors(i) if j != g.depot])
    def loading(m, i, j, q):
        """The load grows along each arc that is taken. [after Miller, Tucker and Zemlin]

        carried[j,q] >= carried[i,q] + d[j,q] - Q[t,q] (1 - x[i,j])  for (i,j) in A
        """
        return m.carried[j, q] >= m.carried[i, q] + d[j, q] - most[i, q] * (1 - m.x[i, j])


def _unit(size: float) -> float:
    """Return a factor that brings a row into a range that suits solvers. Usually that is 1."""
    return 1 if 0.5 <= size <= 2**14 else power_of_two(size, 2**6)
