"""VRPLIB files with prizes, as PyVRP reads and writes them. Only the prizes count as profit."""

import math
from functools import partial
from typing import Any

from ...core import Problem, Vehicle, visit
from ...core.errors import Place, brief
from ..notes import some
from ..source import Line, Source, nearest_line
from .tsplib import Document, Nodes

PRIZES = "PRIZE_SECTION"
_DEMANDS, _SERVICES, _WINDOWS = "DEMAND_SECTION", "SERVICE_TIME_SECTION", "TIME_WINDOW_SECTION"
_GROUPS, _DEPOTS = "MUTUALLY_EXCLUSIVE_GROUP_SECTION", "DEPOT_SECTION"
_LIMITS = ("VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION", "DISTANCE")


def parse(source: Source) -> Problem:
    """Each customer is a cluster. The file's depot starts and ends every route."""
    document = Document(source)
    document.allow_sections([PRIZES, _DEMANDS, _SERVICES, _WINDOWS, _GROUPS, _DEPOTS], "VRPLIB")
    nodes = document.nodes()
    depot = _depot(document, nodes)
    lines: dict[Place, int] = {(): nodes.line}

    def column(key: str, part: str, layout: str, default: list[float]) -> list[list[float]]:
        rows = _by_node(document, key, layout, nodes) if key in document.sections else {}
        lines.update({(part, at): rows[node][0] for at, node in enumerate(nodes.ids) if rows})
        return [rows[node][1] if rows else default for node in nodes.ids]

    at_depot = nodes.ids.index(depot)
    prizes = [prize for (prize,) in column(PRIZES, "prizes", "prize", [])]
    demand = [amount for (amount,) in column(_DEMANDS, "demand", "demand", [0])]
    windows = column(_WINDOWS, "windows", "opens closes", [0, math.inf])
    usual = _number(document, "SERVICE_TIME") or 0
    service = [time for (time,) in column(_SERVICES, "service", "time", [usual])]
    if _SERVICES not in document.sections:
        service[at_depot] = 0
    customers = [at for at in range(len(nodes.ids)) if at != at_depot]
    lines |= {("clusters", k): lines["prizes", at] for k, at in enumerate(customers)}
    if prizes[at_depot]:
        raise source.error(lines["prizes", at_depot], "the depot's prize must be 0")
    budget = _budget(document, windows[at_depot], has_service=any(service))
    windows[at_depot] = [windows[at_depot][0], math.inf]
    with source.locating(partial(nearest_line, lines)):
        problem = Problem(
            name=source.name,
            nodes=nodes.ids,
            travel=nodes.travel,
            coordinates=nodes.coordinates,
            distance=nodes.distance,
            clusters=[(nodes.ids[at], prizes[at], [nodes.ids[at]]) for at in customers],
            rule=source.given.rule or "any",
            service=service,
            windows=windows,
            constraints=_groups(document, {nodes.ids[at] for at in customers}),
            **_routes(document, depot, budget, demand),
        )
    document.account()
    source.tell(f"read the prizes as profits, and travel as {nodes.distance}, which costs nothing")
    if unpaid := [nodes.ids[at] for at in customers if not prizes[at]]:
        source.warn(f"a customer without a prize need not be visited here: {some(unpaid)}")
    return problem


def _number(document: Document, key: str) -> float | None:
    return document.source.number(*document.header(key), key) if document.has(key) else None


def _by_node(
    document: Document, key: str, layout: str, nodes: Nodes
) -> dict[int, tuple[int, list[float]]]:
    """Return the line and the numbers that a section has for each node."""
    source, section, known, rows = document.source, document.section(key), set(nodes.ids), {}
    for line, text in section.rows:
        first, *words = text.split()
        if len(words) != len(layout.split()):
            raise source.error(line, f"expected 'node {layout}', not {brief(text)}")
        if (node := source.integer(line, first, "a node's id")) in rows or node not in known:
            fault = "is given twice" if node in rows else "does not exist"
            raise source.error(line, f"node {node} {fault}")
        rows[node] = line, [source.number(line, word, f"a value in {key}") for word in words]
    document.check_count(section, len(rows), len(known), "nodes", "DIMENSION")
    return rows


def _depot(document: Document, nodes: Nodes) -> int:
    source = document.source
    if _DEPOTS not in document.sections:
        if not document.closed:
            raise source.error(source.last_line, "the file seems cut off: it stops in mid-line")
        return nodes.ids[0]
    section = document.section(_DEPOTS)
    words = [Line(line, word) for line, text in section.rows for word in text.split()]
    depots = [node for word in words if (node := source.integer(*word, "a depot's id")) != -1]
    if len(depots) != 1 or depots[0] not in nodes.ids:
        cause = f"{_DEPOTS} must name one of the nodes; several depots need a fleet, in JSON"
        raise source.error(section.last_line, cause)
    return depots[0]


def _budget(document: Document, hours: list[float], *, has_service: bool) -> float:
    """A route has one limit, on its time. A second one is refused unless it can never bind."""
    source, (opens, closes), has_windows = document.source, hours, _WINDOWS in document.sections
    limits = {key: limit for key in _LIMITS if (limit := _number(document, key)) is not None}
    for key, limit in limits.items():
        is_distance = key == "VEHICLES_MAX_DISTANCE"
        if limit < closes - opens and (has_windows or (is_distance and has_service)):
            beside = "windows" if has_windows else "service times"
            cause = f"{key} beside {beside} is a second limit, but a route has only its budget"
            raise source.error(document.header(key).number, f"{cause}; delete this line")
    if source.given.budget is not None:
        return float(source.given.budget)
    if (budget := closes if has_windows else min(limits.values(), default=math.inf)) == math.inf:
        document.header("VEHICLES_MAX_DURATION", "; add it, or give --budget")
    return budget


def _routes(document: Document, depot: int, budget: float, demand: list[float]) -> dict[str, Any]:
    """Return the arguments of `Problem` that say who drives. A capacity needs a fleet."""
    source, given = document.source, document.source.given
    stated = document.integer("VEHICLES") if document.has("VEHICLES") else None
    if stated is None and given.vehicles is None:
        source.warn("the file has no VEHICLES, so there is one; --vehicles gives more")
    count = given.vehicles or (1 if stated is None else stated)
    end, capacity = "anywhere" if given.end_anywhere else [depot], _number(document, "CAPACITY")
    if capacity is None or capacity >= math.fsum(demand) >= 0:
        return {"start": [depot], "end": end, "budget": budget, "vehicles": count}
    vehicle = Vehicle("vehicle", depot, end, budget, count=count, capacity={"load": capacity})
    return {"fleet": [vehicle], "demand": {"load": demand}}


def _groups(document: Document, customers: set[int]) -> dict[Any, Any]:
    """At most one customer of each group is visited."""
    source, groups = document.source, {}
    for line, text in document.sections[_GROUPS].rows if _GROUPS in document.sections else ():
        name, *members = (source.integer(line, word, "an id") for word in text.split())
        if not members or not customers.issuperset(members) or f"group {name}" in groups:
            raise source.error(line, f"expected a new group and its customers, not {brief(text)}")
        groups[f"group {name}"] = sum(visit(node) for node in set(members)) <= 1
    return groups
