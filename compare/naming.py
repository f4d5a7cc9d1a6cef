"""Method names: ``name[@backend][:key=value,...]``."""

import math
from dataclasses import Field, fields
from typing import Any, NamedTuple

from ..core.errors import InputError, brief, unknown
from .registry import METHODS, Method

_SWITCHES = {
    **dict.fromkeys(["true", "on", "yes", "1"], True),
    **dict.fromkeys(["false", "off", "no", "0"], False),
}


class Choice(NamedTuple):
    """A method with its options, and the name that the user gave for both."""

    label: str
    method: Method
    options: Any


def choose(label: str) -> Choice:
    """Parse a method's name, or raise an `InputError` that lists what is valid."""
    if not isinstance(label, str):
        raise InputError(f"a method is named by text such as 'bp', not {brief(label)}")
    head, _, settings = label.partition(":")
    name, at, backend = (part.strip() for part in head.partition("@"))
    if name not in METHODS:
        raise InputError(unknown("method", name, METHODS))
    method = METHODS[name]
    if at and backend not in method.backends:
        raise InputError(f"{name}: {unknown('backend', backend, method.backends)}")

    known = {field.name: field for field in fields(method.options)}
    values = {}
    for setting in filter(str.strip, settings.split(",")):
        key, _, text = (part.strip() for part in setting.partition("="))
        if key not in known:
            raise InputError(f"{name}: {unknown('option', key, known)}")
        if key in values:
            raise InputError(f"{name}: option {key} is given twice")
        values[key] = _value(name, known[key], text)
    return Choice(label, method, method.options(**values))


def _value(method: str, option: Field[Any], text: str) -> bool | float:
    kind: Any = type(option.default)
    low, high = option.metadata["low"], option.metadata["high"]
    if kind is bool:
        if text.lower() in _SWITCHES:
            return _SWITCHES[text.lower()]
        wanted = "true or false"
    else:
        try:
            number = float(text)
            if math.isfinite(number) and low <= number <= high and kind(number) == number:
                return kind(number)
        except ValueError:
            pass
        span = f"of {low} or more" if high == math.inf else f"from {low} to {high}"
        wanted = f"a {'whole ' * (kind is int)}number {span}"
    raise InputError(f"{method}: option {option.name} must be {wanted}, not {brief(text)}")
