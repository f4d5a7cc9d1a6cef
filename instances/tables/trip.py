"""When everything happens: the unit of time, the windows, the budget and the vehicles' shifts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.errors import brief
from ...core.rules.windows import Window
from ..distances import NO_ROAD
from ..notes import some
from ..units import HOURS, MINUTES, SECONDS, Minutes
from .cells.hours import DAY, shown
from .fleet import Fleet, Kind
from .places import Entry, Places
from .roles import WINDOW_ROLES
from .scale import MOST_HOURS, Scale, budget_in, time_unit_of
from .travel.times import Times
from .windows import Hours, Reader, on_trip

Span = tuple[float | None, float]


class Shift(NamedTuple):
    leaves: float
    budget: float


class Trip:
    """With clock times, time 0 is the first departure, and `zero` is its minute of the day."""

    def __init__(
        self, places: Places, nodes: Sequence[Entry], fleet: Fleet | None, times: Times | None
    ) -> None:
        self._places, self._source, self._nodes = places, places.source, nodes
        self._rows = [
            Hours(n.line, n.id, n.hours, bool(n.role), "window" in places.columns) for n in nodes
        ]
        words = [word for row in self._rows for pair in row.ranges for word in pair]
        unit = time_unit_of(places.columns, WINDOW_ROLES, words)
        self._reader = Reader(self._source, self._rows, places.numbers, unit)
        shifts = [kind.shift for kind in fleet.kinds] if fleet else []
        self._shift_reader = fleet and Reader(fleet.source, shifts, places.numbers, fleet.unit)
        self._readers = [self._reader, *filter(None, [self._shift_reader])]
        self.scale = self._scale(fleet, times)
        self.service = [float(self.scale.time(n.service, places.service_unit)) for n in nodes]
        for reader in self._readers:
            reader.settle(self.scale, max(self.service))
        self.zero: float | None = None
        self._spans = {row.id: self._reader.windows(row, self.scale) for row in self._rows}
        self._distance = places.locations.unit if times is None else times.unit
        self._given = budget_in(self._source, self.scale, self._distance)
        self.shifts = self._fleet_shifts(fleet) if fleet else [self._only_shift()]
        self.budget = max(shift.budget for shift in self.shifts)
        self.has_times = any(self.service) or any(words)
        self._warn_of_doubts(times)

    @property
    def descriptions(self) -> dict[str, str]:
        """The unit in which each column is read."""
        service = self._places.service_unit or self.scale.unit
        window = self._reader.unit or self.scale.unit
        said = {"service": f"in {service.name}"} if service else {}
        if self._reader.by_clock:
            return said | dict.fromkeys(WINDOW_ROLES, "as clock times")
        return said | dict.fromkeys(WINDOW_ROLES if window else (), f"in {window and window.name}")

    @property
    def has_clock_shifts(self) -> bool:
        return bool(self._shift_reader and self._shift_reader.by_clock)

    @property
    def summary(self) -> str:
        if self.zero is not None:
            hours = f"from {shown(self.zero)} to {shown((self.zero + self.budget) % DAY)}"
            return f"times are in minutes, and the trip is {hours}"
        if self.scale.unit:
            return f"times are in {self.scale.unit.name}"
        if self._distance:
            return f"travel and the budget are in {self._distance.name}"
        return "travel, the budget and all times share one unit"

    def windows(self) -> list[list[Window]]:
        """Return each node's windows. One that is shut all trip gets a window that never comes."""
        never, ends_in_time = max(NO_ROAD, 2 * self.budget + 1), self._source.given.end_by_closing
        daily, found = self._is_daily(), []
        for node, service in zip(self._nodes, self.service, strict=True):
            spans = self._spans[node.id]
            if self.zero is not None and self._reader.by_clock:
                windows = on_trip(spans, self.zero, self.budget, daily=daily and not node.role)
            else:
                windows = [(opens or 0, closes) for opens, closes in spans]
            if ends_in_time:
                windows = [(a, b - service) for a, b in windows if b - service >= a or a > b]
            if node.role and not windows:
                cause = f"the depot {brief(node.id)} is closed, or closes before the routes leave"
                raise self._source.error(node.line, cause)
            found.append(windows or [(never, never)])
        pairs = zip(self._nodes, found, strict=True)
        if shut := [node.id for node, windows in pairs if min(windows)[0] > self.budget]:
            self._source.warn(f"left out, as shut for the whole trip: {some(shut)}")
        return found

    def _scale(self, fleet: Fleet | None, times: Times | None) -> Scale:
        given, unit = self._source.given, self._places.service_unit
        services = [node.service for node in self._nodes]
        durations = [kind.duration for kind in fleet.kinds] if fleet else []
        forced = any(isinstance(each, Minutes) for each in (given.budget, *services, *durations))
        forced |= bool(given.speed) or any(reader.by_clock for reader in self._readers)
        stated = [unit, *(reader.unit for reader in self._readers)]
        bare = [given.budget, *(reader.latest() for reader in self._readers), *durations]
        parts = [] if unit else [max(services)]
        if times and times.unit and times.unit.is_time:
            stated.append(times.unit)
            forced |= times.in_minutes
        elif times and not times.unit:
            parts.append(float(np.median(times.values[0, np.isfinite(times.values[0])])))
        if HOURS in stated:  # a trip has several visits and legs
            bare += (5 * part for part in parts)
        return Scale.of(stated, [each for each in bare if each], forced=forced)

    def _opening(self, node: Entry) -> float | None:
        return next((opens for opens, _ in self._spans[node.id]), None)

    def _closing(self, node: Entry) -> float:
        return max((closes for _, closes in self._spans[node.id]), default=0)

    def _only_shift(self) -> Shift:
        start, end = (
            [n for n in self._nodes if n.role in (role, "depot")] for role in ("start", "end")
        )
        for node in (node for node in (*start, *end) if len(self._spans[node.id]) > 1):
            cause = f"the depot {brief(node.id)} has split hours; give each shift a row in --fleet"
            raise self._source.error(node.line, cause)
        if self._reader.by_clock:
            self._set_zero([self._opening(node) for node in start], start[0].line)
        budget = self._given
        if budget is None:
            budget = max(map(self._closing, end or start)) - (self.zero or 0)
        if budget == math.inf:
            cause = "the table has no budget; give --budget, or a closing time for the depot"
            raise self._source.error(start[0].line, cause)
        return Shift(0, budget)

    def _set_zero(self, openings: list[float | None], line: int) -> None:
        if not (known := [opens for opens in openings if opens is not None]):
            cause = "windows are clock times, so the depot needs the opening time at which routes"
            raise self._source.error(line, f"{cause} leave")
        self.zero = min(known)

    def _fleet_shifts(self, fleet: Fleet) -> list[Shift]:
        """What a vehicle's row leaves open comes from ``--budget``, and then from the depots."""
        reader = self._shift_reader
        assert reader
        spans = [reader.windows(kind.shift, self.scale)[0] for kind in fleet.kinds]
        depots = [node for node in self._nodes if node.role]
        if reader.by_clock and not self._reader.by_clock and self._reader.latest():
            raise fleet.columns.error("the fleet has clock times, but the places' windows do not")
        if reader.by_clock or self._reader.by_clock:
            leaving = [opens if reader.by_clock else None for opens, _ in spans]
            leaving += map(self._opening, depots if None in leaving else ())
            self._set_zero(leaving, depots[0].line)
        if self._given is not None and not any(
            closes == math.inf and kind.duration is None
            for kind, (_, closes) in zip(fleet.kinds, spans, strict=True)
        ):
            raise fleet.columns.error("the fleet gives every budget, so it takes no --budget")
        closing = max(map(self._closing, depots)) - (self.zero or 0)
        return [self._shift(fleet, *each, closing) for each in zip(fleet.kinds, spans, strict=True)]

    def _shift(self, fleet: Fleet, kind: Kind, span: Span, closing: float) -> Shift:
        assert self._shift_reader
        zero = (self.zero or 0) if self._shift_reader.by_clock else 0
        leaves, budget = 0 if span[0] is None else span[0] - zero, span[1] - zero
        length = self._given if kind.duration is None and budget == math.inf else kind.duration
        budget = min(budget, math.inf if length is None else leaves + length)
        if (budget := closing if budget == math.inf else budget) == math.inf:
            cause = f"{brief(kind.shift.id)} has no budget; add a column named budget, or --budget"
            raise fleet.source.error(kind.shift.line, cause)
        return Shift(leaves, budget)

    def _is_daily(self) -> bool:
        """Hours come back daily, unless the table counts on, as in 33:00, or the trip is long."""
        if self.zero is None or self.budget <= DAY:
            return not any((opens or 0) >= DAY for own in self._spans.values() for opens, _ in own)
        cause = "the trip is longer than a day, but opening hours are read for the first day only"
        self._source.warn(f"{cause}; give each day a row in --fleet")
        return False

    def _warn_of_doubts(self, times: Times | None) -> None:
        source, unit, places = self._source, self.scale.unit, self._places
        budget, stated = source.given.budget, {places.service_unit, self._reader.unit}
        stated.add(times.unit if times else None)
        if unit and unit is not MINUTES:
            cause = f"{unit.name} are the only unit that is named, so all times are read in it"
            source.warn(
                f"{cause}; a budget with a unit, such as 8h, has bare times read as minutes"
            )
        elif unit is MINUTES and budget and not isinstance(budget, Minutes):
            could_be_hours = budget <= 24 and (HOURS in stated or self.zero is not None)
            if could_be_hours or SECONDS in stated:
                source.warn(f"the budget {budget:g} is read as minutes; write its unit, as in 8h")
        bare = [n.service for n in self._nodes if n.service and not isinstance(n.service, Minutes)]
        is_short = bare and max(bare) <= 4 and self.budget > MOST_HOURS
        if unit is MINUTES and is_short and not places.service_unit:
            cause = f"a service time such as {bare[0]:g} is read as minutes"
            source.warn(f"{cause}; add --unit service=h if it is hours, and otherwise =min")
