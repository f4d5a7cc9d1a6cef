"""What the caller says about a file that the file does not say itself."""

import os
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from ..core.errors import InputError, brief, unknown
from ..core.problem import RULES
from ..core.values import as_amount, as_count
from .units import kilometres_of, minutes_of, speed_of

PROFITS = ("per-cluster", "per-row")
DECIMALS = {"point": ".", "comma": ","}
FOR_TABLES = ("matrix", "profit", "speed", "fleet", "columns", "units", "decimal", "end_by_closing")

Headers = Mapping[str, str | Sequence[str]]
"""For each role, the header of its column, or of several."""


class ReadOptions(NamedTuple):
    """The arguments of `read`, which describes them."""

    budget: float | None = None
    vehicles: int | None = None
    rule: str | None = None
    end_anywhere: bool = False
    matrix: str | os.PathLike[str] | None = None
    profit: str | None = None
    speed: float | None = None
    encoding: str | None = None
    fleet: str | os.PathLike[str] | None = None
    columns: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    units: Mapping[str, str] = MappingProxyType({})
    decimal: str | None = None
    end_by_closing: bool = False


def checked(**arguments: Any) -> ReadOptions:
    """Return clean options. A budget or a speed that is text with a unit becomes a number."""
    given = ReadOptions(**{key: value for key, value in arguments.items() if value is not None})
    for name, valid in ("rule", RULES), ("profit", PROFITS), ("decimal", DECIMALS):
        if (value := getattr(given, name)) not in (None, *valid):
            raise InputError(unknown(name, value, valid), place=(name,))
    if given.vehicles is not None:
        as_count(given.vehicles, "the number of vehicles", ("vehicles",))
    budget = _amount(given.budget, "budget", "a number or H:MM, or such as 2h or 12km", _extent_of)
    speed = _amount(given.speed, "speed", "a number, or such as 5km/h or 3mph", speed_of)
    if speed is not None and speed < 1e-9:
        raise InputError("the speed must be more than 0", place=("speed",))
    try:
        b"text".decode(given.encoding or "utf-8", errors="replace")
    except (LookupError, ValueError):
        raise InputError(unknown("encoding", given.encoding, ["cp1250", "cp1251", "..."])) from None
    units = {role: names[-1] for role, names in _by_role(given.units, "units").items()}
    columns = _by_role(given.columns, "columns")
    return given._replace(budget=budget, speed=speed, columns=columns, units=units)


def _extent_of(text: str) -> float | None:
    """A final ``m`` could be minutes or metres, so it is neither."""
    found = [amount for amount in (minutes_of(text), kilometres_of(text)) if amount is not None]
    return found[0] if len(found) == 1 else None


def _amount(value: Any, name: str, forms: str, read: Callable[[str], float | None]) -> float | None:
    if isinstance(value, str):
        if (amount := read(value)) is None:
            raise InputError(f"the {name}: expected {forms}, not {brief(value)}", place=(name,))
        value = amount
    if value is not None:
        as_amount(value, f"the {name}", (name,))
    return value


def _by_role(given: Any, what: str) -> dict[str, tuple[str, ...]]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must map roles to text, not {brief(given)}", place=(what,))
    return {
        str(role).strip().lower(): tuple(map(str, v if isinstance(v, list | tuple) else [v]))
        for role, v in given.items()
        if v not in ([], ())
    }
