"""The Team Orienteering files of Chao, Golden and Wasil."""

import re
from functools import partial
from itertools import islice

import numpy as np

from ...core import Problem
from ...core.errors import Place, brief
from ..distances import travel_between
from ..source import Line, Source, nearest_line

HEADER = re.compile(r"(n|m|tmax)(?:\s*[:;=]\s*|\s+)(\S+?);*", re.IGNORECASE)


def parse(source: Source) -> Problem:
    """Read ``n``, ``m`` and ``tmax``, then the points. The first starts and the last ends."""
    content = (row for row in source.lines() if not row.text.startswith("#"))
    header: dict[str, Line] = {}
    for line, text in islice(content, 3):
        if not (match := HEADER.fullmatch(text)) or match[1].lower() in header:
            raise source.error(line, f"expected 'n', 'm' and 'tmax' once each, not {brief(text)}")
        header[match[1].lower()] = Line(line, match[2])
    if len(header) < 3:
        raise source.error(source.last_line, "the file ends before 'n', 'm' and 'tmax' are given")
    n = source.node_count(*header["n"], "n")

    rows = source.node_lines(content)
    table = np.array([_point(source, row) for row in rows])
    if len(rows) != n:
        cause = f"n on line {header['n'].number} calls for {n} points, but there are {len(rows)}"
        raise source.error(source.last_line, cause)
    for depot in 0, -1:
        if table[depot, 2] != 0:
            cause = "the first and last points are the start and end, so their score must be 0"
            raise source.error(rows[depot].number, cause)

    lines: dict[Place, int] = {
        (): rows[0].number,
        ("budget",): header["tmax"].number,
        ("vehicles",): header["m"].number,
        **{("clusters", k): row.number for k, row in enumerate(rows[1:])},
    }
    with source.locating(partial(nearest_line, lines)):
        return Problem(
            name=source.name,
            nodes=range(n),
            travel=travel_between("euclidean", table[:, :2]),
            coordinates=table[:, :2],
            distance="euclidean",
            clusters=[(i, table[i, 2], [i]) for i in range(1, n - 1)],
            start=[0],
            end=[n - 1],
            budget=source.number(*header["tmax"], "tmax"),
            vehicles=source.integer(*header["m"], "m"),
        )


def _point(source: Source, row: Line) -> list[float]:
    words = row.text.replace(";", " ").split()
    if len(words) != 3:
        raise source.error(row.number, f"expected 'x y score', not {brief(row.text)}")
    names = ("x", "y", "the score")
    return [source.number(row.number, *pair) for pair in zip(words, names, strict=True)]
