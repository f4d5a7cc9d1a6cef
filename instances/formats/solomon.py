"""The VRPTW files of Solomon, and of Gehring and Homberger, as problems with demand as profit."""

import re
from itertools import dropwhile

from ...core import Problem
from ...core.errors import brief
from ..source import Source
from .toptw import Point, problem_of

HEADER = re.compile(r"^[ \t]*CUST\s*NO\b.*\bXCOORD", re.IGNORECASE | re.MULTILINE)

_COLUMNS = ("x", "y", "the demand", "the ready time", "the due date", "the service time")


def parse(source: Source) -> Problem:
    """Vehicles and capacity belong to the routing problem, so they are not read."""
    rows = dropwhile(lambda row: not HEADER.match(row.text), source.lines())
    header, points = next(rows), []
    for line, text in source.node_lines(rows):
        name, *words = text.split()
        if len(words) != len(_COLUMNS):
            raise source.error(
                line, f"expected 'id x y demand ready due service', not {brief(text)}"
            )
        numbers = (source.number(line, *pair) for pair in zip(words, _COLUMNS, strict=True))
        x, y, demand, opens, closes, service = numbers
        name = source.integer(line, name, "a customer's id")
        points.append(Point(line, name, x, y, service, demand, opens, closes))
    source.node_count(header.number, str(len(points)), "the number of points")
    return problem_of(source, points, "euclidean-floor-1")
