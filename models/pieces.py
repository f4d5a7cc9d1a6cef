"""The sets, variables and rows that the formulations share.

The graph is the preprocessed one: node 0 stands for every start and end, service is part of the
time c of an arc, and arcs that fit no route are gone. Each piece takes the `number` that its
equation has in the paper at hand.
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from ..core.network import Network

Visits = Callable[[int], Any]
"""The expression for how often a customer is visited."""

INDICES = {"V": "i", "C": "i", "A": "ii", "E": "ii", "I": "ii", "K": "k", "L": "ki"}
"""What the indices of each set are: i a node, k a cluster."""


def skeleton(name: str, net: Network) -> Any:
    """Return a model with the sets, the clusters' variables and the objective."""
    m: Any = pyo.ConcreteModel(name)
    m.V = pyo.Set(initialize=range(len(net.site)), doc="the depot 0 and the customers")
    m.C = pyo.Set(initialize=net.customers, doc="customers")
    m.A = pyo.Set(initialize=net.arcs(), dimen=2, doc="arcs")
    m.K = pyo.Set(initialize=net.clusters, doc="clusters")
    m.z = pyo.Var(m.K, domain=pyo.Binary, doc="1 if the cluster's profit is collected")

    @m.Objective(sense=pyo.maximize, doc="(1) Collect as much profit as possible.")
    def profit(m):
        return sum(net.profit[k] * m.z[k] for k in m.K)

    return m


def win_clusters(m: Any, net: Network, visits: Visits, number: str) -> None:
    """Tie the profit of each cluster to the visits, by the problem's rule."""
    if not net.rule_all:

        @m.Constraint(
            m.K, doc=f"{number} A cluster pays if it is visited, and is visited at most once."
        )
        def collect(m, k):
            return m.z[k] == sum(visits(i) for i in net.members(k))

        return

    m.L = pyo.Set(initialize=[(k, i) for k in m.K for i in net.needs(k)], dimen=2, doc="members")

    @m.Constraint(m.L, doc=f"{number} A cluster pays only if each of its members is visited.")
    def complete(m, k, i):
        return m.z[k] <= visits(i)

    @m.Constraint(m.C, doc="A customer is visited at most once.")
    def once(m, i):
        return visits(i) <= 1


def limit_fleet(m: Any, net: Network, number: str) -> None:
    @m.Constraint(doc=f"{number} No more routes than vehicles.")
    def fleet(m):
        return sum(m.x[i, 0] for i in net.predecessors(0)) <= net.vehicles
