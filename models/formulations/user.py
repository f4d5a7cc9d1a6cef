"""A user's own formulation: a function from `Problem` to a Pyomo model.

The model maximises the profit. Its binary ``x[i, j]``, over the problem's node ids, is 1 if a
vehicle goes straight from i to j. Further indices, such as the vehicle, may follow. Nothing else
about the model is assumed, and whatever is wrong with its solutions is said in plain words.
"""

import runpy
import sys
import traceback
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...core import Problem, check
from ...core.errors import MISCOUNTS, PERMITS, MethodError, brief
from ...core.solving.depots import from_ids
from ...core.solving.run import Run
from ...core.steps import Point, summed
from ...core.values import Id, tidy
from ..backends.base import Values
from ..options import UserOptions
from .base import Formulation, assign, profit_scale

LATENESS = 1e-5
"""A route that is late by no more than this share of the budget is put down to tolerances."""

Index = tuple[Any, ...]
Walk = list[Index]
"""Indices of `x` that follow one another."""


class UserFormulation(Formulation):
    trusted = False

    def __init__(self, run: Run, options: UserOptions) -> None:
        self._problem = run.problem
        super().__init__(run, build(run.problem, options), profit_scale(run))
        (self._objective,) = self.model.component_data_objects(pyo.Objective, active=True)
        self._objective.expr *= self.scale
        self._members = {node for cluster in run.problem.clusters for node in cluster.nodes}

    def offer(self, values: Values) -> None:
        routes = self._routes(self._walks(values)[0])
        if check(self._problem, routes).feasible:
            self.run.offer(from_ids(self._problem, self.run.net, routes))

    def worth(self, values: Values) -> float:
        walks, cycles = self._walks(values)
        return self._profit_of({index[1] for walk in walks + cycles for index in walk})

    def point(self, values: Values) -> Point:
        value, x = self._claimed(values), self.model.x
        return Point(value, summed((at[:2], x[at].value) for at in x if at[0] != at[1]))

    def start(self) -> None:
        x = self.model.x
        tails = list(dict.fromkeys(index[2:] for index in x))
        routes = enumerate(self.run.progress.routes)
        assign(
            x, {(*arc, *tails[r % len(tails)]) for r, route in routes for arc in pairwise(route)}
        )

    def reject(self, values: Values) -> bool:
        walks = self._walks(values)[0]
        late = [w for w in walks if not check(self._problem, self._routes([w])).feasible]
        for walk in late:
            self.cuts.add(sum(self.model.x[index] for index in walk) <= len(walk) - 1)
        return bool(late)

    def exclude_solution(self, values: Values) -> None:
        seen = {index[1] for walk in self._walks(values)[0] for index in walk}
        if self._problem.rule == "any":
            seen = {
                i for c in self._problem.clusters if seen.intersection(c.nodes) for i in c.nodes
            }
        unseen = self._members - seen
        fresh = [x for index, x in self.model.x.items() if index[1] in unseen]
        if not fresh:
            raise MethodError("the model has no arcs into customers that a plan can reach")
        self.cuts.add(sum(fresh) >= 1)

    def audit(self, values: Values | None, bound: float) -> None:
        if values is not None:
            self._audit_solution(values, bound)

    def _audit_solution(self, values: Values, bound: float) -> None:
        walks, cycles = self._walks(values)
        if cycles:
            stops = " > ".join(map(str, _stops(cycles[0])))
            closed = cycles[0][0][0] == cycles[0][-1][1]
            what = "a subtour" if closed else "a path that no vehicle drives"
            raise MethodError(f"{PERMITS} {what}: {stops} is not connected to a start")
        routes, problem = self._routes(walks), self._problem
        margin = LATENESS * problem.budget
        lenient = problem.replace(
            budget=problem.budget + margin, windows=np.add(problem.windows, [0, margin])
        )
        verdict = check(lenient, routes)
        if not verdict.feasible:
            fault = check(problem, routes).violations[0]
            raise MethodError(f"{PERMITS} a plan that is not feasible: {fault}")
        claimed, profit = self._claimed(values), verdict.profit
        underpaid = max(claimed, bound) < profit - LATENESS * self.run.reachable
        if underpaid or claimed > profit + LATENESS * self.run.reachable:
            cause = f"it counts {tidy(round(claimed, 6))} for routes that collect {profit}"
            raise MethodError(f"{MISCOUNTS}: {cause}")

    def _claimed(self, values: Values) -> float:
        for variable in self.model.component_data_objects(pyo.Var):
            if not variable.fixed:
                variable.set_value(values(variable), skip_validation=True)
        return self._objective() / self.scale

    def _walks(self, values: Values) -> tuple[list[Walk], list[Walk]]:
        """Split the chosen arcs into the walks from a start, and the rest."""
        onward: dict[Id, list[Index]] = defaultdict(list)
        for index, x in self.model.x.items():
            if index[0] != index[1] and (x.value if x.fixed else values(x)) > 0.5:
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

    def _profit_of(self, visited: set[Id]) -> float:
        net, nodes = self.run.net, self._problem.nodes
        return net.value([tuple(i for i in net.customers if nodes[net.origin[i]] in visited)])


def build(problem: Problem, options: UserOptions) -> Any:
    """Call the user's function, and hold its model to the convention."""
    with _running(Path(options.file)):
        function = runpy.run_path(options.file).get(options.function)
        if not callable(function):
            raise MethodError(f"{options.file} has no function {options.function}")
        model: Any = function(problem)
    if not isinstance(model, pyo.ConcreteModel):
        raise MethodError(f"{options.function} must return a ConcreteModel, not {brief(model)}")
    objectives: list[Any] = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or objectives[0].sense != pyo.maximize:
        raise MethodError("the model must have one objective, the profit, with sense=maximize")
    x: Any = model.component("x")
    if not isinstance(x, pyo.Var) or not len(x):
        raise MethodError("the model needs binary variables x[i, j], for the arcs between nodes")
    for index in x:
        if not isinstance(index, tuple) or not all(node in problem.index for node in index[:2]):
            raise MethodError(
                f"the indices of x must begin with two node ids, unlike {brief(index)}"
            )
    variables: list[Any] = list(x.values())
    if not all(variable.is_integer() for variable in variables):
        raise MethodError("the variables x must be binary")
    return model


def _stops(walk: Walk) -> tuple[Id, ...]:
    return (walk[0][0], *(index[1] for index in walk))


@contextmanager
def _running(file: Path) -> Iterator[None]:
    """Let `file` import its neighbours, afresh each time, and say where it fails if it does."""
    before = set(sys.modules)
    sys.path.insert(0, str(file.parent))
    try:
        yield
    except (MethodError, MemoryError):
        raise
    except NotImplementedError as error:
        raise MethodError(str(error) or "is not made for this problem", "unsupported") from None
    except (Exception, SystemExit) as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(file)
        ]
        place = f"{file}, line {lines[-1]}" if lines else str(file)
        raise MethodError(
            f"{place}: {type(error).__name__}: {' '.join(str(error).split())}"
        ) from None
    finally:
        sys.path.remove(str(file.parent))
        for name in set(sys.modules) - before:
            if Path(getattr(sys.modules[name], "__file__", None) or "").parent == file.parent:
                del sys.modules[name]
