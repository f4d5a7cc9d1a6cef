"""The one unit of all times in a problem, and travel in it. Distances are never added to times."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...core.errors import brief
from ..source import Source
from ..units import (
    CLOCK,
    FEET,
    HOURS,
    METRES,
    MINUTES,
    SECONDS,
    Kilometres,
    KilometresPerHour,
    Minutes,
    Unit,
    time_unit,
)
from .cells.hours import DAY
from .cells.words import filled
from .columns import Columns

MOST_HOURS = 48
"""A bare number above this is not taken to be hours."""
MOST_SPEED = 300
"""A bare speed above this is not taken to be kilometres an hour."""


class Scale(NamedTuple):
    unit: Unit | None
    """None if nothing in the input has a unit of time."""

    @classmethod
    def of(cls, stated: Iterable[Unit | None], bare: Sequence[float], *, forced: bool) -> "Scale":
        """Times become minutes, unless the input is in hours or in seconds throughout.

        That is so if one of the two is the only `stated` unit, and the `bare` numbers suit it.
        Clock times, a speed, and a cell or a budget with its own unit have `forced` minutes.
        """
        units = {MINUTES if unit is CLOCK else unit for unit in stated if unit}
        if forced or len(units) > 1:
            return cls(MINUTES)
        unit, most = units.pop() if units else None, max(bare, default=None)
        if most and ((unit is HOURS and most > MOST_HOURS) or (unit is SECONDS and most <= DAY)):
            return cls(MINUTES)
        return cls(unit)

    def time(self, amount: Any, unit: Unit | None) -> Any:
        """Return a number or an array of a column's `unit` in this one."""
        if unit is None or unit is self.unit or isinstance(amount, Minutes):
            return amount
        return unit.convert(amount)


def time_unit_of(columns: Columns, roles: Sequence[str], cells: Iterable[str]) -> Unit | None:
    """Return the unit that some columns share. An unknown one is refused if a cell needs it."""
    found: dict[Unit, int] = {}
    has_bare = any(filled(cell).replace(",", "").replace(".", "").isdecimal() for cell in cells)
    given, prefix = columns.source.given.units, columns.vocabulary.prefix
    for role, at in ((own, at) for own in roles for at in columns.all(own)):
        word = next((given[prefix + r] for r in roles if prefix + r in given), None)
        word = word or columns.unit(role, at)
        if unit := time_unit(word):
            found[unit] = at
        elif word and has_bare:
            cause = f"the unit {brief(word)} of the column {columns.name(at)} is unknown"
            raise columns.error(f"{cause}; add --unit {prefix}{role}=min, or h or s")
    if len(found) > 1 and has_bare:
        names = " and ".join(map(columns.name, found.values()))
        raise columns.error(f"the columns {names} differ in their units; write both alike")
    return next(iter(found), None)


def speed_in(source: Source, unit: Unit | None) -> float | None:
    """Return ``--speed`` in `unit` per hour. A bare speed beside metres is likely km/h."""
    speed = source.given.speed
    if speed and unit and unit in (METRES, FEET) and not isinstance(speed, KilometresPerHour):
        is_slow = speed <= MOST_SPEED
        taken = "kilometres" if is_slow else unit.name
        source.warn(f"the speed {speed:g} is read as {taken} an hour; write its unit, as in 5km/h")
        speed = KilometresPerHour(speed) if is_slow else speed
    if speed and unit and isinstance(speed, KilometresPerHour):
        return speed / unit.convert(1)
    if isinstance(speed, KilometresPerHour):
        source.warn(
            "x and y have no unit, so they are read as kilometres; --unit x=m says otherwise"
        )
    return speed and float(speed)


def budget_in(source: Source, scale: Scale, distance: Unit | None) -> float | None:
    """Return ``--budget`` in the problem's unit, which is a `distance` if nothing is a time."""
    budget = source.given.budget
    if isinstance(budget, Kilometres):
        if scale.unit:
            raise source.error(None, "the budget is a distance, but the rest is in times")
        return budget / distance.convert(1) if distance else float(budget)
    return budget if budget is None else float(budget)
