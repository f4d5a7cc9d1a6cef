"""The rows of a table of places, each read on its own."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...core.errors import brief
from ...core.options import SWITCHES
from ..source import MAX_NODES, TOO_MANY_NODES
from .cells import BLANKS, Numbers, clock
from .columns import columns_of, unit_of
from .sheets import Row, Sheet

PROFIT_COLUMNS = ("profit", "per-cluster", "per-row")

_ROLES = {"depot": "depot", "start": "start", "end": "end", "finish": "end"}
_MARKS = (
    _ROLES
    | {word: "depot" * on for word, on in SWITCHES.items()}
    | dict.fromkeys(["x", "y", "1.0"], "depot")
    | dict.fromkeys([*BLANKS, "n", "0.0", "customer", "place"], "")
)
_NUMERIC = ("x", "y", "lat", "lon", *PROFIT_COLUMNS, "service", "opens", "closes")


class Entry(NamedTuple):
    line: int
    id: str
    role: str
    """``depot``, ``start`` or ``end``; blank for a customer."""
    cluster: str
    profit: float | None
    point: tuple[float, ...]
    service: float
    opens: float | None
    closes: float


class Places:
    def __init__(self, sheet: Sheet) -> None:
        self.source, self.line = sheet.source, sheet.header.line
        columns = columns_of(sheet)
        self._need("id" in columns, "the header needs a column named id")
        profits = [column for column in PROFIT_COLUMNS if column in columns]
        self._need(len(profits) == 1, "the header needs one column named profit")
        self.profit_column = profits[0]
        pairs = [axes for axes in (("x", "y"), ("lon", "lat")) if set(axes) & set(columns)]
        self._need(len(pairs) < 2, "give either x and y, or latitude and longitude, not both")
        self.axes = pairs[0] if pairs else ()
        self._need(set(self.axes) <= set(columns), f"give both {' and '.join(self.axes)}")
        twice = "window" in columns and {"opens", "closes"} & set(columns)
        self._need(not twice, "give either window, or opens and closes, not both")
        self.service_unit = unit_of(sheet.header.cells[columns.get("service", 0)])

        rows = [
            (line, {c: row[at] for c, at in columns.items()})
            for line, row in _rows_within_limit(sheet, columns["id"])
        ]
        self._need(bool(rows), "the table has no places below its header")
        if re.fullmatch(r"(grand )?(totals?|sum):?", rows[-1][1]["id"], re.IGNORECASE):
            raise self.source.error(rows[-1][0], "this row looks like a total; delete or rename it")
        cells = (row[column] for _, row in rows for column in _NUMERIC if column in row)
        self._numbers = Numbers(self.source, sheet.separator, cells)
        self._styles: dict[bool, str] = {}
        self.entries = _with_depot([self._entry(line, row) for line, row in rows])
        self.by_clock = True in self._styles
        """Whether the windows are clock times."""
        self.in_minutes = self.by_clock or any(clock(row.get("service", "")) for _, row in rows)

    def _need(self, condition: bool, cause: str) -> None:
        if not condition:
            raise self.source.error(self.line, cause)

    def _entry(self, line: int, row: dict[str, str]) -> Entry:
        if not row["id"]:
            raise self.source.error(line, "this row has no id")
        numbers, label = self._numbers, f"of {brief(row['id'])}"
        small = "lat" in self.axes
        point = [numbers.number(line, row[a], f"{a} {label}", small=small) for a in self.axes]
        if small and (abs(point[1]) > 90 or abs(point[0]) > 360):
            cause = f"latitude {point[1]:g} and longitude {point[0]:g} are not on Earth"
            raise self.source.error(line, cause)
        profit, service = (_filled(row.get(key, "")) for key in (self.profit_column, "service"))
        opens, closes = (self._time(line, word, label) for word in self._window(line, row))
        return Entry(
            line,
            row["id"],
            self._role(line, row),
            "" if row.get("cluster", "-") == "-" else row["cluster"],
            numbers.number(line, profit, f"the profit {label}") if profit else None,
            tuple(point),
            numbers.duration(line, service, f"the service {label}") if service else 0.0,
            opens,
            math.inf if closes is None else closes,
        )

    def _role(self, line: int, row: dict[str, str]) -> str:
        if (mark := row.get("depot", "").lower()) not in _MARKS:
            cause = f"depot must be yes, start, end or blank, not {brief(row['depot'])}"
            raise self.source.error(line, cause)
        return _MARKS[mark] or _ROLES.get(row.get("type", "").lower(), "")

    def _window(self, line: int, row: dict[str, str]) -> Iterable[str]:
        if not (window := _filled(row.get("window", ""))):
            return (_filled(row.get(column, "")) for column in ("opens", "closes"))
        if len(ends := re.split(r"[-\u2013\u2014]|\bto\b", window)) != 2:
            raise self.source.error(line, f"a window reads like 9:30-12:00, not {brief(window)}")
        return map(str.strip, ends)

    def _time(self, line: int, word: str, label: str) -> float | None:
        if not word:
            return None
        minutes = clock(word)
        time = self._numbers.number(line, word, f"a time {label}") if minutes is None else minutes
        self._styles.setdefault(minutes is not None, f"{brief(word)} on line {line}")
        if len(self._styles) > 1:
            cause = f"{self._styles[True]} is a clock time, but {self._styles[False]} is a number"
            raise self.source.error(line, f"{cause}; write all windows alike")
        return time


def refuse_too_many(sheet: Sheet) -> None:
    """Refuse a table with too many places. `sheet` may hold only its first rows."""
    if (id_column := columns_of(sheet).get("id")) is not None:
        for _ in _rows_within_limit(sheet, id_column):
            pass


def _rows_within_limit(sheet: Sheet, id_column: int) -> Iterator[Row]:
    """Stop at the first place too many. Only under rule ``all`` may a place have several rows."""
    ids: set[str] = set()
    for count, row in enumerate(sheet.rows(ragged=True), 1):
        ids.add(row.cells[id_column])
        if (len(ids) if sheet.source.given.rule == "all" else count) > MAX_NODES:
            raise sheet.source.error(row.line, TOO_MANY_NODES)
        yield row


def _filled(cell: str) -> str:
    return "" if cell.lower() in BLANKS else cell


def _with_depot(entries: list[Entry]) -> list[Entry]:
    """Where no column marks a depot, its cluster may, or else its id."""
    for field in "cluster", "id":
        if not any(entry.role for entry in entries):
            entries = [e._replace(role=_ROLES.get(getattr(e, field).lower(), "")) for e in entries]
    return entries
