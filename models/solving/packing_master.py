"""The set-packing model as the master problem of column generation, on any backend.

No bound here is the master's value. It is the Lagrangian bound, which holds for any duals of the
right signs, however precise the backend is. To get it, the model is read once as a linear programme
in which each `visit` and `vehicles_used` is a variable. A user's rows then count like any other.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...core.errors import MethodError
from ...core.solving.bounds import lp_error
from ...core.solving.graph.prizes import Prizes
from ...core.values import Id
from ..backends.base import Values
from ..backends.linear import Linear, linear_row, linear_terms, objective_of
from ..backends.solver import backend_for, relaxed, request_for, solve_on, with_fixed
from ..formulations.packing import SetPacking
from .own_solutions import OwnSolutions


class MasterSolution(NamedTuple):
    value: float
    values: Values
    artificial: float
    """How much of the solution no route provides."""
    prizes: Prizes
    vehicle: float
    """What a vehicle costs."""
    rest: float
    """The Lagrangian without its term for the routes, rounded up."""
    duals: dict[Id, float]
    """Those of the rows `once`."""


class PackingMaster:
    def __init__(self, packing: SetPacking) -> None:
        self._packing, self._run, self._model = packing, packing.run, packing.model
        run, m = self._run, self._model
        self._backend = backend_for(run, packing.options)
        customers = list(dict.fromkeys(map(run.ids.node, run.net.customers)))
        self._by_type = list(m.routes.values()) if run.problem.vehicle_types[1:] else []
        self._totals = [m.vehicles_used, *(m.visit[i] for i in customers), *self._by_type]
        """The expressions that sum up routes."""
        place = {name: at for at, name in enumerate(customers, 1)}
        self._place = [0, *(place[run.ids.node(i)] for i in run.net.customers)]
        """Which of them counts the visits to each node."""
        self._own = OwnSolutions(packing) if run.restricted else None
        self._artificial: list[Any] = []
        self.penalty = 2 * run.reachable or 1.0
        self.read_rows()

    def settles_it(self) -> bool:
        return bool(self._own and self._own.settles_it())

    def read_rows(self) -> None:
        """Read the model with a stand-in variable for each total. Call it when rows have come."""
        stand_ins: Any = pyo.Var(range(len(self._totals)))
        stand_ins.construct()
        sums = [total.expr for total in self._totals]
        for total, variable in zip(self._totals, stand_ins.values(), strict=True):
            total.expr = variable
        rows = self._model.component_data_objects(pyo.Constraint, active=True)
        self._rows: list[tuple[Any, Any]] = [(row, linear_row(row)) for row in rows]
        self._objective: Any = linear_terms(self._packing.profit.expr)
        self._stand_ins = list(stand_ins.values())
        for total, expression in zip(self._totals, sums, strict=True):
            total.expr = expression
        if self._objective is None or not all(row for _, row in self._rows):
            raise MethodError("column generation takes only linear rows", "unsupported")
        terms = [self._objective[0], *(row.terms for _, row in self._rows)]
        in_rows = any(v.parent_component() is self._model.use for each in terms for _, v in each)
        if in_rows or any(use.fixed or use.lb or use.ub == 0 for use in self._model.use.values()):
            cause = "a rule on single routes needs packing:routes=all; state it on visit and win"
            raise MethodError(cause, "unsupported")

    @contextmanager
    def as_lp(self) -> Iterator[None]:
        """Relax the model. Under further rows, artificial variables stand in for missing routes."""
        m, objective = self._model, objective_of(self._model)
        is_needed = self._packing.options.is_open or bool(self._run.problem.constraints)
        m.artificial = pyo.Var(range(len(self._totals) * is_needed))
        self._artificial = list(m.artificial.values())
        for at, variable in enumerate(self._artificial):
            variable.bounds = 0, 1 if at else self._run.net.vehicles
        m.penalised_profit = pyo.Objective(expr=0, sense=pyo.maximize)
        objective.deactivate()
        with relaxed(m):
            self._solver = None
            yield
        for name in "artificial", "penalised_profit":
            m.del_component(name)
        objective.activate()
        for use in m.use.values():
            use.domain, use.bounds = pyo.Binary, (None, None)
        self._packing.write_routes()

    def solve_lp(self) -> MasterSolution | float:
        """Return infinity if time runs out, and minus infinity if there is no solution."""
        m, scale = self._model, self._packing.scale
        self._packing.write_routes()
        for total, variable in zip(self._totals, self._artificial, strict=False):
            total.expr = total.expr + variable
        for use in m.use.values():  # an upper bound of 1 would take a share of the duals
            use.domain, use.bounds = pyo.NonNegativeReals, (None, None)
        artificial = sum(self._artificial)
        m.penalised_profit.expr = scale * (self._packing.profit.expr - self.penalty * artificial)
        if not m.nvariables():
            return self._priced(0.0, lambda variable: 0.0, lambda row: 0.0)
        name = self._packing.options.backend
        self._solver = self._solver or self._backend(name, m, _Deaf())
        request = request_for(self._run, self._packing.options, relaxed=True)
        outcome = solve_on(self._solver, request._replace(duals=True))
        if not outcome.finished or outcome.values is None:
            return outcome.bound if outcome.finished else math.inf
        if (duals := outcome.duals) is None:
            cause = (
                f"{name} gives no duals through Pyomo; use packing:routes=all, or another backend"
            )
            raise MethodError(cause, "unsupported")
        return self._priced(outcome.bound / scale, outcome.values, lambda row: duals(row) / scale)

    def solve_mip(self, seconds: float) -> None:
        """Look for a plan among the routes so far. This proves nothing."""
        options = self._packing.options
        if self._packing.index:
            solver = self._backend(options.backend, self._model, self)
            request = request_for(self._run, options)._replace(seconds=seconds)
            if values := solve_on(solver, request).values:
                self.solution(values)
            if self._own:
                self._own.separate_waiting()

    def solution(self, values: Values) -> None:
        if self._own:
            self._own.consider(with_fixed(values), is_separated=False)
        else:
            self._packing.offer(with_fixed(values))

    def bound(self, bound: float, nodes: int | None) -> None:
        """The bound of a MIP over some routes is none for the problem."""

    def _priced(self, value: float, values: Values, dual_of: Any) -> MasterSolution:
        terms, constant = self._objective
        gains = pyo.ComponentMap((variable, a) for a, variable in terms)
        parts, duals = [constant], {}
        for row, linear in self._rows:
            if dual := _signed(dual_of(row), linear):
                duals[row] = dual
                parts.append(dual * (linear.upper if dual > 0 else linear.lower))
                for a, variable in linear.terms:
                    gains[variable] = gains.get(variable, 0.0) - dual * a
        prize = np.array([gains.pop(variable, 0.0) for variable in self._stand_ins])
        noise = 1e-9 * self._run.reachable
        parts += (_most_of(gain, variable, noise) for variable, gain in gains.items())
        error = lp_error(np.abs([*parts, *prize, self._run.reachable]))
        vehicle, prize[0] = -float(prize[0]) + 0.0, 0.0
        once = {key: duals.get(row, 0.0) for key, row in self._model.once.items()}
        artificial = sum(map(values, self._artificial))
        prizes = Prizes(prize[self._place], np.zeros(len(self._place)))
        if self._by_type and (rules := self._run.net.rules):
            prizes.first[1:] = prize[-len(self._by_type) :][rules.kind[1:]]
        return MasterSolution(value, values, artificial, prizes, vehicle, sum(parts) + error, once)


class _Deaf:
    def solution(self, values: Values) -> None: ...
    def bound(self, bound: float, nodes: int | None) -> None: ...


def _signed(dual: float, row: Linear) -> float:
    """A positive dual belongs to an upper side, and a negative one to a lower side."""
    return dual if math.isfinite(row.upper if dual > 0 else row.lower) else 0.0


def _most_of(gain: float, variable: Any, noise: float) -> float:
    """Return the most that a variable adds to the Lagrangian."""
    bound = variable.ub if gain > 0 else variable.lb
    if bound is None:
        return 0.0 if abs(gain) <= noise else math.inf
    return gain * bound
