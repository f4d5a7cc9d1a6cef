"""A formulation of your own, to copy and change.

    orienteer check --formulation examples/my_model.py:build
    orienteer compare villages -m examples/my_model.py:build -m flow -t 10

This one is for one vehicle without windows. It numbers the stops to rule out subtours; delete
the rows `order`, and Orienteer shows you a subtour. ``orienteer explain`` prints the docstrings.
"""

import pyomo.environ as pyo

from orienteer.core import Problem


def build(problem: Problem) -> pyo.ConcreteModel:
    if problem.vehicles > 1 or problem.has_windows or not problem.end_nodes:
        raise NotImplementedError("this model is for one vehicle, with an end and without windows")
    at, starts, ends = problem.index, problem.start, problem.end_nodes
    clusters = {cluster.id: cluster for cluster in problem.clusters}
    customers = list(dict.fromkeys(i for cluster in problem.clusters for i in cluster.nodes))
    n = len(customers)

    def time(i, j):
        return problem.service[at[i]] + problem.travel[at[i], at[j]]

    m = pyo.ConcreteModel()
    arcs = [(i, j) for i in (*starts, *customers) for j in (*customers, *ends) if i != j]
    m.x = pyo.Var(arcs, domain=pyo.Binary, doc="1 if the arc is taken.")  # Orienteer reads only x
    m.z = pyo.Var(list(clusters), domain=pyo.Binary, doc="1 if the cluster is won.")
    m.u = pyo.Var(customers, bounds=(1, n), doc="The number of a customer's stop.")

    def entries(j):
        return sum(m.x[i, j] for i in (*starts, *customers) if i != j)

    def exits(i):
        return sum(m.x[i, j] for j in (*customers, *ends) if i != j)

    @m.Objective(sense=pyo.maximize)
    def profit(m):
        """Collect as much profit as possible.

        maximise sum{k} p[k] z[k]
        """
        return sum(clusters[k].profit * m.z[k] for k in clusters)

    @m.Constraint()
    def one_route(m):
        """One vehicle leaves a start, at most.

        sum{i in starts} sum{j} x[i,j] <= 1
        """
        return sum(exits(i) for i in starts) <= 1

    @m.Constraint(customers)
    def pass_through(m, i):
        """What enters a customer leaves it.

        sum{h} x[h,i] = sum{j} x[i,j]
        """
        return entries(i) == exits(i)

    @m.Constraint(customers)
    def once(m, i):
        """A customer is visited at most once.

        sum{h} x[h,i] <= 1
        """
        return entries(i) <= 1

    @m.Constraint([(k, i) for k in clusters for i in clusters[k].nodes])
    def win(m, k, i):
        """A cluster is won by exactly one visit, or under rule all by one to each member."""
        if problem.rule == "all":
            return m.z[k] <= entries(i)
        return m.z[k] == sum(entries(j) for j in clusters[k].nodes)

    @m.Constraint()
    def budget(m):
        """Travel and service fit the budget.

        sum{i,j} c[i,j] x[i,j] <= T
        """
        return sum(time(i, j) * m.x[i, j] for i, j in arcs) <= problem.budget

    @m.Constraint([(i, j) for i in customers for j in customers if i != j])
    def order(m, i, j):
        """The number goes up along each arc, so customers form no cycle.

        u[j] >= u[i] + 1 - n (1 - x[i,j])
        """
        return m.u[j] >= m.u[i] + 1 - n * (1 - m.x[i, j])

    return m
