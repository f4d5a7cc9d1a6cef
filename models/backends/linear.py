"""A Pyomo row or objective as plain coefficients."""

import math
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from .base import Values


class Linear(NamedTuple):
    """``lower <= sum of coefficient * variable <= upper``."""

    terms: list[tuple[float, Any]]
    lower: float
    upper: float

    def violation(self, values: Values) -> float:
        total = math.fsum(a * values(variable) for a, variable in self.terms)
        return max(self.lower - total, total - self.upper)


def linear_terms(expression: Any) -> tuple[list[tuple[float, Any]], float] | None:
    """Return the terms and the constant, or None if `expression` is not linear."""
    form: Any = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        return None
    terms = zip(map(float, form.linear_coefs), form.linear_vars, strict=True)
    return list(terms), float(form.constant)


def linear_row(row: Any) -> Linear | None:
    """Take a constraint, or an inequality that is part of no model. None if it is not linear."""
    if not hasattr(row, "to_bounded_expression"):
        row = pyo.Constraint(expr=row)
        row.construct()
    lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
    if (form := linear_terms(body)) is None:
        return None
    terms, constant = form
    lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
    return Linear(terms, lower - constant, upper - constant)


def objective_of(model: Any) -> Any:
    (objective,) = model.component_data_objects(pyo.Objective, active=True)
    return objective
