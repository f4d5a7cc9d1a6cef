"""A problem from a table of places, with any matrix and any fleet."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...core import Problem, visit
from ...core.errors import InputError, Place, brief, unknown
from ...core.values import Id
from .. import distances
from ..source import Source, nearest_line
from ..units import MINUTES
from .fleet import FLEET, Fleet
from .places import Entry, Places
from .roles import PLACES
from .scale import speed_in
from .sheets import Sheet, loosely
from .travel.times import Labels, Times
from .trip import Trip
from .vehicles import demand_of, vehicles_of, with_fleet_depots

Matrix = Callable[[Labels], Times]
"""Returns the travel times between the places that have these labels."""

_WHOLE = re.compile(r"0|-?[1-9]\d{0,14}", re.ASCII)
_WITH_UNITS = ("x", "y", "lat", "lon", "coordinates", "service", "window", "opens", "closes")
_WITH_UNITS += ("matrix", *(f"fleet.{role}" for role in ("leaves", "budget", "hours", "duration")))


def parse(
    sheet: Sheet,
    matrix: Matrix | None = None,
    fleet_sheet: Sheet | None = None,
    own: Mapping[str, Id] | None = None,
) -> Problem:
    """`own` gives the id that a text stands for, if the table was not text at first."""
    source, given = sheet.source, sheet.source.given
    _refuse_stray_roles(source, has_fleet=bool(fleet_sheet))
    fleet = Fleet(fleet_sheet) if fleet_sheet else None
    places = Places(sheet, fleet.capacities if fleet else (), has_matrix=bool(matrix))
    entries = with_fleet_depots(places.entries, fleet) if fleet else places.entries
    nodes = _nodes(source, entries)
    start, end = _depots(places, nodes, needs_end=not fleet)
    groups = _groups(source, entries)
    ids, names = _typed((node.id for node in nodes), own), _typed(groups, own)
    times = matrix(Labels(list(ids), [node.name for node in nodes])) if matrix else None
    trip = Trip(places, nodes, fleet, times)
    travel = _travel(places, nodes, trip, times)
    places.columns.account(places.locations.descriptions | trip.descriptions)
    source.tell(trip.summary)
    if fleet:
        routes: dict[str, Any] = {"fleet": vehicles_of(fleet, nodes, ids, trip)}
    else:
        ends = "anywhere" if given.end_anywhere else [ids[node.id] for node in end]
        routes = {"start": [ids[node.id] for node in start], "end": ends, "budget": trip.budget}
        routes["vehicles"] = given.vehicles or 1
    with source.locating(partial(nearest_line, _lines(places, nodes, groups))):
        return Problem(
            name=source.name,
            nodes=ids.values(),
            clusters=[
                (names[name], _profit(places, name, members), [ids[e.id] for e in members])
                for name, members in groups.items()
            ],
            rule=given.rule or "any",
            service=trip.service,
            windows=[own[0] if len(own) == 1 else own for own in trip.windows()],
            demand=demand_of(places, nodes, fleet),
            constraints={
                f"must visit {node.id}": visit(ids[node.id]) == 1
                for node in nodes
                if node.required and not node.role
            },
            names={ids[node.id]: node.name for node in nodes if node.name not in ("", node.id)},
            clock=trip.zero,
            **routes,
            **travel,
        )


def _refuse_stray_roles(source: Source, *, has_fleet: bool) -> None:
    for role in source.given.units:
        if role not in _WITH_UNITS:
            raise InputError(unknown("role for a unit", role, _WITH_UNITS))
    taken = [*PLACES.own(source.given.columns), *FLEET.own(source.given.columns) * has_fleet]
    for role in source.given.columns.keys() - {*taken, "matrix.time"}:
        raise InputError(unknown("role for a column", role, PLACES.roles))


def _lines(places: Places, nodes: list[Entry], groups: dict[str, list[Entry]]) -> dict[Place, int]:
    lines: dict[Place, int] = {
        (part, at): node.line
        for part in ("nodes", "service", "windows", "travel", "coordinates", "demand")
        for at, node in enumerate(nodes)
    }
    for k, members in enumerate(groups.values()):
        lines["clusters", k] = members[0].line
        lines |= {("clusters", k, "nodes", at): entry.line for at, entry in enumerate(members)}
    return lines | {(): places.line}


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


def _depots(
    places: Places, nodes: list[Entry], *, needs_end: bool
) -> tuple[list[Entry], list[Entry]]:
    source = places.source
    start, end = ([n for n in nodes if n.role in (role, "depot")] for role in ("start", "end"))
    if not start:
        cause = "no place is marked as the depot; add a column named depot, with yes in its row"
        raise source.error(places.line, f"{cause}, or name one by {places.columns.flag('depot')}")
    if needs_end and not end and not source.given.end_anywhere:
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
    if not values and any(entry.required for entry in members):
        return 0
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


def _travel(places: Places, nodes: list[Entry], trip: Trip, times: Times | None) -> dict[str, Any]:
    source, locations = places.source, places.locations
    points = np.array([node.point for node in nodes])
    if times:
        return {
            "travel": _matrix_in_time(places, trip, times),
            "coordinates": points if locations.given else None,
            "distance": distances.ON_EARTH if locations.on_earth else "matrix",
        }
    if not locations.given:
        flags = " ".join(map(places.columns.flag, "xy"))
        cause = "the table needs x and y, or latitude and longitude, or travel times from --matrix"
        raise source.error(
            places.line, f"{cause}; to name two columns, add {flags}, or lat and lon"
        )
    locations.warn_of_degrees(points)
    speed, unit = speed_in(source, locations.unit), trip.scale.unit
    if not speed and (locations.unit or trip.zero is not None):
        _refuse_distance_as_time(places, trip, locations.unit.name if locations.unit else None)
    if not speed and unit:
        source.warn(f"without --speed, the distances between x and y are read as {unit.name}")
    return distances.measured("haversine" if locations.on_earth else "euclidean", points, speed)


def _matrix_in_time(places: Places, trip: Trip, times: Times) -> Any:
    source, unit = places.source, times.unit
    if unit and not unit.is_time:
        if speed := speed_in(source, unit):
            return times.values * (60 / speed)
        _refuse_distance_as_time(places, trip, unit.name)
        return times.values
    if source.given.speed:
        cause = "a matrix holds travel times, so it takes no --speed"
        raise source.error(
            None, f"{cause}; if it holds distances, add --unit matrix=km, or m or mi"
        )
    return trip.scale.time(times.values, unit)


def _refuse_distance_as_time(places: Places, trip: Trip, distance: str | None) -> None:
    """A table without any times may have a distance as its budget."""
    if trip.scale.unit or trip.has_times:
        times = f"times are in {(trip.scale.unit or MINUTES).name}"
        unit = "km" if places.locations.on_earth else distance or "units of x and y"
        cause = f"{times if trip.scale.unit else 'the table has times'}, but travel is a distance"
        raise places.source.error(
            places.line, f"{cause}; give --speed in {unit} per hour, or a --matrix of times"
        )
