"""Stored results, as `orienteer check` reads them."""

from pathlib import Path
from typing import Any, NamedTuple

from ...core import InputError, Solution
from ...core.errors import Place
from ...core.result import RESULT_FORMAT
from ...core.values import as_number
from ..json_text import as_object, check_format, parsed
from ..source import Source
from .tsp_oplib import TOUR_SECTIONS, parse_tour


class Claim(NamedTuple):
    """Routes, and what their file says about them. Only the routes must be there."""

    solution: Solution
    method: str | None
    status: str | None
    profit: float | None
    bound: float | None
    vehicles: float | None
    budget: float | None


class Stored(NamedTuple):
    claims: list[Claim]
    is_list: bool


def read_claims(path: Path) -> Stored:
    """Read the one result of ``solve --json``, the list of ``compare --json``, or a TSPLIB tour."""
    source = Source.load(path)
    if source.text.lstrip()[0] not in "[{" and any(k in source.text.upper() for k in TOUR_SECTIONS):
        return Stored([Claim(Solution([parse_tour(source)]), *[None] * 6)], is_list=False)
    with parsed(source) as data:
        if data and isinstance(data, list):
            return Stored([_claim(item, (at,)) for at, item in enumerate(data)], is_list=True)
        return Stored([_claim(data, ())], is_list=False)


def _claim(item: Any, place: Place) -> Claim:
    check_format(as_object(item, "a result", place, ()), RESULT_FORMAT, place)
    as_object(item, "a result", place, ("routes",))
    try:
        solution = Solution(item["routes"], item.get("route_vehicles"))
    except InputError as error:
        error.place = (*place, *error.place)
        raise
    said: dict[str, Any] = {
        key: None if item.get(key) is None else str(item[key]) for key in ("method", "status")
    }
    said |= {
        key: None if item.get(key) is None else as_number(item[key], f"the {key}", (*place, key))
        for key in ("profit", "bound", "vehicles", "budget")
    }
    return Claim(solution, **said)
