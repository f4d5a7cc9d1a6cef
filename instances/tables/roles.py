"""The roles of the columns in a table of places.

A header that is no known name is judged by its words and by its cells. If either speaks of time,
of a cluster or of a duty to visit, the column is read or refused, and never ignored.
"""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from ..source import Source
from ..units import MINUTES, minutes_of, time_unit
from .cells import hours, points
from .cells.words import ANSWERS, filled
from .columns import Columns, Vocabulary, key_of, position_of, split_unit, words_of
from .sheets import SEPARATORS, Sheet, find_sheet, top_rows

PLACES = Vocabulary(
    {
        "id": "id, node, node id, place id",
        "name": "name, place, label",
        "x": "x, x coord, x coordinate, easting",
        "y": "y, y coord, y coordinate, northing",
        "lat": "lat, latitude",
        "lon": "lon, long, lng, longitude",
        "coordinates": "coordinates, coords",
        "cluster": "cluster, cluster id, cluster name, group, set",
        "profit": "profit, score, prize, reward",
        "per-cluster": "cluster profit, profit per cluster",
        "per-row": "row profit, node profit, place profit, profit per row",
        "service": "service, service time, duration, visit time",
        "opens": "opens, open, opening, opening time, earliest, ready time, window start, "
        "window open",
        "closes": "closes, close, closing, closing time, latest, due time, due date, window end, "
        "window close",
        "window": "window, time window, opening hours",
        "depot": "depot, is depot, role",
        "type": "type, kind",
        "required": "required, must visit, must, must see, mandatory, compulsory",
        "demand": "demand",
    },
    several=("name", "type", "demand", "window", "opens", "closes"),
)
PROFIT_ROLES = ("profit", "per-cluster", "per-row")
WINDOW_ROLES = ("window", "opens", "closes")
DUTIES = dict.fromkeys(["must", "must visit", "must see", "required", "mandatory"], True)
DUTIES |= {"optional": False}

_VISIT = {"visit", "visiting", "service", "stay", "dwell", "stop", "spent", "site", "handling"}
_LENGTH = {"duration", "length", "time"}
_FILLERS = {"of", "at", "on", "the", "per", "avg", "average", "typical", "estimated", "needed"}

_SIGNS = {
    "cluster": r"cluster",
    "required": r"\b(must|mandator|requir(ed)?\b|compulsor|obligat|pflicht|optional|muss)",
    "opens": r"\b(earliest|ready|ouvert|apertur|abertur|offn)|open|^(start|begin)( time)?$",
    "closes": r"\b(latest|due|until|fermet|cierre|chiusur|schliess)|clos(e|ing)|deadline"
    r"|^(end|finish)( time)?$",
    "window": r"window|^tw\b|^tw[a-z]?$|\b(hours|horaires?|horarios?|orari[oe]?)\b|fenster",
    "service": r"servic|\b(dur(ation|ee|acion|ata|acao)?|stay|dwell)\b|dauer|duur|aufenthalt"
    r"|длительн|продолжительн|滞在|所要|时长|停留",
}
"""For each role, what in a header's words speaks of it."""
_WEAK_SIGNS = {
    "opens": r"^(from|von|ab|desde)$|\b(start|after|not before|available|arriv\w*|eta)\b",
    "closes": r"^(to|till|bis|hasta)$|\b(end|before|by$)\b",
    "service": r"\b(time|min|mins|minutes?|hrs?|sec|secs|seconds|temps|tiempo|tempo|czas)\b|zeit"
    r"|tijd|время|時間|时间|시간|\bhow long\b|^length$|\bvisit (length|days)\b|loading\b",
}
"""These count only above numbers, since a column such as "best time" may hold words."""
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_HOUR, _QUARTER = r"(0?[6-9]|1\d|2[0-4])", "(00|15|30|45)"
_BARE_TIME = re.compile(rf"{_HOUR}[.]?{_QUARTER}")
_HOUR_RANGE = re.compile(
    rf"([01]?\d|2[0-3])([.:]?{_QUARTER})? ?[-\u2013] ?{_HOUR}([.:]?{_QUARTER})?"
)
_NOT_TIMES = re.compile(r"\b(ages?|size|zip|plz|post\w*|code|year|price|preis|cost|fee|rating)\b")


