"""The ``.sop`` files of the Set Orienteering Problem, and ``.msop`` for several vehicles."""

from functools import partial
from typing import NamedTuple

from ..core import Problem
from ..core.errors import Place, brief
from .source import Source, nearest_line
from .tsplib import Document

_SECTIONS = (
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "GTSP_SET_SECTION",
    "GTSP_SET_CENTER_COORD_SECTION",  # this and the next are only for drawing
    "DISPLAY_DATA_SECTION",
)


class _Set(NamedTuple):
    line: int
    profit: float
    nodes: list[int]


def parse(source: Source) -> Problem:
    """Read a problem whose start and end are sets of their own, and whose other sets pay."""
    document = Document(source)
    for key, section in document.sections.items():
        if key not in _SECTIONS:
            cause = f"a .sop file has no {key}; the formats read are .sop, .msop, Chao's and JSON"
            raise source.error(section.line, cause)
    nodes = document.nodes()
    sets = _sets(document)
    start, end = (_depot(document, key, sets) for key in ("START_SET", "END_SET"))
    clusters = {name: entry for name, entry in sets.items() if entry not in (start, end)}
    missing = set(nodes.ids).difference(*(entry.nodes for entry in sets.values()))
    if missing and not document.closed:
        cause = f"the file seems cut off: it stops in mid-line and no set holds node {min(missing)}"
        raise source.error(source.last_line, cause)

    budget = document.header("TMAX")
    lines: dict[Place, int] = {
        (): nodes.line,
        ("start",): start.line,
        ("end",): end.line,
        ("budget",): budget.number,
        **{("clusters", k): entry.line for k, entry in enumerate(clusters.values())},
    }
    vehicles = 1
    if document.has("VEHICLES"):
        vehicles = document.integer("VEHICLES")
        lines["vehicles",] = document.header("VEHICLES").number
    with source.locating(partial(nearest_line, lines)):
        return Problem(
            name=source.stem,
            nodes=nodes.ids,
            travel=nodes.travel,
            coordinates=nodes.coordinates,
            distance=nodes.distance,
            clusters=[(name, entry.profit, entry.nodes) for name, entry in clusters.items()],
            start=start.nodes,
            end=end.nodes,
            budget=source.number(*budget, "TMAX"),
            vehicles=vehicles,
        )


def _sets(document: Document) -> dict[int, _Set]:
    source, section = document.source, document.section("GTSP_SET_SECTION")
    sets: dict[int, _Set] = {}
    for line, text in section.rows:
        words = text.split()
        if len(words) < 3:
            raise source.error(line, f"expected 'set profit node...', not {brief(text)}")
        name = source.integer(line, words[0], "a set's id")
        if name in sets:
            raise source.error(line, f"set {name} is given twice")
        members = [source.integer(line, word, "a node's id") for word in words[2:]]
        sets[name] = _Set(line, source.number(line, words[1], "a profit"), members)
    document.check_count(section, len(sets), document.integer("SETS"), "sets", "SETS")
    return sets


def _depot(document: Document, key: str, sets: dict[int, _Set]) -> _Set:
    source, name = document.source, document.integer(key)
    if name not in sets:
        raise source.error(document.header(key).number, f"{key} is {name}, but no set has that id")
    if sets[name].profit != 0:
        raise source.error(sets[name].line, f"set {name} is the {key}, so its profit must be 0")
    return sets[name]
