"""What the files of the TSPLIB family share: headers, sections, nodes and travel times."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core import Problem
from ...core.arrays import Floats
from ...core.errors import Place, brief, unknown
from ...core.travel import Measured
from .. import distances
from ..notes import some
from ..source import FORMATS, Line, Source, nearest_line

_KEYWORD = re.compile(r"([A-Za-z][\w-]*(?: [A-Za-z][\w-]*)*)\s*(?::\s*(.*))?")
_SPACED = re.compile(r"([A-Za-z]\w*)\s+(.*)")
_LARGE = re.compile(r"[1-9]\d{4,}", re.ASCII)
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789 \t")
_REMARKS = {"NAME", "COMMENT", "TYPE", "DISPLAY_DATA_TYPE", "NODE_COORD_TYPE", "EDGE_WEIGHT_FORMAT"}
_REMARKS |= {"TSPSOL", "DUBINS_RADIUS", "NEIGHBORHOOD_RADIUS"}
"""Headers of the field's files that change nothing here."""
_RULE = re.compile(
    r"VEH|FLEET|SALESM|TRUCK|ROUTES|TOURS|SERVICE|WINDOW|DURATION|BUDGET|LIMIT|^[MK]$"
    r"|MAX.?(T|DIST|LEN|COST|STOP)"
)
"""What in a header's name speaks of a rule."""
_NODE_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")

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
    travel: Floats | Measured
    coordinates: Floats | None
    distance: str
    line: int


class Group(NamedTuple):
    """One row of a section that lists sets: of nodes, or of other sets."""

    line: int
    profit: float
    members: list[int]