def find_places(source: Source) -> Sheet | None:
    """Return the table whose header has two names that are known, or that the user has given."""
    given = [h for role in PLACES.own(source.given.columns) for h in source.given.columns[role]]

    def is_header(cells: list[str]) -> bool:
        named = {position_of(header, cells) for header in given}
        known = {PLACES.role_of(cell) for at, cell in enumerate(cells) if at not in named}
        return len((known | named) - {None}) >= 2

    return find_sheet(source, is_header)


def find_any_table(source: Source) -> Sheet | None:
    """Return a table with an unknown header: three or more words, above a row with a number."""
    found = [
        Sheet(source, separator, row)
        for separator in SEPARATORS
        for row, below in pairwise(top_rows(source, separator))
        if sum(any(map(str.isalpha, cell)) for cell in row.cells) >= 3
        and not any(map(_NUMBER.fullmatch, row.cells))
        and any(map(_NUMBER.fullmatch, below.cells))
    ]
    return min(found, key=lambda sheet: sheet.header.line, default=None)


def names_a_profit(headers: Iterable[str]) -> bool:
    return any(PLACES.role_of(header) in PROFIT_ROLES for header in headers)


def has_ids(headers: Iterable[str], given: Iterable[str]) -> bool:
    """Whether a column holds ids or names, by its header or by the roles that the user gave."""
    return "id" in given or any(PLACES.role_of(h) in ("id", "name") for h in headers)


def id_column(columns: Columns) -> int | None:
    """Without a column of ids, the names serve."""
    return next((columns[role] for role in ("id", "name") if role in columns), None)


def place_columns(sheet: Sheet, capacities: Iterable[str], *, has_matrix: bool) -> Columns:
    """Give each column its role. One that is named as one of the `capacities` is a demand."""
    columns, loads = Columns(sheet, PLACES), set(capacities)
    for role in {*WINDOW_ROLES, "demand"} - columns.chosen:
        _refuse_twins(columns, role)
    if "coordinates" in columns and _has_axes(columns) and "coordinates" not in columns.chosen:
        columns.release(columns["coordinates"])
    doubts = {}
    for at in columns.free:
        header = columns.headers[at]
        if not columns.sample(at) or key_of(header).startswith("note"):
            continue
        if PLACES.role_of(header):  # the user has given its role to another column
            continue
        if role := _evident_role(columns, at, loads):
            columns.assign(role, at)
        elif role := _possible_role(columns, at):
            doubts[at] = role
    columns.refuse(doubts, _missing_roles(columns, has_matrix))
    return columns


def load_name(header: str, word: str) -> str:
    """Return the ``kg`` of ``demand (kg)``, ``capacity_kg`` or ``kg``. `word` is the role."""
    return " ".join(own for own in words_of(header) if own not in (word, "max", "in")) or "load"


def _refuse_twins(columns: Columns, role: str) -> None:
    """Two columns of hours are split hours only if the user says so, as they may be two days."""
    found = columns.all(role)
    names = {load_name(columns.headers[at], role) if role == "demand" else "" for at in found}
    if len(names) < len(found):
        pair = " and ".join(map(columns.name, found[:2]))
        flags = columns.flag(role, found[0]), columns.flag(role, found[1])
        raise columns.error(f"the columns {pair} mean the same; add {' or '.join(flags)}, or both")


def _has_axes(columns: Columns) -> bool:
    return any(role in columns for role in ("x", "y", "lat", "lon"))


def _missing_roles(columns: Columns, has_matrix: bool) -> list[str]:
    missing = ["id"] * (id_column(columns) is None)
    missing += ["profit"] * (not any(role in columns for role in PROFIT_ROLES))
    for axes in ("x", "y"), ("lat", "lon"):
        if any(axis in columns for axis in axes):
            missing += (axis for axis in axes if axis not in columns)
    if missing and not (has_matrix or _has_axes(columns) or "coordinates" in columns):
        missing += "x", "y"
    return missing


