"""A problem from a table of places."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...core import Problem
from ...core.errors import Place, brief
from ...core.values import Id
from .. import distances
from ..source import Source, nearest_line
from .places import Entry, Places
from .sheets import Sheet, loosely

Matrix = Callable[[Sequence[str]], ArrayLike]
"""Returns the travel times between the places that have these ids."""

_WHOLE = re.compile(r"0|-?[1-9]\d{0,14}", re.ASCII)


def parse(sheet: Sheet, matrix: Matrix | None, own: Mapping[str, Id] | None = None) -> Problem:
    """`own` gives the id that a text stands for, if the table was not text at first."""
    places, source, given = Places(sheet), sheet.source, sheet.source.given
    nodes = _nodes(source, places.entries)
    start, end = _depots(places, nodes)
    groups = _groups(source, places.entries)
    ids = _typed((node.id for node in nodes), own)
    names = _typed(groups, own)
    windows, budget = _windows(places, nodes, start, end)
    lines: dict[Place, int] = {
        (part, at): node.line
        for part in ("nodes", "service", "windows", "travel", "coordinates")
        for at, node in enumerate(nodes)
    }
    for k, members in enumerate(groups.values()):
        lines["clusters", k] = members[0].line
        lines |= {("clusters", k, "nodes", at): entry.line for at, entry in enumerate(members)}
    with source.locating(partial(nearest_line, lines | {(): places.line})):
        return Problem(
            name=source.name,
            nodes=ids.values(),
            clusters=[
                (names[name], _profit(places, name, members), [ids[e.id] for e in members])
                for name, members in groups.items()
            ],
            start=[ids[node.id] for node in start],
            end="anywhere" if given.end_anywhere else [ids[node.id] for node in end],
            budget=budget,
            rule=given.rule or "any",
            service=[node.service for node in nodes],
            windows=windows,
            **_travel(places, nodes, matrix),
        )


def _typed(texts: Iterable[str], own: Mapping[str, Id] | None) -> dict[str, Id]:
    """Ids are numbers if all of them are plainly whole, and otherwise text."""
    texts = list(texts)
    if own is not None:
        return {text: own[text] for text in texts}
    return (
        {t: int(t) for t in texts} if all(map(_WHOLE.fullmatch, texts)) else {t: t for t in texts}
    )


def _nodes(source: Source, entries: list[Entry]) -> list[Entry]:
    """Under rule ``all``, a place has a row for each cluster that it is in."""
    nodes: dict[str, Entry] = {}
    for entry in entries:
        first = nodes.setdefault(entry.id, entry)
        same = first._replace(line=entry.line, cluster=entry.cluster, profit=entry.profit) == entry
        overlap = same and first.cluster != entry.cluster and not entry.role
        if first is not entry and not (overlap and source.given.rule == "all"):
            hint = "; clusters may overlap only under --rule all" * overlap
            raise source.error(
                entry.line, f"id {brief(entry.id)} is on line {first.line} too{hint}"
            )
    return list(nodes.values())


def _depots(places: Places, nodes: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    source = places.source
    start, end = ([n for n in nodes if n.role in (role, "depot")] for role in ("start", "end"))
    if not start:
        cause = "no place is marked as the depot; add a column named depot, with yes in its row"
        raise source.error(places.line, cause)
    if not end and not source.given.end_anywhere:
        cause = (
            "there is a start but no end; mark an end, call this a depot, or give --end-anywhere"
        )
        raise source.error(start[0].line, cause)
    for node in *start, *end:
        if node.profit:
            raise source.error(node.line, f"{brief(node.id)} is a depot, so it has no profit")
    return start, end


def _groups(source: Source, entries: list[Entry]) -> dict[str, list[Entry]]:
    """A customer without a cluster makes one of its own."""
    groups: dict[str, list[Entry]] = defaultdict(list)
    firsts: dict[str, Entry] = {}
    for entry in (entry for entry in entries if not entry.role):
        name = entry.cluster or entry.id
        key = loosely(name) if entry.cluster else name
        first = firsts.setdefault(key, entry)
        mixed = groups[name] and bool(groups[name][0].cluster) != bool(entry.cluster)
        if mixed or (first.cluster and entry.cluster not in ("", first.cluster)):
            other = groups[name][0] if mixed else first
            cause = f"{brief(name)} may or may not be the cluster of line {other.line}"
            raise source.error(entry.line, f"{cause}; write both cells alike, or rename one")
        groups[name].append(entry)
    return groups


def _profit(places: Places, name: str, members: list[Entry]) -> float:
    """Under rule ``any``, a profit that every row repeats is plainly what one visit wins."""
    source, given = places.source, places.source.given
    stated = places.profit_column if places.profit_column != "profit" else given.profit
    if given.profit not in (None, stated):
        raise source.error(places.line, f"the header says that profit is {stated}")
    values = [(entry.line, entry.profit) for entry in members if entry.profit is not None]
    if not values:
        raise source.error(members[0].line, f"{brief(name)} has no profit; write 0 if it pays none")
    for line, value in values:
        if value < 0:
            raise source.error(line, f"a profit must not be negative, but is {value:g}")
    if stated == "per-row":
        return math.fsum(value for _, value in values)
    (first, profit), *later = values
    for line, value in later:
        if value != profit or not (stated or given.rule != "all" or value == 0):
            cause = f"cluster {brief(name)} has the profit {profit:g} on line {first}"
            cure = "give --profit per-row to add up the rows"
            if value == profit:
                cure += ", or --profit per-cluster to count it once"
            raise source.error(line, f"{cause} and {value:g} here; {cure}")
    return profit


def _windows(
    places: Places, nodes: list[Entry], start: list[Entry], end: list[Entry]
) -> tuple[list[tuple[float, float]], float]:
    """Return the windows and the budget. Clock times count from the first opening of a start."""
    source, budget, zero = places.source, places.source.given.budget, 0.0
    if places.by_clock:
        if not (openings := [node.opens for node in start if node.opens is not None]):
            cause = (
                "windows are clock times, so the depot needs the opening time at which routes leave"
            )
            raise source.error(start[0].line, cause)
        zero = min(openings)
    if budget is None:
        budget = max(node.closes for node in end or start) - zero
    if budget == math.inf:
        cause = "the table has no budget; give --budget, or a closing time for the depot"
        raise source.error(start[0].line, cause)
    windows = []
    for node in nodes:
        opens = (node.opens or 0) - zero
        if places.by_clock and node.closes - zero < max(0, opens):
            fault = "it opens" if node.closes - zero < opens else "the routes leave"
            raise source.error(node.line, f"the window of {brief(node.id)} closes before {fault}")
        windows.append((max(0, opens) if places.by_clock else opens, node.closes - zero))
    return windows, budget


def _travel(places: Places, nodes: list[Entry], matrix: Matrix | None) -> dict[str, Any]:
    source, speed = places.source, places.source.given.speed
    points = np.array([node.point for node in nodes])
    if (places.in_minutes or speed) and re.fullmatch(
        r"h|hrs?|hours?|s|sec\w*", places.service_unit
    ):
        raise source.error(places.line, "times are in minutes here, so the service must be too")
    if matrix:
        if speed:
            raise source.error(None, "a matrix holds travel times, so it takes no --speed")
        distance = distances.ON_EARTH if "lat" in places.axes else "matrix"
        travel = matrix([node.id for node in nodes])
        return {
            "travel": travel,
            "coordinates": points if places.axes else None,
            "distance": distance,
        }
    if not places.axes:
        cause = "the table needs x and y, or latitude and longitude, or travel times from --matrix"
        raise source.error(places.line, cause)
    if places.in_minutes and not speed:
        unit = "km" if "lat" in places.axes else "units of x and y"
        cause = f"times are in hours and minutes, so give --speed in {unit} per hour, or a --matrix"
        raise source.error(places.line, cause)
    return distances.measured("haversine" if "lat" in places.axes else "euclidean", points, speed)
