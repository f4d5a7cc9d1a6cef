"""The ``.sop`` files of the Set Orienteering Problem, and ``.msop`` for several vehicles."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...core import InputError, Problem, Vehicle
from ...core.errors import brief
from ...core.values import tidy
from ..source import MAX_BYTES, Source
from .problem_json import follows_rule, matrix_is_too_large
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


def lines_of(problem: Problem) -> Iterator[str]:
    """Yield `problem` as a file. Travel that no TSPLIB rule gives is written as a matrix."""
    by_rule = problem.distance.isupper() and follows_rule(problem)
    if fault := _what_is_lost(problem, by_rule):
        raise InputError(f"a .sop file cannot hold {fault}")
    taken = {cluster.id for cluster in problem.clusters}
    spare = (name for name in range(len(taken) + 2) if name not in taken)
    depots = {nodes: next(spare) for nodes in dict.fromkeys([problem.start, problem.end_nodes])}
    header = {
        "NAME": " ".join(problem.name.split()),
        "TYPE": "TSP",
        "DIMENSION": len(problem.nodes),
        "TMAX": problem.budget,
        **({"VEHICLES": problem.vehicles} if problem.vehicles > 1 else {}),
        "START_SET": depots[problem.start],
        "END_SET": depots[problem.end_nodes],
        "SETS": len(depots) + len(taken),
        "EDGE_WEIGHT_TYPE": problem.distance if by_rule else "EXPLICIT",
    }
    yield from (f"{key}: {value}" for key, value in header.items())
    if not by_rule:
        yield from ("EDGE_WEIGHT_FORMAT: FULL_MATRIX", "EDGE_WEIGHT_SECTION")
        yield from (_row(*times.tolist()) for times in problem.travel)
    if (points := problem.coordinates) is not None and (by_rule or points.shape[1] == 2):
        yield "NODE_COORD_SECTION" if by_rule else "DISPLAY_DATA_SECTION"
        yield from (_row(node, *point) for node, point in zip(problem.nodes, points, strict=True))
    yield "GTSP_SET_SECTION: set_id set_profit id-vertex-list"
    yield from (_row(name, 0, *nodes) for nodes, name in depots.items())
    yield from (_row(name, profit, *nodes) for name, profit, nodes in problem.clusters)


def renumbered(problem: Problem) -> Problem:
    """Return `problem` with nodes and clusters that count from 1, in their order."""
    new = {node: at for at, node in enumerate(problem.nodes, 1)}
    clusters = enumerate(problem.clusters, 1)
    ids = {"visit": new, "win": {cluster.id: k for k, cluster in enumerate(problem.clusters, 1)}}

    def depots(of: Problem | Vehicle) -> dict[str, Any]:
        end = [new[node] for node in of.end_nodes] or "anywhere"
        return {"start": [new[node] for node in of.start], "end": end}

    fleet = [
        replace(v, **depots(v), excludes=[new[n] for n in v.excludes]) for v in problem.fleet or ()
    ]
    return problem.replace(
        nodes=new.values(),
        names={},
        clusters=[(k, profit, map(new.get, nodes)) for k, (_, profit, nodes) in clusters],
        constraints=[
            replace(c, terms=tuple(term._replace(id=ids[term.kind][term.id]) for term in c.terms))
            for c in problem.constraints
        ],
        **{"fleet": fleet} if fleet else depots(problem),
    )


def _what_is_lost(problem: Problem, by_rule: bool) -> str | None:
    members = [node for cluster in problem.clusters for node in cluster.nodes]
    plain = len(set(members)) == len(members) == len(problem.clusters)
    features = {
        "rule 'all'": problem.rule == "all" and not plain,
        "time windows": problem.has_windows,
        "service times": problem.service.any(),
        "routes that end anywhere": problem.end == "anywhere",
        **dict.fromkeys(problem.rules, True),
        "demands": problem.demand,
    }
    if lost := [feature for feature, there in features.items() if there]:
        return f"{' or '.join(lost)}; write JSON instead"
    if not by_rule and matrix_is_too_large(problem):
        size = f"over {MAX_BYTES >> 30} GiB for {len(problem.nodes):,} nodes"
        return f"these travel times, whose matrix would take {size}; write JSON instead"
    ids = [*problem.nodes, *(cluster.id for cluster in problem.clusters)]
    odd = [name for name in ids if not isinstance(name, int) or abs(name) >= 2**53]
    if not by_rule:
        odd += (node for at, node in enumerate(problem.nodes, 1) if node != at)
    return f"the id {brief(odd[0])}; --renumber counts the ids from 1" if odd else None


def _row(*numbers: Any) -> str:
    return " ".join(str(tidy(number)) for number in numbers)
