"""Which method a user's object becomes, and which of that method's options take its functions."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ....colgen import ColumnGeneration
from ....core.errors import InputError, brief, unknown
from ....core.solving.method import Method
from ....heuristics import Heuristic, Program
from ....models import Formulation
from ....models.api import is_model
from ....models.methods import FORMULATIONS
from ....models.naming import Name, split_name
from ....models.origin import origin_of
from ..packing.method import pricing_warm_ups
from ..registry import METHODS
from .calling import UserFunction, name_of, parameter_names
from .formulation import USER_FORMULATION
from .heuristic import HEURISTIC
from .program import PROGRAM

Own = Formulation | ColumnGeneration | Heuristic | Program


class Pieces(NamedTuple):
    method: Method
    name: Name
    """The label to use if the user gives none, with the object's backend and options."""
    functions: dict[str, Any]
    """The user's functions, by the option that takes each."""
    data: dict[str, Any]
    """Likewise for what is no function."""

    @property
    def parameters(self) -> set[str]:
        """The keywords that the user's code takes, with ``**`` if it takes any."""
        if program := self.data.get("program"):
            return set(re.findall(r"\{(\w+)\}", " ".join(program.command)))
        return {name for function in self.functions.values() for name in parameter_names(function)}

    @property
    def files(self) -> list[str]:
        """The files that a program's command names: the program itself, or its script."""
        words = self.data["program"].command if "program" in self.data else ()
        return [str(Path(word).resolve()) for word in words if os.path.isfile(word)]  # noqa: PTH113


def as_own(value: object) -> Own:
    """A bare model restricts. A bare function builds a model, unless it takes seconds and seed."""
    if isinstance(value, Own):
        return value
    if is_model(value):
        return Formulation(value, restricts=True)
    if callable(value) and not isinstance(value, type):
        return Heuristic(value) if is_heuristic(parameter_names(value)) else Formulation(value)
    kinds = "a Pyomo model, a Formulation, a ColumnGeneration, a Heuristic or a Program"
    raise InputError(f"a method is named by text such as 'bp', or is {kinds}, not {brief(value)}")


def is_heuristic(parameters: list[str]) -> bool:
    return parameters[1:3] == ["seconds", "seed"]


def pieces_of(own: Own) -> Pieces:
    match own:
        case Heuristic(function):
            return Pieces(HEURISTIC, Name(name_of(function), None, {}), {"function": function}, {})
        case Program(command):
            return Pieces(PROGRAM, Name(Path(command[0]).name, None, {}), {}, {"program": own})
        case ColumnGeneration():
            functions = {"pricing": own.pricing} if own.pricing else {}
            name = _name(Name("packing", None, {}), own.backend, functions)
            return Pieces(METHODS["packing"], name, functions, {})
    return _of_formulation(own)


def bound(options: Any, own: Own, parameters: dict[str, Any]) -> Any:
    """Return `options` with the user's functions in their places."""
    pieces = pieces_of(own)
    functions = {key: UserFunction(f, parameters) for key, f in pieces.functions.items()}
    more = {"parameters": parameters} if pieces.method is PROGRAM else {}
    return replace(options, **functions, **pieces.data, **more)


def _of_formulation(own: Formulation) -> Pieces:
    functions = {key: f for key in ("extend", "separate") if (f := getattr(own, key))}
    method, data, model = USER_FORMULATION, {}, own.model
    if isinstance(model, str):
        if (base := split_name(model)).method not in FORMULATIONS:
            raise InputError(unknown("formulation", base.method, FORMULATIONS))
        method = METHODS[base.method]
    elif is_model(model):
        origin, data = origin_of(model), {"model": model}
        label = "model" if model.name == "unknown" else str(model.name)
        base = Name(label, origin and origin.options.backend, {})
        if origin and getattr(origin.options, "routes", None) == "priced":
            method = replace(method, load_warm_ups=pricing_warm_ups)
    else:
        base = Name(name_of(model), None, {})
    name = _name(base, own.backend, functions)
    if own.restricts:
        name.settings["restricts"] = "on"
    return Pieces(
        method, name, functions | ({} if data or isinstance(model, str) else {"model": model}), data
    )


def _name(base: Name, backend: str | None, functions: dict[str, Any]) -> Name:
    given = split_name(f"@{(backend or '').removeprefix('@')}")
    label = "+".join([base.method, *map(name_of, functions.values())])
    return Name(label, given.backend or base.backend, base.settings | given.settings)
