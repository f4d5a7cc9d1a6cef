"""The fleet and the constraints of an ``orienteer-problem/2`` file."""

from dataclasses import asdict
from typing import Any

from ...core import InputError, Vehicle
from ...core.errors import Place
from ...core.rules.constraints import Constraint, Term
from ...core.values import as_list
from ..json_text import as_object

_USUAL = {"count": 1, "leaves": 0, "capacity": {}, "excludes": ()}


def fleet(given: Any) -> list[Vehicle]:
    vehicles = []
    for at, item in enumerate(as_list(given, "the fleet", ("fleet",))):
        entry = as_object(
            item, "a vehicle", ("fleet", at), ("id", "start", "end", "budget"), _USUAL
        )
        try:
            vehicles.append(Vehicle(**entry))
        except InputError as error:
            error.place = ("fleet", at, *error.place)
            raise
    return vehicles


def constraints(given: Any) -> list[Constraint]:
    found = []
    for at, item in enumerate(as_list(given, "the constraints", ("constraints",))):
        place = ("constraints", at)
        entry = as_object(item, "a constraint", place, ("terms",), ("id", "at_least", "at_most"))
        terms = enumerate(as_list(entry["terms"], "the terms", (*place, "terms")))
        terms = tuple(_term(term, (*place, "terms", k)) for k, term in terms)
        found.append(
            Constraint(terms, entry.get("at_least"), entry.get("at_most"), entry.get("id"))
        )
    return found


def vehicle_entry(vehicle: Vehicle) -> dict[str, Any]:
    return {key: value for key, value in asdict(vehicle).items() if _USUAL.get(key) != value}


def constraint_entry(constraint: Constraint) -> dict[str, Any]:
    terms = [{kind: name} | ({} if w == 1 else {"weight": w}) for kind, name, w in constraint.terms]
    sides = {"at_least": constraint.at_least, "at_most": constraint.at_most}
    return {"id": constraint.id, "terms": terms} | {k: v for k, v in sides.items() if v is not None}


def _term(item: Any, place: Place) -> Term:
    entry = as_object(item, "a term", place, (), ("win", "visit", "weight"))
    if ("win" in entry) == ("visit" in entry):
        raise InputError(
            "a term has either 'win' or 'visit', since constraints are linear", place=place
        )
    kind = "win" if "win" in entry else "visit"
    return Term(kind, entry[kind], entry.get("weight", 1))