class Document:
    """A file split into ``KEY: value`` headers and ``..._SECTION`` blocks."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.sections: dict[str, Section] = {}
        self._headers: dict[str, list[Line]] = {}
        self._asked: set[str] = set()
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
                if key == "DIMENSION" and _LARGE.fullmatch(match[2] or ""):
                    source.node_count(line.number, match[2], key)  # before a long file is read
            else:
                cause = f"expected 'KEY: value' or the name of a section, not {brief(line.text)}"
                raise source.error(line.number, cause)

    def has(self, key: str) -> bool:
        self._asked.add(key)
        return key in self._headers

    def account(self) -> None:
        """Refuse a header that was not read but may change the problem, and name the others."""
        unread = [key for key in self._headers if key not in self._asked | _REMARKS]
        missing = sorted(self._asked - self._headers.keys())
        for key in unread:
            near = get_close_matches(key, missing, n=1, cutoff=0.75)
            if near or _RULE.search(key):
                name = near or ["VEHICLES"] * ("VEH" in key and "VEHICLES" in missing)
                cure = f"call it {name[0]}, or " if name else ""
                cause = f"the header {key} is not read here, but seems to matter; {cure}"
                raise self.source.error(self._headers[key][0].number, f"{cause}put # before it")
        if unread:
            self.source.warn(f"ignored the header{'s' * (len(unread) > 1)} {some(unread)}")

    def header(self, key: str, cure: str = "") -> Line:
        if not self.has(key):
            lines = [section.line for section in self.sections.values()]
            end = min(lines, default=self.source.last_line)
            raise self.source.error(end, f"the header ends without {key}{cure}")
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

    def allow_sections(self, keys: Collection[str], kind: str) -> None:
        """Refuse a section other than `keys` and those that place the nodes."""
        for key, section in self.sections.items():
            if key not in (*_NODE_SECTIONS, *keys):
                raise self.source.error(
                    section.line, f"a {kind} file has no {key}; the formats read are {FORMATS}"
                )

    def groups(self, key: str, count_key: str, kind: str, layout: str) -> dict[int, Group]:
        """Read section `key`, whose `layout` is ``id profit member...`` or ``id member...``."""
        source, section = self.source, self.section(key)
        groups: dict[int, Group] = {}
        for line, text in section.rows:
            first, *words = text.split()
            if len(words) + 1 < len(layout.split()):
                raise source.error(line, f"expected '{layout}', not {brief(text)}")
            name = source.integer(line, first, f"a {kind}'s id")
            if name in groups:
                raise source.error(line, f"{kind} {name} is given twice")
            profit = source.number(line, words.pop(0), "a profit") if "profit" in layout else 0.0
            member = f"a {layout.split()[-1].rstrip('.')}'s id"
            groups[name] = Group(line, profit, [source.integer(line, w, member) for w in words])
        self.check_count(section, len(groups), self.integer(count_key), f"{kind}s", count_key)
        return groups

    def named(self, key: str, groups: Mapping[int, Group], kind: str) -> Group:
        """Return the one of `groups` whose id header `key` gives."""
        if (name := self.integer(key)) not in groups:
            raise self.source.error(
                self.header(key).number, f"{key} is {name}, but no {kind} has that id"
            )
        return groups[name]

    def problem(
        self,
        nodes: Nodes,
        clusters: Mapping[int, Group],
        start: Group,
        end: Group,
        rule: str = "any",
        budget_key: str = "TMAX",
    ) -> Problem:
        """Make the problem, with the header's budget and fleet."""
        source = self.source
        if self.has(budget_key) or source.given.budget is None:
            budget = self.header(budget_key, "; add it, or give --budget")
        else:
            budget = Line(nodes.line, str(source.given.budget))
        lines: dict[Place, int] = {
            (): nodes.line,
            ("start",): start.line,
            ("end",): end.line,
            ("budget",): budget.number,
            **{("clusters", k): group.line for k, group in enumerate(clusters.values())},
        }
        vehicles = 1
        if self.has("VEHICLES"):
            vehicles = self.integer("VEHICLES")
            lines["vehicles",] = self.header("VEHICLES").number
        self.account()
        with source.locating(partial(nearest_line, lines)):
            return Problem(
                name=source.name,
                nodes=nodes.ids,
                travel=nodes.travel,
                coordinates=nodes.coordinates,
                distance=nodes.distance,
                clusters=[(name, group.profit, group.members) for name, group in clusters.items()],
                start=start.members,
                end=end.members,
                budget=source.number(*budget, budget_key),
                vehicles=vehicles,
                rule=rule,
            )

    def check_count(self, section: Section, found: int, wanted: int, what: str, key: str) -> None:
        """Refuse a section that does not hold the number of items that header `key` implies."""
        if found != wanted:
            cause = f"{key} on line {self.header(key).number} calls for {wanted} {what}"
            raise self.source.error(section.last_line, f"{cause}, but there are {found}")

    def nodes(self, first_id: int = 1) -> Nodes:
        """Read the node ids and the travel times. The rows of a matrix count from `first_id`."""
        n = self.source.node_count(*self.header("DIMENSION"), "DIMENSION")
        kind = self.header("EDGE_WEIGHT_TYPE")
        if kind.text.upper() == "EXPLICIT":
            section = self.section("EDGE_WEIGHT_SECTION")
            matrix, ids = self._matrix(section, n), list(range(first_id, first_id + n))
            drawing = self.sections.get("DISPLAY_DATA_SECTION")
            points = self._points(drawing, ("x", "y")) if drawing else {}
            drawn = np.array([points[node] for node in ids]) if points.keys() == set(ids) else None
            return Nodes(ids, matrix, drawn, "matrix", section.line)
        with self.source.locating(lambda place: kind.number):
            rule = distances.rule_named(kind.text)
        section = self.section("NODE_COORD_SECTION")
        points = self._points(section, distances.axes(rule))
        self.check_count(section, len(points), n, "nodes", "DIMENSION")
        coordinates = np.array(list(points.values()))
        travel = distances.travel_between(rule, coordinates)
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
        """A row of plain numbers is converted all at once. Any other is searched for its fault."""
        weights = _plain_numbers(row.text)
        if weights is None or not np.isfinite(weights).all():
            words = row.text.split()
            weights = np.array([self.source.number(row.number, w, "a travel time") for w in words])
        if weights.min() < 0:
            raise self.source.error(row.number, f"travel time {weights.min():g} is negative")
        return weights


def _plain_numbers(text: str) -> Floats | None:
    """Whole numbers are the quickest to convert, as long as none can overflow."""
    marks = text.translate(_WITHOUT_DIGITS)
    if not marks and (whole := np.fromstring(text, np.int64, sep=" ")).max() < 2**53:
        return whole.astype(np.float64)
    if not marks.strip(".eE+-"):
        with suppress(ValueError):
            return np.fromiter(map(float, text.split()), np.float64)
    return None
