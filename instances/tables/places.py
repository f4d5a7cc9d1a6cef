"""The rows of a table of places, each read on its own."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...core.errors import brief
from ..notes import some
from ..source import MAX_NODES, TOO_MANY_NODES
from .cells import hours
from .cells.numbers import Numbers, currency_of
from .cells.words import ANSWERS, BLANKS, filled
from .columns import Columns
from .locations import Locations
from .roles import (
    DUTIES,
    PLACES,
    PROFIT_ROLES,
    WINDOW_ROLES,
    id_column,
    load_name,
    place_columns,
)
from .scale import time_unit_of
from .sheets import Row, Sheet

_ROLES = {"depot": "depot", "start": "start", "end": "end", "finish": "end"}
_MARKS = _ROLES | {word: "depot" * on for word, on in ANSWERS.items()}
_MARKS |= {"customer": "", "place": ""}
_NUMERIC = ("x", "y", "lat", "lon", *PROFIT_ROLES, "service", "opens", "closes", "demand")
_NO_CLUSTER = BLANKS | {"#n/a", "nan", "?", "(blank)", "(none)", "no cluster", "tbd"}


class Entry(NamedTuple):
    line: int
    id: str
    name: str
    role: str
    """``depot``, ``start`` or ``end``; blank for a customer."""
    cluster: str
    profit: float | None
    point: tuple[float, ...]
    service: float
    """In the column's unit, or `Minutes` if the cell has a unit of its own."""
    hours: tuple[hours.Range, ...]
    required: bool
    demand: tuple[tuple[str, float], ...]


