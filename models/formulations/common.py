"""The sets, variables and rows that the formulations share.

The graph is the preprocessed one: the depot stands for every start and end, service is part of the
time c of an arc, and arcs that fit no route are gone. ``orienteer explain`` prints the text of each
component, whose form `core.solving.statement` describes. In those texts, 0 is the depot.
"""

from typing import Any

import pyomo.environ as pyo

from .graph import Graph

INDICES = {"V": "i", "C": "i", "A": "ij", "E": "ij", "I": "ij", "K": "k", "L": "ki", "R": "r"}
"""The indices of each set: i and j are nodes, k is a cluster, and r a vehicle or a route."""


def empty_model(name: str, g: Graph) -> Any:
    """Return a model with the sets of customers and clusters."""
    m: Any = pyo.ConcreteModel(name)
    clusters = g.problem.clusters
    customers = list(dict.fromkeys(i for cluster in clusters for i in cluster.nodes))
    m.customers = pyo.Set(initialize=customers, dimen=1, doc="All customers.")
    m.clusters = pyo.Set(initialize=[k.id for k in clusters], dimen=1, doc="All clusters.")
    m.C = pyo.Set(initialize=g.customers, dimen=1, doc="The customers that a route can reach.")
    m.K = pyo.Set(initialize=list(g.p), dimen=1, doc="The clusters that a plan might win.")
    return m


def base_model(name: str, g: Graph) -> Any:
    """Return a model with the graph, the clusters' variables and the objective."""
    m = empty_model(name, g)
    m.V = pyo.Set(initialize=g.nodes, dimen=1, doc="The depot 0, and the customers C.")
    m.A = pyo.Set(initialize=g.arcs, dimen=2, doc="The arcs that a route can take.")
    cluster_variables(m)
    maximise_profit(m, g)
    return m


def cluster_variables(m: Any) -> None:
    m.z = pyo.Var(m.K, domain=pyo.Binary, doc="1 if the cluster is won. [STOP (9), SOP (8)]")

    @m.Expression(m.clusters)
    def win(m, k):
        """The name for rows of your own. It is 0 for a cluster that is out of reach. [Orienteer]

        win[k] = z[k]  for k in K
        """
        return m.z[k] if k in m.K else 0


def maximise_profit(m: Any, g: Graph) -> None:
    @m.Objective(sense=pyo.maximize)
    def profit(m):
        """Collect as much profit as possible. [STOP (1), SOP (1)]

        maximise sum{k in K} p[k] win[k]
        """
        return sum(g.p[k] * m.win[k] for k in m.K)


def win_clusters(m: Any, g: Graph) -> None:
    """Tie the profit of each cluster to the model's `visit`, by the problem's rule."""
    if not g.rule_all:

        @m.Constraint(m.K)
        def collect(m, k):
            """Under rule any, a cluster is visited once if it is won, and else never. [STOP (3)]

            z[k] = sum{i in N[k]} visit[i]  for k in K
            """
            return m.z[k] == sum(m.visit[i] for i in g.members[k])

        return

    members = [(k, i) for k in m.K for i in g.members[k]]
    m.L = pyo.Set(initialize=members, dimen=2, doc="Under rule all, each cluster with each member.")

    @m.Constraint(m.L)
    def complete(m, k, i):
        """Under rule all, a cluster is won only if each of its members is visited. [CluTOP (6)]

        z[k] <= visit[i]  for (k,i) in L
        """
        return m.z[k] <= m.visit[i]

    @m.Constraint(m.K)
    def earned(m, k):
        """Under rule all, a cluster is won as soon as each of its members is visited. [Orienteer]

        z[k] >= 1 - sum{i in N[k]} (1 - visit[i])  for k in K
        """
        return m.z[k] >= 1 - sum(1 - m.visit[i] for i in g.members[k])

    @m.Constraint(list(g.copies))
    def once(m, i):
        """Under rule all, a customer is visited at most once. [CluTOP (2)]

        visit[i] <= 1  for i in C
        """
        return m.visit[i] <= 1


def limit_fleet(m: Any, g: Graph) -> None:
    @m.Constraint()
    def fleet(m):
        """There are no more routes than vehicles. [STOP (6)]

        sum{i} x[i,0] <= m
        """
        return row(sum(m.x[i, g.depot] for i in g.predecessors(g.depot)) <= g.vehicles)


def row(relation: Any) -> Any:
    """Where a node has no arcs, sums are empty, and Pyomo refuses a row that is True."""
    return pyo.Constraint.Skip if relation is True else relation
