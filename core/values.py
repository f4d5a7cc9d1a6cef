"""Checks that turn a user's single values into clean ones, or raise `InputError`."""

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from .errors import InputError, Place, brief

Id = int | float | str
"""The user's own name for a node or a cluster."""


def tidy(number: float) -> float:
    """Return a whole number as an int, so that it prints as 37 rather than 37.0."""
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else float(number)


def as_number(value: Any, what: str, place: Place = ()) -> float:
    """Return `value` as a finite number."""
    try:
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            return tidy(float(value))
    except OverflowError:
        pass
    raise InputError(f"{what} must be a finite number, not {brief(value)}", place=place)


def as_amount(value: Any, what: str, place: Place = ()) -> float:
    """Return `value` as a finite number that is zero or more."""
    number = as_number(value, what, place)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {number}", place=place)
    return number


def as_count(value: Any, what: str, place: Place = (), least: int = 1) -> int:
    """Return `value` as a whole number from `least` up to what solvers take."""
    number = as_number(value, what, place)
    if not isinstance(number, int) or not least <= number < 2**31:
        cause = f"{what} must be a whole number from {least} to {2**31 - 1}, not {brief(value)}"
        raise InputError(cause, place=place)
    return number


def as_id(value: Any, what: str, place: Place = ()) -> Id:
    """Return `value` as an id: a number or text."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number or text, not {brief(value)}", place=place)
    return int(value) if isinstance(value, Integral) else as_number(value, what, place)


def as_list(value: Any, what: str, place: Place = ()) -> list[Any]:
    """Return the items of a list-like `value`. Text and mappings are not list-like."""
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{what} must be a list, not {brief(value)}", place=place)
    return list(value)


def as_ids(value: Any, what: str, place: Place = ()) -> tuple[Id, ...]:
    """Return `value` as one or more ids, none of them repeated."""
    ids: dict[Id, None] = {}
    for at, item in enumerate(as_list(value, what, place)):
        name = as_id(item, f"an id in {what}", (*place, at))
        if name in ids:
            raise InputError(f"id {brief(name)} stands twice in {what}", place=(*place, at))
        ids[name] = None
    if not ids:
        raise InputError(f"{what} must not be empty", place=place)
    return tuple(ids)
