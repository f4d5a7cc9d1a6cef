"""Separation: the rows that a solution violates, from the model's own cuts and from the user's."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from ...core.errors import MethodError, brief
from ...core.steps import CutRound
from ..backends.base import Values
from ..backends.linear import linear_row
from ..formulations.base import Cuts, RoutingModel

VIOLATION = 1e-6
"""A user's row is added only if it is violated by this much, times its largest coefficient."""


def violated(formulation: RoutingModel, values: Values, *, whole: bool) -> Cuts:
    own, users = formulation.violated(values, whole=whole), users_rows(formulation, values)
    return own._replace(rows=[*own.rows, *users], families=own.families + len(users))


def add_violated(formulation: RoutingModel, values: Values, *, whole: bool) -> bool:
    """Add the rows that a solution violates to the model, and return whether there are any."""
    cuts = violated(formulation, values, whole=whole)
    for row in cuts.rows:
        formulation.cuts.add(row)
    observer = formulation.run.observer
    if observer and (formulation.separates or formulation.options.separate):
        observer(CutRound(formulation.point(values), whole, cuts.families, cuts.sets))
    return bool(cuts.rows)


def users_rows(formulation: RoutingModel, values: Values) -> list[Any]:
    """Call the user's function. A row that is not violated would be found again for ever."""
    if (separate := formulation.options.separate) is None:
        return []
    formulation.load(values)
    found = separate(formulation.model, formulation.run.problem)
    rows = () if found is None else found if isinstance(found, Iterable) else [found]
    return [row for row in list(rows) if _is_violated(row, values, separate)]


def _is_violated(row: Any, values: Values, source: object) -> bool:
    if row is True or row is pyo.Constraint.Skip or row is pyo.Constraint.Feasible:
        return False  # an inequality without variables, which holds
    try:
        linear = linear_row(row)
    except Exception:  # Pyomo refuses each kind of thing in its own way
        linear = None
    if linear is None:
        raise MethodError(f"{source} must give linear Pyomo inequalities, not {brief(str(row))}")
    largest = max((abs(a) for a, _ in linear.terms), default=1.0)
    return linear.violation(values) > VIOLATION * largest
