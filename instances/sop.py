"""The ``.sop`` files of the Set Orienteering Problem, and ``.msop`` for several vehicles."""

from ..core import Problem
from .source import Source
from .tsplib import Document, Group


def parse(source: Source) -> Problem:
    """Read a problem whose start and end are sets of their own, and whose other sets pay."""
    document = Document(source)
    document.allow_sections(["GTSP_SET_SECTION", "GTSP_SET_CENTER_COORD_SECTION"], ".sop")
    nodes = document.nodes()
    sets = document.groups("GTSP_SET_SECTION", "SETS", "set", "set profit node...")
    start, end = (_depot(document, key, sets) for key in ("START_SET", "END_SET"))
    clusters = {name: entry for name, entry in sets.items() if entry not in (start, end)}
    missing = set(nodes.ids).difference(*(entry.members for entry in sets.values()))
    if missing and not document.closed:
        cause = f"the file seems cut off: it stops in mid-line and no set holds node {min(missing)}"
        raise source.error(source.last_line, cause)
    return document.problem(nodes, clusters, start, end)


def _depot(document: Document, key: str, sets: dict[int, Group]) -> Group:
    depot = document.named(key, sets, "set")
    if depot.profit != 0:
        cause = f"set {document.integer(key)} is the {key}, so its profit must be 0"
        raise document.source.error(depot.line, cause)
    return depot
