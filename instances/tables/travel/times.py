"""What every form of a matrix has: labels that stand for places, cells, and a unit."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.errors import brief
from ...source import Source
from ...units import (
    CLOCK,
    DISTANCE_UNITS,
    KILOMETRES,
    MINUTES,
    TIME_UNITS,
    Kilometres,
    Minutes,
    Unit,
    distance_unit,
    kilometres_of,
    time_unit,
)
from ..cells.numbers import Numbers, decimal_mark
from ..cells.words import BLANKS
from ..columns import split_unit, words_of
from ..sheets import loosely

NO_ROAD = {"inf", "+inf", "infinity", "∞", "x", "no road", "no route", "unreachable"}

_BLANK_AS_NAN = dict.fromkeys(BLANKS, "nan") | {"inf": "inf"}
_PLAIN = str.maketrans("", "", "0123456789.eE+-")
_DECIMALS = re.compile(r"(?<![\w.,:])\d*[.,]\d+")
_WHOLE = re.compile(r"0*(\d+?)(?:[.,]0+)?", re.A)
_NOT_A_UNIT = re.compile(r"\d[\d.,]*\s*[^\W\d]+(/\w+)?|\w+/h\b|\bper \w+|\b(min|second)\b(?= \w)")
_UNIT_FLAG = "add --unit matrix=min, or s, h, km, m or mi"


class Times(NamedTuple):
    values: Floats
    """From row to column. Infinity means that there is no road."""
    unit: Unit | None = None
    in_minutes: bool = False
    """Whether the unit says nothing of the table's own numbers, as with a service's seconds."""


class Labels:
    """Finds a place by its id or its name, in any case, and with or without leading zeros."""

    def __init__(self, ids: Sequence[str], names: Sequence[str] = ()) -> None:
        self.ids = ids
        forms: list[Callable[[str], str]] = [_without_zeros, loosely, str]
        self._key = next(form for form in forms if len(set(map(form, ids))) == len(ids))
        keys = list(map(self._key, names))
        by_name = {key: at for at, key in enumerate(keys)} if len(set(keys)) == len(ids) else {}
        self._places = by_name | {self._key(name): at for at, name in enumerate(ids)}

    def __len__(self) -> int:
        return len(self.ids)

    def find(self, label: str) -> int | None:
        return self._places.get(self._key(label)) if label else None


class Cells:
    """Reads the cells of one matrix, a row at a time. A blank becomes NaN."""

    def __init__(self, source: Source, separator: str, unit: Unit | None) -> None:
        self._source, self._unit = source, unit
        self._mark = _first_decimal(source.text, separator)
        self._numbers = Numbers(source, separator, [self._mark] if self._mark else [])
        self._own: set[type] = set()
        """The kinds of unit that cells have named themselves."""

    @property
    def unit(self) -> Unit | None:
        if len(self._own) > 1:
            raise self._source.error(1, "the matrix mixes times and distances")
        if self._unit or not self._own:
            return self._unit
        return MINUTES if Minutes in self._own else KILOMETRES

    @property
    def has_own_units(self) -> bool:
        return Minutes in self._own

    def row(self, line: int, cells: Sequence[str], names: Sequence[str]) -> Floats:
        """Read the times to the places with these `names`."""
        times = self._plain_row(cells)
        if times is None:
            pairs = zip(cells, names, strict=False)
            times = np.array([self.one(line, word, name) for word, name in pairs])
        if (times < 0).any():
            cause = f"travel time {np.nanmin(times):g} is negative; for no road, leave it blank"
            raise self._source.error(line, cause)
        return times

    def one(self, line: int, word: str, name: str) -> float:
        if word.lower() in BLANKS or word.lower() in NO_ROAD:
            return math.nan if word.lower() in BLANKS else math.inf
        unit, far = self._unit, kilometres_of(word) if word[-1].isalpha() else None
        if far is not None and (
            word[-2:] == "km" or not (unit.is_time if unit else word[-1] == "m")
        ):
            amount = far
        elif far is not None and not unit:
            raise self._source.error(
                line, f"{brief(word)} could be metres or minutes; {_UNIT_FLAG}"
            )
        else:
            amount = self._numbers.duration(line, word, f"the time to {brief(name)}", unit)
        if not isinstance(amount, Minutes | Kilometres):
            return amount
        if unit and unit.is_time != isinstance(amount, Minutes):
            raise self._source.error(line, f"{brief(word)} cannot be given in {unit.name}")
        self._own.add(type(amount))
        return amount / unit.convert(1) if unit else amount

    def _plain_row(self, cells: Sequence[str]) -> Floats | None:
        """Convert a row of plain numbers and blanks all at once. This is most of the speed."""
        odd = (text := "".join(cells)).translate(_PLAIN)
        is_comma = "," in self._mark
        if self._source.given.decimal or ("." in text and (is_comma or not self._mark)):
            return None
        if is_comma:
            cells, odd = "\0".join(cells).replace(",", ".").split("\0"), odd.replace(",", "")
        if odd or "" in cells or "-" in cells:
            if "".join(cell for cell in cells if cell not in _BLANK_AS_NAN).translate(_PLAIN):
                return None
            cells = [_BLANK_AS_NAN.get(cell, cell) for cell in cells]
        try:
            return np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None


def stated_unit(source: Source, line: int, header: str, remarks: Iterable[str] = ()) -> Unit | None:
    """Return the unit from ``--unit``, a `header` such as a corner cell, or a title or footer."""
    given = source.given.units.get("matrix")
    name, word = ("", given) if given else split_unit(header)
    if unit := _unit_named(source, word or header, name):
        return unit
    if word:
        raise source.error(line, f"the unit {brief(word)} of the matrix is unknown; {_UNIT_FLAG}")
    units = {unit for text in (header, *remarks) for unit in _units_in(source, text)}
    if len(units) > 1:
        names = " and ".join(sorted(unit.name for unit in units))
        raise source.error(line, f"the matrix speaks of both {names}; {_UNIT_FLAG}")
    return units.pop() if units else None


def _unit_named(source: Source, word: str, name: str) -> Unit | None:
    """A lone ``m`` is metres beside a speed or the word distance, and otherwise minutes."""
    time, far = time_unit(word), distance_unit(word)
    if time and far:
        return far if source.given.speed or "dist" in name.lower() or not name else time
    return MINUTES if time is CLOCK else time or far


def _units_in(source: Source, text: str) -> set[Unit]:
    name, word = split_unit(text)
    if unit := _unit_named(source, word or text, name):
        return {unit}
    words = (
        word
        for word in words_of(_NOT_A_UNIT.sub("", text.lower()))
        if len(word) > 2 or word == "km"
    )
    return {unit for word in words if (unit := TIME_UNITS.get(word) or DISTANCE_UNITS.get(word))}


def _without_zeros(label: str) -> str:
    return match[1] if (match := _WHOLE.fullmatch(label)) else loosely(label)


def _first_decimal(text: str, separator: str) -> str:
    """Return a number that shows the decimal mark, from the rows of times and not from a title."""
    marks = "." if separator == "," and '"' not in text else ".,"
    if not any(mark in text for mark in marks):
        return ""
    for row in re.finditer(".+", text):
        cells = (
            re.findall(r'"[^"]*"|[^,]+', row[0]) if separator == "," else row[0].split(separator)
        )
        for cell in cells[1:]:
            if _DECIMALS.fullmatch(word := cell.strip(' "')) and decimal_mark(word):
                return word
    return ""
