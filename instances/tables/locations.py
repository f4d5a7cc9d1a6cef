"""Where the places of a table lie: in a plane or on Earth, in two columns or in one."""

import re

import numpy as np

from ...core.arrays import Floats
from ...core.errors import brief
from ..units import KILOMETRES, Unit, distance_unit
from .cells import points
from .cells.numbers import Numbers
from .columns import Columns, key_of
from .sheets import Row

_ORDERS = {"lat-lon": "lat(itude)?l", "lon-lat": "(lon|lng|long|longitude)lat", "x-y": "xy"}
"""The orders of two coordinates in one cell, and what in a header's letters tells each."""
_DEGREES = re.compile(r"°|deg.*|dd|decimal.*|grad|wgs.?84|epsg.?4326|°? ?[NE]", re.I)


class Locations:
    def __init__(self, columns: Columns, rows: list[Row], numbers: Numbers) -> None:
        self._columns, self._numbers = columns, numbers
        self._axes = self._chosen_axes()
        self._order = self._order_in(rows) if "coordinates" in columns else ""
        self._units = [columns.unit(axis, columns[axis]) for axis in self._axes]
        in_degrees = any(map(_DEGREES.fullmatch, self._units))
        self.given = bool(self._axes or self._order)
        self.on_earth = "lat" in self._axes or "lat" in self._order or in_degrees
        self.unit: Unit | None = KILOMETRES if self.on_earth else self._planar_unit()
        """That of the distances between the points, if the table says."""
        for axis, unit in zip(self._axes, self._units, strict=True):
            if self.on_earth and unit and not _DEGREES.fullmatch(unit):
                cause = f"{axis} must be in degrees, not {brief(unit)}"
                raise columns.error(f"{cause}; if it is, add --unit {axis}=degrees")

    @property
    def descriptions(self) -> dict[str, str]:
        """How each column is read."""
        unit = "in degrees" if self.on_earth else self.unit and f"in {self.unit.name}"
        return dict.fromkeys(self._axes if unit else (), str(unit)) | {
            "coordinates": f"as {self._order}"
        }

    def point(self, row: Row, label: str) -> tuple[float, ...]:
        """Return x and y, or longitude and latitude."""
        if self._order:
            first, second, _ = self._pair(row)
            point = (second, first) if self._order == "lat-lon" else (first, second)
        else:
            point = tuple(self._coordinate(row, axis, label) for axis in self._axes)
        if self.on_earth and (abs(point[1]) > 90 or abs(point[0]) > 360):
            cause = f"latitude {point[1]:g} and longitude {point[0]:g} are not on Earth"
            cure = "; add --unit coordinates=lon-lat or --unit coordinates=x-y" * bool(self._order)
            raise self._columns.source.error(row.line, cause + cure)
        return point

    def warn_of_degrees(self, plane: Floats) -> None:
        """Degrees have decimals, and a trip's places lie close together, far from (0, 0)."""
        columns = self._columns
        if self.on_earth or self.unit or not self._axes or {"x", "y"} & columns.chosen:
            return
        size = np.abs(plane)
        are_angles = size.max() <= 180 and size.max(axis=0).min() <= 90
        far, width = size.min(axis=0).max(), np.ptp(plane, axis=0).max()
        are_fine = (np.round(plane, 1) != plane).mean() >= 0.5
        if are_angles and width > 0 and (far > width if are_fine else far > 20 * width):
            x, y = columns["x"], columns["y"]
            lon, lat = (x, y) if size[:, 1].max() <= 90 else (y, x)
            columns.source.warn(
                f"{columns.name(x)} and {columns.name(y)} look like degrees, but are read as a "
                f"flat map; for longitude and latitude, add {columns.flag('lon', lon)} "
                f"{columns.flag('lat', lat)}, and otherwise {columns.flag('x', x)}"
            )

    def _chosen_axes(self) -> tuple[str, ...]:
        columns = self._columns
        kinds = [k for k in (("x", "y"), ("lon", "lat"), ("coordinates",)) if k[0] in columns]
        chosen = [kind for kind in kinds if columns.chosen.intersection(kind)] or kinds
        if len(chosen) > 1:
            cure = " or ".join(columns.flag(kind[0], columns[kind[0]]) for kind in chosen)
            raise columns.error(f"give either x and y, or latitude and longitude; add {cure}")
        for role in (role for kind in kinds if kind not in chosen for role in kind):
            columns.release(columns[role])
        return chosen[0] if chosen and len(chosen[0]) == 2 else ()

    def _planar_unit(self) -> Unit | None:
        """A unit that is not known is the unit of ``--speed`` too, so it needs no converting."""
        words = {distance_unit(word) or word.lower() for word in self._units if word}
        if len(words) > 1:
            cause = f"x is in {brief(self._units[0])}, but y is in {brief(self._units[1])}"
            raise self._columns.error(f"{cause}; write both in one unit")
        unit = words.pop() if words else None
        if isinstance(unit, str) and self._columns.source.given.speed:
            cause = f"the unit {brief(unit)} of x and y is unknown, so --speed is taken to be in it"
            self._columns.source.warn(f"{cause}; --unit x=km --unit y=km, m or mi says otherwise")
        return unit if isinstance(unit, Unit) else None

    def _coordinate(self, row: Row, axis: str, label: str) -> float:
        word = row.cells[self._columns[axis]]
        if self.on_earth and (angle := points.degrees(word)) is not None:
            return angle
        return self._numbers.number(row.line, word, f"{axis} {label}", small=self.on_earth)

    def _pair(self, row: Row) -> tuple[float, float, str]:
        if not (pair := points.pair(cell := row.cells[self._columns["coordinates"]])):
            cause = f"coordinates read like 41.89, 12.49, not {brief(cell)}"
            raise self._columns.source.error(row.line, cause)
        return pair

    def _order_in(self, rows: list[Row]) -> str:
        """The user's word comes first, then the cells, the header, and the custom of maps."""
        columns, pairs = self._columns, list(map(self._pair, rows))
        if given := columns.source.given.units.get("coordinates"):
            if given not in _ORDERS:
                raise columns.error(f"--unit coordinates takes {', '.join(_ORDERS)}")
            return given
        shown = {order for *_, order in pairs}
        if len(shown - {""}) > 1 or ("lon-lat" in shown and "" in shown):
            raise columns.error("write all coordinates in one order")
        header = key_of(columns.headers[columns["coordinates"]])
        shown = shown - {""} or {o for o, sign in _ORDERS.items() if re.search(sign, header)}
        if shown:
            return min(shown)
        order = "x-y" if all(x.is_integer() and y.is_integer() for x, y, _ in pairs) else "lat-lon"
        others = " or ".join(f"--unit coordinates={other}" for other in _ORDERS if other != order)
        columns.source.warn(f"coordinates are read as {order}; {others} says otherwise")
        return order
