"""Duals from SCIP, which gives none through Pyomo. The LP goes straight to SCIP's LP solver."""

import math
from typing import Any

import pyomo.environ as pyo
import pyscipopt

from .base import Outcome, SolverFailure
from .linear import linear_row, linear_terms, objective_of


def solve_with_duals(model: Any) -> Outcome:
    """Solve a linear `model` from scratch."""
    lp: Any = pyscipopt.LP("master", sense="maximize")
    variables: list[Any] = [v for v in model.component_data_objects(pyo.Var) if not v.fixed]
    column = {id(variable): at for at, variable in enumerate(variables)}
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    rows = [row for row in map(linear_row, constraints) if row]
    objective = linear_terms(objective_of(model).expr)
    assert objective
    assert len(rows) == len(constraints)

    def finite(side: float | None, otherwise: float) -> float:
        return side if side is not None and math.isfinite(side) else otherwise * lp.infinity()

    costs = {id(variable): a for a, variable in objective[0]}
    for v in variables:
        lp.addCol([], costs.get(id(v), 0.0), finite(v.lb, -1), finite(v.ub, 1))
    for terms, lower, upper in rows:
        lp.addRow([(column[id(v)], a) for a, v in terms], finite(lower, -1), finite(upper, 1))
    value = lp.solve() + objective[1]
    if not lp.isOptimal():
        if lp.getDualRay() is None:
            raise SolverFailure("scip could not solve an LP")
        return Outcome(True, None, -math.inf)
    primal, duals = lp.getPrimal(), dict(zip(constraints, lp.getDual(), strict=True))
    return Outcome(True, lambda v: primal[column[id(v)]], value, duals=duals.__getitem__)
