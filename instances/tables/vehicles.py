"""What joins a fleet's table to the places: depots, exclusions, and demands against capacities."""

import re
from collections.abc import Mapping, Sequence

from ...core import Vehicle
from ...core.errors import brief, unknown
from ...core.values import Id
from ..notes import some
from .fleet import Fleet, Kind
from .places import Entry, Places
from .travel.times import Labels
from .trip import Trip

_UNNAMED = "load"
"""What a bare ``demand`` or ``capacity`` is called."""


def with_fleet_depots(entries: list[Entry], fleet: Fleet) -> list[Entry]:
    """Mark each place at which a vehicle starts or ends."""
    labels = _labels(list({entry.id: entry for entry in entries}.values()))
    depots = {
        name
        for kind in fleet.kinds
        for cell in (kind.start, kind.end)
        if cell.lower() != "anywhere"
        for name in _named(fleet, kind, cell, labels)
    }
    return [e._replace(role=e.role or "depot" * (e.id in depots)) for e in entries]


def vehicles_of(
    fleet: Fleet, nodes: Sequence[Entry], ids: Mapping[str, Id], trip: Trip
) -> list[Vehicle]:
    """A vehicle without a start has the table's. One without an end returns to its start."""
    labels, given, vehicles = _labels(nodes), fleet.source.given, {}
    if given.vehicles is not None:
        raise fleet.columns.error("the fleet counts its vehicles, so it takes no --vehicles")
    starts, ends = ([n.id for n in nodes if n.role in (role, "depot")] for role in ("start", "end"))
    for kind, (leaves, budget) in zip(fleet.kinds, trip.shifts, strict=True):
        line, name, *_ = kind.shift
        if name in vehicles:
            raise fleet.source.error(line, f"vehicle {brief(name)} is given twice")
        is_open = kind.end.lower() == "anywhere" or (given.end_anywhere and not kind.end)
        start = _named(fleet, kind, kind.start, labels)
        end = [] if is_open else _named(fleet, kind, kind.end, labels) or start or ends or starts
        with fleet.source.locating(lambda place, line=line: line):
            vehicles[name] = Vehicle(
                name,
                [ids[node] for node in start or starts],
                [ids[node] for node in end] or "anywhere",
                budget,
                count=kind.vehicles,
                leaves=leaves,
                capacity=kind.capacity,
                excludes=[ids[node] for node in _named(fleet, kind, kind.excludes, labels)],
            )
    unit = "as clock times" if trip.has_clock_shifts else trip.descriptions.get("service")
    times = dict.fromkeys(["leaves", "budget", "hours"] if unit else [], str(unit))
    fleet.columns.account(times, "the fleet: ")
    return list(vehicles.values())


def demand_of(
    places: Places, nodes: Sequence[Entry], fleet: Fleet | None
) -> dict[str, list[float]] | None:
    """Give each demand the name of its capacity. A lone demand and a lone capacity go together."""
    demand = {
        name: [node.demand[at][1] for node in nodes] for at, (name, _) in enumerate(nodes[0].demand)
    }
    capacities = sorted(fleet.capacities) if fleet else []
    if len(demand) == len(capacities) == 1 and _UNNAMED in (*demand, *capacities):
        return dict(zip(capacities, demand.values(), strict=True))
    named = {
        next((own for own in capacities if own in (name, *name.split())), name): amounts
        for name, amounts in demand.items()
    }
    free, idle = (
        [n for n in named if n not in capacities],
        [n for n in capacities if n not in named],
    )
    if fleet and free and idle:
        cause = f"the capacity is in {some(idle)}, but the places' demand is in {some(free)}"
        raise fleet.columns.error(f"{cause}; give both the same name and unit")
    if fleet and idle:
        cure = f"name its column by {places.columns.flag('demand')}"
        fleet.source.warn(
            f"no place has a demand of {some(idle)}, so that capacity is idle; {cure}"
        )
    if free:
        places.source.warn(f"no vehicle has a capacity for {some(free)}; --fleet FILE gives one")
    return named or None


def _labels(nodes: Sequence[Entry]) -> Labels:
    return Labels([node.id for node in nodes], [node.name for node in nodes])


def _named(fleet: Fleet, kind: Kind, cell: str, labels: Labels) -> list[str]:
    """Return the ids in a cell that names one place, or lists several."""
    words = [cell] if labels.find(cell) is not None else re.split(r"\s*[,;|]\s*", cell)
    found = []
    for word in filter(None, words):
        if (place := labels.find(word)) is None:
            cause = unknown("place", word, labels.ids[:10], labels.ids)
            raise fleet.source.error(kind.shift.line, cause + ", ..." * (len(labels) > 10))
        found.append(labels.ids[place])
    return found
