"""The sets, variables and rows that the formulations share.

The graph is the preprocessed one: node 0 stands for every start and end, service is part of the
time c of an arc, and arcs that fit no route are gone. ``orienteer explain`` prints the text of each
component, whose form `core.solving.statement` describes.
"""

from typing import Any

import pyomo.environ as pyo

from ...core.solving.network import Network

INDICES = {"V": "i", "C": "i", "A": "ij", "E": "ij", "I": "ij", "K": "k", "L": "ki", "R": "r"}
"""The indices of each set: i and j are nodes, k is a cluster, and r a vehicle."""


def base_model(name: str, net: Network) -> Any:
    """Return a model with the sets, the clusters' variables and the objective."""
    m: Any = pyo.ConcreteModel(name)
    m.V = pyo.Set(initialize=range(len(net.site)), doc="The depot 0, and the customers.")
    m.C = pyo.Set(initialize=net.customers, doc="The customers that a route can reach.")
    m.A = pyo.Set(initialize=net.arcs(), dimen=2, doc="The arcs that a route can take.")
    m.K = pyo.Set(initialize=net.clusters, doc="The clusters.")
    m.z = pyo.Var(m.K, domain=pyo.Binary, doc="1 if the cluster is won. [STOP (9), SOP (8)]")

    @m.Objective(sense=pyo.maximize)
    def profit(m):
        """Collect as much profit as possible. [STOP (1), SOP (1)]

        maximise sum{k in K} p[k] z[k]
        """
        return sum(net.profit[k] * m.z[k] for k in m.K)

    return m


def win_clusters(m: Any, net: Network) -> None:
    """Tie the profit of each cluster to the model's `visits`, by the problem's rule."""
    if not net.rule_all:

        @m.Constraint(m.K)
        def collect(m, k):
            """Under rule any, a cluster is visited once if it is won, and else never. [STOP (3)]

            z[k] = sum{i in N[k]} visits[i]  for k in K
            """
            return m.z[k] == sum(m.visits[i] for i in net.members(k))

        return

    members = [(k, i) for k in m.K for i in net.needs(k)]
    m.L = pyo.Set(initialize=members, dimen=2, doc="Under rule all, each cluster with each member.")

    @m.Constraint(m.L)
    def complete(m, k, i):
        """Under rule all, a cluster is won only if each of its members is visited. [CluTOP (6)]

        z[k] <= visits[i]  for (k,i) in L
        """
        return m.z[k] <= m.visits[i]

    @m.Constraint(m.C)
    def once(m, i):
        """Under rule all, a customer is visited at most once. [CluTOP (2)]

        visits[i] <= 1  for i in C
        """
        return m.visits[i] <= 1


def limit_fleet(m: Any, net: Network) -> None:
    @m.Constraint()
    def fleet(m):
        """There are no more routes than vehicles. [STOP (6)]

        sum{i} x[i,0] <= m
        """
        return sum(m.x[i, 0] for i in net.predecessors(0)) <= net.vehicles
