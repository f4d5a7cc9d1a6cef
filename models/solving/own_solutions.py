"""The plans of a model that restricts: only its own solutions count, and each only as a whole."""

import math
from typing import Any

import pyomo.environ as pyo

from ...core import check
from ..backends.base import Values
from ..backends.linear import linear_row
from ..backends.solver import with_fixed
from ..formulations.base import RoutingModel
from .separation import users_rows


class OwnSolutions:
    def __init__(self, formulation: RoutingModel) -> None:
        self._formulation, self._run = formulation, formulation.run
        self._waiting: list[Values] = []
        """Solutions that the user's separation has yet to see. It is not called during a solve."""

    def settles_it(self) -> bool:
        """Offer the empty plan if the model admits it. Return whether no solver is needed."""
        zeros = with_fixed(_nearest_to_zero)
        constraints = self._formulation.model.component_data_objects(pyo.Constraint, active=True)
        rows = [linear_row(constraint) for constraint in constraints]
        if all(row and row.violation(zeros) <= 1e-9 for row in rows):
            self.consider(zeros, is_separated=False)
            self.separate_waiting()
        if any(row and not row.terms and row.violation(zeros) > 1e-9 for row in rows):
            self._run.prove(-math.inf)  # a row without variables fails
        return self._run.over

    def consider(self, values: Values, *, is_separated: bool) -> None:
        if is_separated or self._formulation.options.separate is None:
            self._offer(values)
        else:
            variables = self._formulation.model.component_data_objects(pyo.Var)
            copy = {id(variable): values(variable) for variable in variables}
            self._waiting.append(lambda variable: copy[id(variable)])

    def separate_waiting(self) -> None:
        while self._waiting:
            if not users_rows(self._formulation, values := self._waiting.pop()):
                self._offer(values)

    def _offer(self, values: Values) -> None:
        plan = self._formulation.plan(values)
        if plan is not None and check(self._run.problem, plan).feasible:
            self._run.offer_ids(plan)


def _nearest_to_zero(variable: Any) -> float:
    lower, upper = variable.bounds
    return min(max(0.0, lower or 0.0), math.inf if upper is None else upper)
