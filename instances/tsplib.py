"""What the files of the TSPLIB family share: headers, sections, nodes and travel times."""

import re
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.errors import brief, unknown
from . import distances
from .source import Line, Source

_KEYWORD = re.compile(r"([A-Za-z][\w-]*(?: [A-Za-z][\w-]*)*)\s*(?::\s*(.*))?")
_SPACED = re.compile(r"([A-Za-z]\w*)\s+(.*)")

# Each triangular layout, as the rows of the upper or lower triangle that it lists, and how far
# from the diagonal they begin. A column of one triangle is a row of the other.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


class Section(NamedTuple):
    line: int
    rows: list[Line]

    @property
    def last_line(self) -> int:
        return self.rows[-1].number if self.rows else self.line


class Nodes(NamedTuple):
    ids: list[int]
    travel: Floats
    coordinates: Floats | None
    distance: str
    line: int


class Document:
    """A file split into ``KEY: value`` headers and ``..._SECTION`` blocks."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.sections: dict[str, Section] = {}
        self._headers: dict[str, list[Line]] = {}
        self.closed = source.text.rstrip(" \t").endswith("\n")
        """Whether the file visibly ends on purpose, with a line break or ``EOF``."""
        section = None
        for line in source.lines():
            match = _KEYWORD.fullmatch(line.text) or _SPACED.fullmatch(line.text)
            key = match[1].upper() if match else ""
            if key == "EOF":
                self.closed = True
                break
            if line.text.startswith("#"):
                continue
            if match and key.endswith("_SECTION"):
                if key in self.sections:
                    raise source.error(line.number, f"{key} is given twice")
                section = self.sections[key] = Section(line.number, [])
            elif section and not (match and ":" in line.text):
                section.rows.append(line)
            elif match:
                self._headers.setdefault(key, []).append(Line(line.number, match[2] or ""))
            else:
                cause = f"expected 'KEY: value' or the name of a section, not {brief(line.text)}"
                raise source.error(line.number, cause)

    def has(self, key: str) -> bool:
        return key in self._headers

    def header(self, key: str) -> Line:
        if key not in self._headers:
            lines = [section.line for section in self.sections.values()]
            end = min(lines, default=self.source.last_line)
            raise self.source.error(end, f"the header ends without {key}")
        first, *others = self._headers[key]
        for other in others:
            if other.text != first.text:
                raise self.source.error(other.number, f"{key} was {first.text} earlier")
        return first

    def integer(self, key: str) -> int:
        return self.source.integer(*self.header(key), key)

    def section(self, key: str) -> Section:
        if key not in self.sections:
            raise self.source.error(self.source.last_line, f"the file ends without {key}")
        return self.sections[key]

    def check_count(self, section: Section, found: int, wanted: int, what: str, key: str) -> None:
        """Refuse a section that does not hold the number of items that header `key` implies."""
        if found != wanted:
            cause = f"{key} on line {self.header(key).number} calls for {wanted} {what}"
            raise self.source.error(section.last_line, f"{cause}, but there are {found}")

    def nodes(self) -> Nodes:
        """Read the node ids and the travel times between them."""
        n = self.source.node_count(*self.header("DIMENSION"), "DIMENSION")
        kind = self.header("EDGE_WEIGHT_TYPE")
        if kind.text.upper() == "EXPLICIT":
            section = self.section("EDGE_WEIGHT_SECTION")
            matrix = self._matrix(section, n)
            return Nodes(list(range(1, n + 1)), matrix, None, "matrix", section.line)
        with self.source.locating(lambda place: kind.number):
            rule = distances.rule_named(kind.text)
        section = self.section("NODE_COORD_SECTION")
        points = self._points(section, distances.axes(rule))
        self.check_count(section, len(points), n, "nodes", "DIMENSION")
        coordinates = np.array(list(points.values()))
        travel = distances.travel_matrix(rule, coordinates)
        return Nodes(list(points), travel, coordinates, rule, section.line)

    def _points(self, section: Section, axes: tuple[str, ...]) -> dict[int, list[float]]:
        points: dict[int, list[float]] = {}
        for line, text in section.rows:
            name, *words = text.split()
            if len(words) != len(axes):
                raise self.source.error(line, f"expected 'id {' '.join(axes)}', not {brief(text)}")
            node = self.source.integer(line, name, "a node's id")
            if node in points:
                raise self.source.error(line, f"node {node} is given twice")
            points[node] = [self.source.number(line, word, "a coordinate") for word in words]
        return points

    def _matrix(self, section: Section, n: int) -> Floats:
        line, layout = self.header("EDGE_WEIGHT_FORMAT")
        layout, layouts = layout.upper(), ["FULL_MATRIX", *_TRIANGLES]
        if layout not in layouts:
            raise self.source.error(line, unknown("EDGE_WEIGHT_FORMAT", layout, layouts))
        values = np.concatenate([np.empty(0), *map(self._weights, section.rows)])
        if layout == "FULL_MATRIX":
            self.check_count(section, len(values), n * n, "travel times", "DIMENSION")
            return values.reshape(n, n)
        indices, offset = _TRIANGLES[layout]
        size = n * (n + 1) // 2 - n * abs(offset)
        self.check_count(section, len(values), size, "travel times", "DIMENSION")
        matrix = np.zeros((n, n))
        rows, columns = indices(n, offset)
        matrix[rows, columns] = matrix[columns, rows] = values
        return matrix

    def _weights(self, row: Line) -> Floats:
        weights = [self.source.number(row.number, w, "a travel time") for w in row.text.split()]
        if min(weights) < 0:
            raise self.source.error(row.number, f"travel time {min(weights):g} is negative")
        return np.array(weights)