class Places:
    def __init__(self, sheet: Sheet, capacities: Iterable[str], *, has_matrix: bool) -> None:
        self.source, self.line = sheet.source, sheet.header.line
        columns = self.columns = place_columns(sheet, capacities, has_matrix=has_matrix)
        self._id = id_column(columns) or 0
        self.profit_column = self._profit_role()
        self._check_window_columns()
        rows = list(_rows_within_limit(sheet, self._id))
        if not rows:
            raise columns.error("the table has no places below its header")
        if re.fullmatch(r"(grand )?(totals?|sum):?", rows[-1].cells[self._id], re.IGNORECASE):
            raise self.source.error(
                rows[-1].line, "this row looks like a total; delete or rename it"
            )

        def cells(*roles: str) -> list[str]:
            return [row.cells[at] for role in roles for at in columns.all(role) for row in rows]

        self.numbers = Numbers(self.source, sheet.separator, cells(*_NUMERIC))
        self._profits = self.numbers.amounts(cells(self.profit_column))
        self._demands = self.numbers.amounts(cells("demand"))
        self._no_cluster = self._words_for_no_cluster(cells("cluster"))
        self._refuse_two_currencies(rows)
        self.locations = Locations(columns, rows, self.numbers)
        self.service_unit = time_unit_of(columns, ["service"], cells("service"))
        self.entries = _with_depot([self._entry(row) for row in rows])

    def _profit_role(self) -> str:
        columns = self.columns
        first, *others = sorted(
            (role for role in PROFIT_ROLES if role in columns),
            key=lambda r: r not in columns.chosen,
        )
        for other in others:
            if first not in columns.chosen or other in columns.chosen:
                cure = columns.flag("ignore", columns[other])
                raise columns.error(
                    f"the header needs one column named profit, not two; add {cure}"
                )
            columns.release(columns[other])
        return first

    def _check_window_columns(self) -> None:
        columns = self.columns
        windows, opens, closes = (columns.all(role) for role in WINDOW_ROLES)
        if windows and (opens or closes):
            cure = f"add {columns.flag('ignore', windows[0])}, or the like for the others"
            raise columns.error(f"give either window, or opens and closes, not both; {cure}")
        if max(len(opens), len(closes)) > 1 and len(opens) != len(closes):
            cure = f"add {columns.flag('opens')} and {columns.flag('closes')} for each"
            raise columns.error(f"split hours need as many opens as closes; {cure}")

    def _words_for_no_cluster(self, names: list[str]) -> set[str]:
        """Among codes such as EU and APAC, NA is North America."""
        has_codes = any(re.fullmatch("[A-Z]{2,5}", name) for name in set(names) - {"NA"})
        words = {n for n in names if n.lower() in _NO_CLUSTER and not (n == "NA" and has_codes)}
        if said := sorted(words - {"", "-"}):
            self.source.warn(f"a place whose cluster is {some(said)} is a cluster of its own")
        return words

    def _refuse_two_currencies(self, rows: list[Row]) -> None:
        at, first = self.columns[self.profit_column], None
        for line, cells in rows:
            if (currency := currency_of(cells[at])[0]) and currency != (first := first or currency):
                cause = f"this profit is in {currency}, but those above are in {first}"
                raise self.source.error(line, f"{cause}; write all in one currency")

    def _entry(self, row: Row) -> Entry:
        (line, cells), columns = row, self.columns
        if not (name := cells[self._id]):
            raise self.source.error(line, "this row has no id")

        def cell(role: str) -> str:
            return cells[columns[role]] if role in columns else ""

        label, service = f"of {brief(name)}", filled(cell("service"))
        cluster = "" if cell("cluster") in self._no_cluster else cell("cluster")
        with self.source.locating(lambda place: line):
            opening_hours = self._hours(cells)
        return Entry(
            line,
            name,
            cell("name"),
            self._role(line, cell("depot"), cell("type")),
            cluster,
            self._profit(row, label, cluster),
            self.locations.point(row, label),
            self.numbers.duration(line, service, f"the service {label}", self.service_unit)
            if service
            else 0.0,
            opening_hours,
            self._is_required(line, cell("required")),
            tuple(
                (load_name(columns.headers[at], "demand"), self._demand(line, cells[at], label))
                for at in columns.all("demand")
            ),
        )

    def _profit(self, row: Row, label: str, cluster: str) -> float | None:
        """A profit in a merged cell counts once, so its rows must be one cluster."""
        at = self.columns[self.profit_column]
        if (row.line, at) in self.source.merged:
            if cluster and (row.line, self.columns["cluster"]) in self.source.merged:
                return None
            if not cluster or self.source.given.rule == "all" or self.source.given.profit:
                cause = f"the profit {label} is merged with the cell above, so it could be each "
                cure = "row's or their cluster's; unmerge it, or merge their cluster's cells too"
                raise self.source.error(row.line, cause + cure)
        word = filled(row.cells[at])
        return self._profits.money(row.line, word, f"the profit {label}") if word else None

    def _demand(self, line: int, word: str, label: str) -> float:
        return self._demands.number(line, word, f"the demand {label}") if filled(word) else 0.0

    def _role(self, line: int, mark: str, kind: str) -> str:
        if mark.lower() not in _MARKS:
            cause = f"depot must be yes, start, end or blank, not {brief(mark)}; if this column "
            cure = f"says something else, add {self.columns.flag('ignore', self.columns['depot'])}"
            raise self.source.error(line, cause + cure)
        return _MARKS[mark.lower()] or _ROLES.get(kind.lower(), "")

    def _is_required(self, line: int, word: str) -> bool:
        if (answer := ANSWERS.get(word.lower(), DUTIES.get(word.lower()))) is None:
            flag = self.columns.flag("ignore", self.columns["required"])
            cause = f"whether a visit is required must be yes, no or blank, not {brief(word)}"
            raise self.source.error(
                line, f"{cause}; if this column says something else, add {flag}"
            )
        return answer

    def _hours(self, cells: list[str]) -> tuple[hours.Range, ...]:
        """Further columns add further windows, where they are filled."""
        windows, opens, closes = ([cells[at] for at in self.columns.all(r)] for r in WINDOW_ROLES)
        pairs = zip(opens or [""], closes or [""], strict=True)
        found = [hours.ranges(cell) for cell in windows if filled(cell)]
        found += (hours.ranges_between(*pair) for pair in pairs if any(map(filled, pair)))
        return sum(found, ()) if found else hours.ALWAYS


def refuse_too_many(sheet: Sheet) -> None:
    """Refuse a table with too many places. `sheet` may hold only its first rows."""
    if (at := id_column(Columns(sheet, PLACES))) is not None:
        for _ in _rows_within_limit(sheet, at):
            pass


def _rows_within_limit(sheet: Sheet, id_column: int) -> Iterator[Row]:
    """Stop at the first place too many. Only under rule ``all`` may a place have several rows."""
    ids: set[str] = set()
    for count, row in enumerate(sheet.rows(ragged=True), 1):
        ids.add(row.cells[id_column])
        if (len(ids) if sheet.source.given.rule == "all" else count) > MAX_NODES:
            raise sheet.source.error(row.line, TOO_MANY_NODES)
        yield row


def _with_depot(entries: list[Entry]) -> list[Entry]:
    """Where no column marks a depot, its cluster may, or else its id."""
    for field in "cluster", "id":
        if not any(entry.role for entry in entries):
            entries = [e._replace(role=_ROLES.get(getattr(e, field).lower(), "")) for e in entries]
    return entries
