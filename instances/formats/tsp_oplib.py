"""The TSPLIB family beyond ``.sop`` and ``.cops``: OPLib, TSP and GTSP files, and tours."""

from itertools import takewhile
from typing import NamedTuple

from ...core import Problem
from ...core.errors import brief
from ..source import Line, Source
from .tsplib import Document, Group, Nodes

TOUR_SECTIONS = ("TOUR_SECTION", "NODE_SEQUENCE_SECTION")


class Layout(NamedTuple):
    """What a TSP or GTSP file has, from which a recipe makes a problem."""

    nodes: Nodes
    sets: list[list[int]]
    """Empty in a TSP file."""


def parse_oplib(source: Source) -> Problem:
    """Each customer is a cluster. The depot's own score is not counted."""
    document = Document(source)
    document.allow_sections(["NODE_SCORE_SECTION", "DEPOT_SECTION"], ".oplib")
    nodes, section = document.nodes(), document.section("NODE_SCORE_SECTION")
    scores = document.groups("NODE_SCORE_SECTION", "DIMENSION", "node", "node profit")
    for group in scores.values():
        if group.members:
            raise source.error(group.line, "expected 'node score', but there is more")
    depot = Group(section.line, 0, nodes.ids[:1])
    if "DEPOT_SECTION" in document.sections:
        depot = Group(document.section("DEPOT_SECTION").line, 0, _list(document, "DEPOT_SECTION"))
    elif not document.closed:
        raise source.error(source.last_line, "the file seems cut off: it stops in mid-line")
    clusters = {k: g._replace(members=[k]) for k, g in scores.items() if k not in depot.members}
    return document.problem(nodes, clusters, depot, depot, budget_key="COST_LIMIT")


def parse_layout(source: Source) -> Layout:
    document = Document(source)
    document.allow_sections(["GTSP_SET_SECTION"], "TSP or GTSP")
    nodes = document.nodes()
    if "GTSP_SET_SECTION" not in document.sections and not document.has("GTSP_SETS"):
        return Layout(nodes, [])
    groups = document.groups("GTSP_SET_SECTION", "GTSP_SETS", "set", "set node...")
    free = set(nodes.ids)
    for line, _, (*members, last) in groups.values():
        if last != -1 or not members:
            raise source.error(line, "a set has at least one node, and ends with -1")
        for node in members:
            if node not in free:
                fault = "is in two sets" if node in nodes.ids else "does not exist"
                raise source.error(line, f"node {node} {fault}")
            free.remove(node)
    return Layout(nodes, [group.members[:-1] for group in groups.values()])


def refuse_layout(source: Source) -> Problem:
    """Read the file, so that its own faults come first, and name the recipe that completes it."""
    kind, recipe = ("GTSP", "sop") if parse_layout(source).sets else ("TSP", "cop")
    cause = f"a {kind} file has no budget and no profits; "
    cause += f"'orienteer generate {recipe} FILE --tour-length L -o NEW.json' supplies them"
    raise source.error(Document(source).header("DIMENSION").number, cause)


def parse_tour(source: Source) -> list[int]:
    """Return the nodes of a ``.tour`` or ``.sol`` file, with the first again at the end."""
    document = Document(source)
    key = next((key for key in TOUR_SECTIONS if key in document.sections), TOUR_SECTIONS[0])
    nodes = _list(document, key)
    return nodes + nodes[:1]


def refuse_tour(source: Source) -> Problem:
    cause = "this is a solution, not a problem; 'orienteer check FILE SOLUTION' reads it"
    lines = (section.line for section in Document(source).sections.values())
    raise source.error(min(lines, default=1), cause)


def _list(document: Document, key: str) -> list[int]:
    source, section = document.source, document.section(key)
    words = [Line(line, word) for line, text in section.rows for word in text.split()]
    nodes = [source.integer(*word, "a node's id") for word in words]
    if -1 not in nodes:
        last = f", not {brief(words[-1].text)}" if words else ""
        raise source.error(section.last_line, f"{key} must end with -1{last}")
    return list(takewhile(lambda node: node != -1, nodes))
