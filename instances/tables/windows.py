"""From a table's opening hours to windows on the trip's own clock."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...core.errors import InputError, brief
from ...core.rules.windows import Window
from ..source import Source
from ..units import CLOCK, HOURS, MINUTES, Unit, could_be_hours_and_minutes, minutes_of
from .cells import hours
from .cells.hours import DAY, HOUR, NOON, Range, Time
from .cells.numbers import Numbers
from .scale import Scale

_DOTTED = re.compile(r"\d\d?[.,][0-5]\d", re.A)
_MILITARY = re.compile(r"([01]?\d|2[0-4])[0-5]\d", re.A)
_DAY_SHARE = re.compile(r"0([.,]\d+)?|1", re.A)
_CURES = "add --unit window=clock if they are times of day, and otherwise --unit window=min or h"


class Hours(NamedTuple):
    """The opening hours of a place, or the shift of a vehicle."""

    line: int
    id: str
    ranges: tuple[Range, ...]
    is_depot: bool
    in_one_cell: bool


class Reader:
    """Reads all windows alike: as clock times, or as numbers that count from time 0."""

    def __init__(
        self, source: Source, rows: Sequence[Hours], numbers: Numbers, unit: Unit | None
    ) -> None:
        self._source, self._rows, self._numbers = source, rows, numbers
        self._words = [(row, word) for row in rows for pair in row.ranges for word in pair if word]
        self._times = {word: hours.clock(word) for _, word in self._words}
        self._bare = [(row, word) for row, word in self._words if not self._times[word]]
        self._with_minutes = any(self._times.values())
        self._are_day_shares = all(_DAY_SHARE.fullmatch(word) for _, word in self._bare)
        """A spreadsheet's times of day become shares of a day when they lose their format."""
        self.unit = unit
        if unit is None and self._bare and self._are_clock_times():
            self.unit = CLOCK
        self.by_clock = self._with_minutes or (self.unit is CLOCK and bool(self._words))
        if self._with_minutes and self.unit not in (CLOCK, HOURS):
            self._refuse_mixture()
        self._on_24_hours = any(
            (time := self._times[word] or hours.bare_clock(word))
            and time.minutes >= NOON + HOUR
            and not time.has_half
            for _, word in self._words
        )

    def latest(self) -> float | None:
        """Return the largest bare number, if the windows have no unit."""
        numbers = (self._number(row, word) for row, word in self._bare)
        return None if self.unit or self.by_clock else max(numbers, default=None)

    def settle(self, scale: Scale, longest_service: float) -> None:
        """Take hours to be times of day, or refuse bare numbers that may well be."""
        leaves = [w for row in self._rows if row.is_depot for w, _ in row.ranges if w]
        if self.unit is HOURS and scale.unit is MINUTES and leaves:
            self.by_clock = True
        if self.unit or self.by_clock or not self._bare:
            return
        (row, word), words = self._bare[0], [word for _, word in self._bare]
        values = [self._number(*each) for each in self._bare]
        from_zero = any(self._number(row, w) == 0 for w in leaves) and 24 not in values
        cause = f"times such as {brief(word)} could be times of day, or count from the start"
        if all(map(_MILITARY.fullmatch, words)) and min(values) >= 500:
            if max(values) > DAY or all(w.endswith(("00", "15", "30", "45")) for w in words):
                raise self._source.error(row.line, f"{cause}; {_CURES}")
        elif max(values) <= 24 and not from_zero:
            is_dotted = any(map(could_be_hours_and_minutes, words))
            if scale.unit is MINUTES or longest_service >= 10 or is_dotted:
                raise self._source.error(row.line, f"{cause}; {_CURES}")
            if leaves and not scale.unit:
                self._source.warn(f"{cause}. They are read in the unit of the travel; {_CURES}")

    def windows(self, row: Hours, scale: Scale) -> list[tuple[float | None, float]]:
        """Return a row's windows in the scale's unit. With a clock, they count from midnight."""
        if not self.by_clock:
            return [
                (
                    scale.time(self._number(row, opens), self.unit) if opens else None,
                    scale.time(self._number(row, closes), self.unit) if closes else math.inf,
                )
                for opens, closes in row.ranges
            ]
        spans = [self._span(row, *pair) for pair in row.ranges]
        for (before, _), (opens, _), pair in zip(spans, spans[1:], row.ranges[1:], strict=False):
            if (opens or 0) < (before or 0) and not self._time(row, pair[1] or pair[0]).is_certain:
                cause = f"{'-'.join(pair)} could be at night or in the afternoon; add am or pm"
                raise self._source.error(row.line, cause)
        return spans

    def _are_clock_times(self) -> bool:
        """Whether bare numbers such as 0900 or 9.30, or 9-17 among clock times, can be no other."""
        words = [word for _, word in self._bare]
        if not all(map(hours.bare_clock, words)):
            return False
        if self._with_minutes:
            return all(
                row.in_one_cell or _DOTTED.fullmatch(word) or re.fullmatch(r"0\d{3}", word)
                for row, word in self._bare
            ) and not any(re.fullmatch(r"\d+[.,](\d|50|25)", word) for word in words)
        if all(len(word) == 4 and word.isdecimal() for word in words):
            return any(word.startswith("0") for word in words)
        return False

    def _refuse_mixture(self) -> None:
        clock_row, clock = next((row, word) for row, word in self._words if self._times[word])
        for row, word in self._bare[:1]:
            if not word[0].isdecimal():
                self._number(row, word)
            cause = f"{brief(clock)} on line {clock_row.line} is a clock time, but {brief(word)} "
            cause += f"on line {row.line} is a number; write all windows alike, or add "
            raise self._source.error(max(row.line, clock_row.line), cause + "--unit window=clock")

    def _number(self, row: Hours, word: str) -> float:
        if minutes_of(word) is None and any(map(str.isalpha, word.replace("e", ""))):
            cause = f"a time of {brief(row.id)} must be a finite number, or such as 9:30 or 2 pm"
            cure = "if its column says something else, add --column ignore=HEADER"
            raise self._source.error(row.line, f"{cause}, not {brief(word)}; {cure}")
        return self._numbers.duration(row.line, word, f"a time of {brief(row.id)}", self.unit)

    def _time(self, row: Hours, word: str) -> Time:
        time = self._times[word]
        if not time and self.unit is HOURS:
            number = self._number(row, word)
            return Time(HOUR * number, not 1 <= number < 13)
        if not time and self._are_day_shares and not self._with_minutes:
            return Time(round(DAY * float(word.replace(",", "."))), is_certain=True)
        if not (time := time or hours.bare_clock(word)):
            cause = f"a time of {brief(row.id)} must be such as 9:30 or 2 pm, not {brief(word)}"
            raise self._source.error(row.line, cause)
        return time

    def _span(self, row: Hours, opens: str, closes: str) -> tuple[float | None, float]:
        start, end = (self._time(row, word) if word else None for word in (opens, closes))
        if not end:
            return start.minutes if start else None, math.inf
        if not start or start.minutes == end.minutes == 0:
            return start and 0, end.minutes or DAY
        if not row.in_one_cell and start.minutes >= 6 * HOUR and end.has_half:
            start = start._replace(is_padded=True)  # a cell of its own borrows no pm
        try:
            return hours.span(start, end, on_24_hours=self._on_24_hours)
        except InputError as error:
            raise self._source.error(row.line, f"the window of {brief(row.id)} {error}") from None


def on_trip(
    spans: Sequence[tuple[float | None, float]], leaves: float, budget: float, *, daily: bool
) -> list[Window]:
    """Count clock times from the moment at which the trip `leaves`, and drop those that are past.

    `daily` hours come back on the days before and after, as far as the trip touches those.
    """
    windows = []
    for opens, closes in spans:
        for day in (-DAY, 0, DAY) if daily else (0,):
            first, last = (opens or 0) + day - leaves, closes + day - leaves
            if last >= 0 and (not day or (first < budget and 0 < last < math.inf)):
                windows.append((max(0, first), last))
    return windows
