"""A Pyomo model that a user has written from scratch.

The model maximises the profit. Its binary ``x[i, j]``, over the problem's node ids, is 1 if a
vehicle goes straight from i to j. Further indices, such as the vehicle, may follow. Nothing else
about the model is assumed, and whatever is wrong with its solutions is said in plain words.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from ...core import Problem, check
from ...core.checker import can_drive
from ...core.errors import PERMITS, MethodError, brief
from ...core.solution import Routes
from ...core.solving.graph.depots import to_ids
from ...core.solving.graph.network import Route
from ...core.solving.run import Run
from ...core.steps import Point, summed
from ...core.values import Id
from ..backends.base import Values
from ..options import MilpOptions
from .base import Cuts, RoutingModel, assign

LATENESS = 1e-5
"""A route that is late by no more than this share of the budget is put down to tolerances."""

Index = tuple[Any, ...]
Walk = list[Index]
"""Indices of `x` that follow one another."""


class UserFormulation(RoutingModel):
    def __init__(self, run: Run, options: MilpOptions) -> None:
        self._problem = run.problem
        super().__init__(run, options, options.model)
        _check_arc_variables(run.problem, self.model.component("x"))
        self._members = {node for cluster in run.problem.clusters for node in cluster.nodes}

    def plan(self, values: Values) -> Routes | None:
        walks, cycles = self._walks(values)
        routes = self._routes(walks)
        return routes if not cycles and check(self._problem, routes).feasible else None

    def offer(self, values: Values) -> None:
        if check(self._problem, routes := self._routes(self._walks(values)[0])).feasible:
            self.run.offer_ids(routes)

    def worth(self, values: Values) -> float:
        net, nodes, (walks, cycles) = self.run.net, self._problem.nodes, self._walks(values)
        visited = {index[1] for walk in walks + cycles for index in walk}
        return net.value([tuple(i for i in net.customers if nodes[net.origin[i]] in visited)])

    def point(self, values: Values) -> Point:
        self.load(values)
        arcs = ((at[:2], x.value) for at, x in self.model.x.items() if at[0] != at[1])
        return Point(self.profit(), summed(arcs))

    def start(self, routes: list[Route]) -> None:
        x, in_ids = self.model.x, enumerate(to_ids(self._problem, self.run.net, routes))
        tails = list(dict.fromkeys(index[2:] for index in x))
        assign(
            x, {(*arc, *tails[r % len(tails)]) for r, route in in_ids for arc in pairwise(route)}
        )

    def violated(self, values: Values, *, whole: bool) -> Cuts:
        """Cut off the routes that are late by no more than tolerances. `audit` reports the rest."""
        routes = ((walk, self._routes([walk])) for walk in self._walks(values)[0] if whole)
        faulty = ((walk, r) for walk, r in routes if not can_drive(self._problem, r[0]))
        late = [walk for walk, r in faulty if can_drive(self._lenient, r[0])]
        return Cuts([sum(self.model.x[at] for at in w) <= len(w) - 1 for w in late], len(late))

    def another_cluster(self, values: Values) -> Any:
        seen = {index[1] for walk in self._walks(values)[0] for index in walk}
        if self._problem.rule == "any":
            clusters = self._problem.clusters
            seen = {i for c in clusters if seen.intersection(c.nodes) for i in c.nodes}
        unseen = self._members - seen
        return sum(x for index, x in self.model.x.items() if index[1] in unseen) >= 1

    def audit(self, values: Values, bound: float) -> None:
        walks, cycles = self._walks(values)
        if cycles:
            stops = " > ".join(map(str, _stops(cycles[0])))
            closed = cycles[0][0][0] == cycles[0][-1][1]
            what = "a subtour" if closed else "a path that no vehicle drives"
            raise MethodError(f"{PERMITS} {what}: {stops} is not connected to a start")
        routes = self._routes(walks)
        if not (verdict := check(self._lenient, routes)).feasible:
            self.audit_plan(routes, values, bound)
        self.audit_profit(verdict.profit, values, bound)

    @cached_property
    def _lenient(self) -> Problem:
        """The problem with a little more time, which a solver's tolerances may have taken."""
        problem, margin = self._problem, LATENESS * self._problem.budget
        windows = [[(a, b + margin) for a, b in problem.windows_of(i)] for i in problem.nodes]
        if problem.fleet:
            fleet = [replace(v, budget=v.budget + margin) for v in problem.fleet]
            return problem.replace(fleet=fleet, windows=windows)
        return problem.replace(budget=problem.budget + margin, windows=windows)

    def _walks(self, values: Values) -> tuple[list[Walk], list[Walk]]:
        """Split the chosen arcs into the walks from a start, and the rest."""
        onward: dict[Id, list[Index]] = defaultdict(list)
        for index, x in self.model.x.items():
            if index[0] != index[1] and values(x) > 0.5:
                onward[index[0]].append(index)

        def walks_from(nodes: list[Id]) -> Iterator[Walk]:
            for node in nodes:
                while onward[node]:
                    walk = [onward[node].pop()]
                    while walk[-1][1] in self._members and onward[walk[-1][1]]:
                        walk.append(onward[walk[-1][1]].pop())
                    if self._members.intersection(_stops(walk)):
                        yield walk

        walks = list(walks_from(list(self._problem.start)))
        entered = {index[1] for indices in onward.values() for index in indices}
        return walks, list(walks_from(sorted(onward, key=lambda node: node in entered)))

    def _routes(self, walks: list[Walk]) -> tuple[tuple[Id, ...], ...]:
        """Where routes may end anywhere, a last arc back to a start is no part of the route."""
        routes, anywhere = map(_stops, walks), not self._problem.end_nodes
        return tuple(r[:-1] if anywhere and r[-1] in self._problem.start else r for r in routes)


def _check_arc_variables(problem: Problem, x: Any) -> None:
    if not isinstance(x, pyo.Var) or not len(x):
        raise MethodError("the model needs binary variables x[i, j], for the arcs between nodes")
    for index in x:
        if not isinstance(index, tuple) or not all(node in problem.index for node in index[:2]):
            cause = f"the indices of x must begin with two node ids, unlike {brief(index)}"
            raise MethodError(cause)
    variables: list[Any] = list(x.values())
    if not all(variable.is_integer() for variable in variables):
        raise MethodError("the variables x must be binary")


def _stops(walk: Walk) -> tuple[Id, ...]:
    return (walk[0][0], *(index[1] for index in walk))
