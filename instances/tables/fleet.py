"""A fleet from a second table, with a row for each type of vehicle or each day."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...core.errors import brief
from ...core.rules.fleet import STOPS
from ..source import Source
from ..units import Minutes, time_unit
from .cells import hours
from .cells.numbers import Numbers
from .cells.words import filled
from .columns import Columns, Vocabulary, key_of, position_of, split_unit, words_of
from .roles import load_name, names_a_profit
from .scale import time_unit_of
from .sheets import Row, Sheet, find_sheet
from .windows import Hours

FLEET = Vocabulary(
    {
        "id": "id, name, vehicle, vehicle id, vehicle type, type, day",
        "count": "count, number, vehicles, quantity",
        "start": "start, from, start depot, origin",
        "end": "end, to, finish, end depot, destination",
        "depot": "depot, base, home, hotel",
        "leaves": "leaves, departure, departs, start time, earliest, opens",
        "budget": "budget, returns, back by, end time, latest, closes, deadline",
        "hours": "hours, shift, window, working hours",
        "duration": "duration, shift length, max duration",
        "capacity": "capacity",
        "stops": "stops, max stops",
        "excludes": "excludes, exclude, excluded",
    },
    several=("capacity",),
    prefix="fleet.",
)


class Kind(NamedTuple):
    """One row of the table."""

    shift: Hours
    vehicles: int
    start: str
    end: str
    duration: float | None
    capacity: dict[str, float]
    excludes: str


def find_fleet(source: Source) -> Sheet | None:
    """Return the table whose header has two names of a fleet's, and no profit."""
    given = [h for role in FLEET.own(source.given.columns) for h in source.given.columns[role]]

    def is_header(cells: list[str]) -> bool:
        known = {FLEET.role_of(cell) or _is_capacity(cell) or None for cell in cells}
        named = {position_of(header, cells) for header in given}
        return len((known | named) - {None}) >= 2 and not names_a_profit(cells)

    return find_sheet(source, is_header)


def is_surely_a_fleet(sheet: Sheet) -> bool:
    """Other sheets of a workbook, such as a log or a list of roads, may share a fleet's names."""
    title = sheet.source.title
    if re.search(r"fleet|vehicle|flotte|fahrzeug|v[eé]h[ií]cul", title, re.IGNORECASE):
        return True
    headers = sheet.header.cells
    words = {word for header in headers for word in words_of(header)}
    return bool(words & {"vehicle", "vehicles", "leaves"} or {"budget", "start"} <= words) and all(
        FLEET.role_of(header) or _is_capacity(header) for header in headers if header
    )


class Fleet:
    def __init__(self, sheet: Sheet) -> None:
        self.source = sheet.source
        columns = self.columns = _columns(sheet)
        rows = list(sheet.rows(ragged=True))
        if not rows:
            raise columns.error("the table has no vehicles below its header")

        def cells(*roles: str) -> list[str]:
            return [row.cells[at] for role in roles for at in columns.all(role) for row in rows]

        self._numbers = Numbers(self.source, sheet.separator, (c for r in rows for c in r.cells))
        self._loads = self._numbers.amounts(cells("capacity"))
        self.unit = time_unit_of(columns, ["leaves", "budget", "hours"], cells("leaves", "budget"))
        self.duration_unit = time_unit_of(columns, ["duration"], cells("duration"))
        self.kinds = [self._kind(row, at) for at, row in enumerate(rows, 1)]

    @property
    def capacities(self) -> set[str]:
        return {name for kind in self.kinds for name in kind.capacity} - {STOPS}

    def _kind(self, row: Row, position: int) -> Kind:
        columns, (line, cells) = self.columns, row

        def cell(role: str) -> str:
            return filled(cells[columns[role]]) if role in columns else ""

        name, budget, duration = cell("id") or str(position), cell("budget"), cell("duration")
        label = f"of {brief(name)}"
        if re.fullmatch(r"[\d.,]+ ?[a-z]+( \d+ ?[a-z]+)?", budget) and not budget.endswith("m"):
            budget, duration = "", duration or budget  # such as 8h, which is no time of day
        with self.source.locating(lambda place: line):
            shift = hours.ranges(cell("hours")) if cell("hours") else ()
            ranges = shift or hours.ranges_between(cell("leaves"), budget)
        if len(ranges) != 1 or (shift and (cell("leaves") or budget)):
            raise self.source.error(line, f"{brief(name)} must have one shift; give each its row")
        length = None
        if duration:
            length = self._numbers.duration(line, duration, f"the duration {label}")
            if not isinstance(length, Minutes) and self.duration_unit:
                length = Minutes(self.duration_unit.convert(length))
        return Kind(
            Hours(line, name, ranges, True, bool(shift)),
            self.source.integer(line, cell("count") or "1", f"the count {label}"),
            cell("start") or cell("depot"),
            cell("end") or cell("depot"),
            length,
            dict(self._capacity(row, label)),
            cell("excludes"),
        )

    def _capacity(self, row: Row, label: str) -> Iterator[tuple[str, float]]:
        for role in "capacity", "stops":
            for at in self.columns.all(role):
                name = STOPS if role == STOPS else load_name(self.columns.headers[at], role)
                if word := filled(row.cells[at]):
                    yield name, self._loads.number(row.line, word, f"the capacity {label}")


def _is_capacity(header: str) -> bool:
    return "capacity" in words_of(header)


def _columns(sheet: Sheet) -> Columns:
    """A fleet has few columns, and each is likely a rule. So only words are ignored."""
    columns = Columns(sheet, FLEET)
    for place, time in ("start", "leaves"), ("end", "budget"):
        if place in columns and place not in columns.chosen and time not in columns:
            cells = columns.sample(at := columns[place])
            if cells and all(map(hours.speaks_of_hours, cells)):
                columns.release(at)
                columns.assign(time, at)
    if "hours" in columns and not any(
        "-" in c or ":" in c for c in columns.sample(columns["hours"])
    ):
        cause = (
            f"the column {columns.name(at := columns['hours'])} has no ranges such as 9:00-17:00"
        )
        if columns.sample(at) and not any(map(hours.speaks_of_hours, columns.sample(at))):
            cure = f"add {columns.flag('duration', at)} --unit fleet.duration=h, or min"
            raise columns.error(f"{cause}; for the length of a shift, {cure}")
    doubts = {}
    for at in columns.free:
        header, cells = columns.headers[at], columns.sample(at)
        if _is_capacity(header):
            columns.assign("capacity", at)
        elif key_of(header).startswith("note") or not cells or FLEET.role_of(header):
            continue
        elif near := FLEET.nearest(header):
            doubts[at] = near
        elif any(map(hours.speaks_of_hours, cells)) or time_unit(split_unit(header)[1]):
            doubts[at] = "budget"
        elif all(re.fullmatch(r"[\d.,]+", cell) for cell in cells):
            doubts[at] = "capacity"
    columns.refuse(doubts)
    return columns