def _evident_role(columns: Columns, at: int, loads: set[str]) -> str | None:
    header, cells = columns.headers[at], columns.sample(at)
    name, unit = split_unit(header)
    words = set(words_of(name)) - _FILLERS
    is_length = bool(words & _LENGTH or time_unit(unit))
    is_service = words <= _VISIT | _LENGTH and is_length and (words & _VISIT or "duration" in words)
    if is_service and "service" not in columns and not words <= {"stop", "time"}:
        return "service"
    if words_of(header)[:1] == ["demand"] and all(map(_NUMBER.fullmatch, filter(filled, cells))):
        return "demand"
    if {load_name(header, "load"), key_of(unit)} & loads and any(map(_NUMBER.fullmatch, cells)):
        return "demand"
    is_placed = _has_axes(columns) or "coordinates" in columns
    if not is_placed and all(points.pair(c) and not _NUMBER.fullmatch(c) for c in cells):
        return "coordinates" if any("." in cell or "°" in cell for cell in cells) else None
    return None


def _possible_role(columns: Columns, at: int) -> str | None:
    header, cells = columns.headers[at], list(filter(filled, columns.sample(at)))
    name, unit = split_unit(header)
    text = " ".join(words_of(header))

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(map(bool, map(test, cells))) >= len(cells) > 0

    near = PLACES.nearest(header)
    is_wanted = near and near not in columns and near not in ("name", "type", "coordinates")
    if is_wanted and (near not in ("required", "demand") or mostly(_is_mark)):
        return near
    are_times = mostly(hours.speaks_of_hours) or mostly(_is_duration)
    if time_unit(unit) is MINUTES and unit.lower() != "m" and mostly(_NUMBER.fullmatch):
        are_times = True
    for role, sign in _SIGNS.items():
        if re.search(sign, text) and (role != "required" or mostly(_is_mark)):
            return role
    for role, sign in _WEAK_SIGNS.items():
        if re.search(sign, text) and (are_times or mostly(_NUMBER.fullmatch)):
            return role
    if not _NOT_TIMES.search(text) and (role := _role_of_bare_times(cells)):
        return role
    if are_times or (
        unit.lower() != "m" and time_unit(unit) and name and mostly(_NUMBER.fullmatch)
    ):
        return _role_of_times(cells)
    return "required" if any(DUTIES.get(cell.lower()) for cell in cells) else None


def _role_of_bare_times(cells: list[str]) -> str | None:
    """Ranges such as 9-17, or quarters of an hour such as 0900 and 9.30. A 1200 may be anything."""
    if cells and 2 * sum(bool(_HOUR_RANGE.fullmatch(cell)) for cell in cells) >= len(cells):
        return "window"
    is_telling = any(cell.startswith("0") or cell.endswith((".15", ".30", ".45")) for cell in cells)
    if is_telling and all(map(_BARE_TIME.fullmatch, cells)):
        return "opens" if min(int(cell.replace(".", "")) for cell in cells) < 1200 else "closes"
    return None


def _is_mark(cell: str) -> bool:
    return cell.lower() in ANSWERS or cell.lower() in DUTIES or bool(_NUMBER.fullmatch(cell))


def _is_duration(cell: str) -> bool:
    """A bare ``m`` or ``s`` is as likely metres, or a decade."""
    return minutes_of(cell) is not None and not re.fullmatch(r"[\d.,]+ ?[ms]", cell.lower())


def _role_of_times(cells: list[str]) -> str:
    """Guess the role to offer for a column of times."""
    times = sorted(time.minutes for cell in cells if (time := hours.clock(hours.tidied(cell))))
    if any(hours.speaks_of_hours(cell) and not hours.clock(hours.tidied(cell)) for cell in cells):
        return "window"
    middle = times[len(times) // 2] if times else 0
    return "service" if middle < 5 * hours.HOUR else "opens" if middle < hours.NOON else "closes"
