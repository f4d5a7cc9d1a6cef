"""The TOPTW files that Righini and Salani, and Montemanni and Gambardella, made.

They come from Solomon's and Cordeau's routing problems, and keep Cordeau's layout. The number of
vehicles in the header is that of the routing problem, so it is not read. Distances are rounded
down: to one decimal in Solomon's files, whose header has one day, and to two in Cordeau's.
"""

import math
import re
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...core import Problem
from ...core.errors import Place, brief
from ..distances import travel_between
from ..source import Line, Source, nearest_line

HEADER = re.compile(r"(\s*#.*\n)*\s*(\d+\s+){4}", re.ASCII)
"""The type, vehicles, customers and days of the routing problem, on however many lines."""

_LAYOUT = "id x y service profit f a <a numbers> open close"


class Point(NamedTuple):
    line: int
    id: int
    x: float
    y: float
    service: float
    profit: float
    opens: float
    closes: float


def parse(source: Source) -> Problem:
    """Read the header and the points. The first is the depot, and its closing is the budget."""
    content = (row for row in source.lines() if not row.text.startswith("#"))
    header: list[Line] = []
    rows: list[Line] = []
    for row in content:
        if len(words := row.text.split()) > 6:
            rows = source.node_lines(chain([row], content))
            break
        if len(header) < 4:  # durations and capacities follow the four
            header += (Line(row.number, word) for word in words)
    if len(header) < 4:
        raise source.error(1, "a TOPTW file begins with the line 'type vehicles customers days'")
    customers = source.node_count(*header[2], "the number of customers")
    points = [_point(source, row) for row in rows]
    if len(points) != customers + 1:
        cause = f"line {header[2].number} calls for a depot and {customers} customers"
        raise source.error(source.last_line, f"{cause}, but there are {len(points)} points")
    days = source.integer(*header[3], "the days")
    return problem_of(source, points, "euclidean-floor-1" if days == 1 else "euclidean-floor-2")


def problem_of(source: Source, points: list[Point], rule: str) -> Problem:
    depot, *others = points
    if depot.id != 0 or depot.profit != 0:
        raise source.error(
            depot.line, "the first point is the depot, so its id and profit must be 0"
        )

    lines: dict[Place, int] = {
        (part, at - (part == "clusters")): point.line
        for part in ("nodes", "clusters", "service", "windows", "travel")
        for at, point in enumerate(points)
    }
    lines[()] = depot.line
    coordinates = np.array([(point.x, point.y) for point in points])
    with source.locating(partial(nearest_line, lines)):
        return Problem(
            name=source.name,
            nodes=[point.id for point in points],
            travel=travel_between(rule, coordinates),
            coordinates=coordinates,
            distance=rule,
            clusters=[(point.id, point.profit, [point.id]) for point in others],
            start=[0],
            end=[0],
            budget=depot.closes,
            service=[point.service for point in points],
            windows=[(depot.opens, math.inf), *((point.opens, point.closes) for point in others)],
        )


def _point(source: Source, row: Line) -> Point:
    words = row.text.split()
    if len(words) < 9 or len(words) != 9 + source.integer(row.number, words[6], "the count a"):
        raise source.error(row.number, f"expected '{_LAYOUT}', not {brief(row.text)}")
    names = ("x", "y", "the service time", "the profit", "the opening time", "the closing time")
    numbers = zip([*words[1:5], *words[-2:]], names, strict=True)
    name = source.integer(row.number, words[0], "a point's id")
    return Point(row.number, name, *(source.number(row.number, *pair) for pair in numbers))
