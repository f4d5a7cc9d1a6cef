"""What the caller says about a file that the file does not say itself."""

import os
from typing import NamedTuple

from ..core.errors import InputError, unknown
from ..core.problem import RULES
from ..core.values import as_amount

PROFITS = ("per-cluster", "per-row")


class ReadOptions(NamedTuple):
    """The arguments of `read`, which describes them."""

    budget: float | None = None
    rule: str | None = None
    end_anywhere: bool = False
    matrix: str | os.PathLike[str] | None = None
    profit: str | None = None
    speed: float | None = None
    encoding: str | None = None


def checked(given: ReadOptions) -> ReadOptions:
    for name, valid in ("rule", RULES), ("profit", PROFITS):
        if (value := getattr(given, name)) not in (None, *valid):
            raise InputError(unknown(name, value, valid), place=(name,))
    if given.budget is not None:
        as_amount(given.budget, "the budget", ("budget",))
    if given.speed is not None and as_amount(given.speed, "the speed", ("speed",)) < 1e-9:
        raise InputError("the speed must be more than 0", place=("speed",))
    try:
        b"text".decode(given.encoding or "utf-8", errors="replace")
    except (LookupError, ValueError):
        raise InputError(unknown("encoding", given.encoding, ["cp1250", "cp1251", "..."])) from None
    return given
