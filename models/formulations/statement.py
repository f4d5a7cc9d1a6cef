"""Read a formulation's statement off its Pyomo components, whose texts stand beside their code."""

from typing import Any

import pyomo.environ as pyo

from ...core.solving.run import Run
from ...core.solving.statement import Kind, Part, part
from .base import Formulate
from .common import INDICES

_KINDS: dict[Any, Kind] = {
    pyo.Set: "set",
    pyo.RangeSet: "set",
    pyo.Param: "data",
    pyo.Var: "variable",
    pyo.Expression: "variable",
    pyo.Objective: "objective",
    pyo.Constraint: "constraint",
}


def statement(formulate: Formulate, run: Run, options: Any) -> list[Part]:
    formulation = formulate(run, options)
    components = formulation.model.component_objects(list(_KINDS), active=True)
    parts = [_part(each) for each in components if each is not formulation.cuts]
    names = (family.__name__.removesuffix("_row") for family in formulation.cut_families)
    texts = (family.__doc__ for family in formulation.cut_families)
    return (
        parts
        + formulation.further_parts()
        + [part("cut", name, text) for name, text in zip(names, texts, strict=True)]
    )


def _part(component: Any) -> Part:
    """The text is the component's `doc`, or else the docstring of its rule."""
    rule = getattr(component, "rule", None) or getattr(component, "_rule", None)
    text = component.doc or getattr(rule, "_fcn", lambda: None).__doc__
    counted = component.ctype not in (pyo.Expression, pyo.Objective)
    found = part(_KINDS[component.ctype], component.name, text, len(component) if counted else None)
    if component.ctype is pyo.Var and not found.formulas:
        return found._replace(formulas=_domain(component))
    return found


def _domain(variables: Any) -> tuple[str, ...]:
    """State that variables are binary, with the indices of the sets that the built-ins use."""
    if not all(variable.is_binary() for variable in variables.values()):
        return ()
    sets = [each.local_name for each in variables.index_set().subsets()]
    letters = "".join(INDICES.get(name, "??????") for name in sets)
    if not len(set(letters)) == len(letters) == variables.dim():
        return (f"{variables.name} in {{0,1}}",)
    ranges = (
        f"({','.join(INDICES[name])}) in {name}"
        if INDICES[name][1:]
        else f"{INDICES[name]} in {name}"
        for name in sets
    )
    return (f"{variables.name}[{','.join(letters)}] in {{0,1}}  for {', '.join(ranges)}",)
