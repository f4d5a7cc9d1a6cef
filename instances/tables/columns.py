"""Which column of a table of places is which."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from ...core.errors import brief
from .sheets import Sheet

NAMES = {
    "id": "id, node, node id, place id",
    "name": "name, place, label",
    "x": "x, x coord, x coordinate, easting",
    "y": "y, y coord, y coordinate, northing",
    "lat": "lat, latitude",
    "lon": "lon, long, lng, longitude",
    "cluster": "cluster, cluster id, cluster name, group, set",
    "profit": "profit, score, prize, reward",
    "per-cluster": "cluster profit, profit per cluster",
    "per-row": "row profit, node profit, place profit, profit per row",
    "service": "service, service time, duration, visit time",
    "opens": "opens, open, opening, opening time, earliest, ready time, window start, window open",
    "closes": "closes, close, closing, closing time, latest, due time, window end, window close",
    "window": "window, time window, opening hours",
    "depot": "depot, is depot, role",
    "type": "type, kind",
}
"""For each column, the headers that mean it."""

_MEANING = {
    name.replace(" ", ""): column for column, names in NAMES.items() for name in names.split(", ")
}
_UNIT = re.compile(r"\s*[(\[](.*)[)\]]$|[\s_](min|mins|minutes|h|hours|s|seconds|km|deg)$", re.I)
_TELLING = re.compile(r"cluster|servic|window|^tw|open|clos(e|ing)|deadline|^(start|end)(time)?$")
"""An unknown header with such a word probably changes the problem."""


def is_header(cells: list[str]) -> bool:
    return len({_MEANING.get(_key(cell)) for cell in cells} - {None}) >= 2


def has_ids(headers: Iterable[str]) -> bool:
    return any(_MEANING.get(_key(header)) in ("id", "name") for header in headers)


def columns_of(sheet: Sheet) -> dict[str, int]:
    """Return the place of each known column. Others are notes, unless they look like a slip."""
    source, (line, cells) = sheet.source, sheet.header
    columns: dict[str, int] = {}
    for at, cell in enumerate(cells):
        column = _MEANING.get(_key(cell))
        if column and columns.setdefault(column, at) != at and column not in ("name", "type"):
            pair = f"{brief(cells[columns[column]])} and {brief(cell)}"
            raise source.error(line, f"the columns {pair} mean the same; rename one")
    for cell in cells:
        near = get_close_matches(key := _key(cell), _MEANING, n=1, cutoff=0.8)
        near = [_MEANING[name] for name in near if _MEANING[name] not in (*columns, "name", "type")]
        if key not in _MEANING and not key.startswith("note") and (near or _TELLING.search(key)):
            names = " or ".join(NAMES[column].split(",")[0] for column in near)
            cause = f"the column {brief(cell)} is unknown, but seems to matter; "
            cause += f"call it {names or 'cluster, service, opens or closes'}, "
            raise source.error(line, cause + "or begin its name with 'note' to have it ignored")
    if "id" not in columns and "name" in columns:
        columns["id"] = columns["name"]
    return columns


def unit_of(header: str) -> str:
    match = _UNIT.search(header)
    return (match[1] or match[2] or "").strip().lower() if match else ""


def _key(header: str) -> str:
    keys = (
        re.sub(r"[\W_]+", "", text.casefold()) for text in (header, _UNIT.sub("", header[:200]))
    )
    whole, bare = keys
    return whole if whole in _MEANING else bare
