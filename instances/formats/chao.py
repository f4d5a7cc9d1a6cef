"""The Team Orienteering files of Chao, Golden and Wasil, and the classic OP files.

Both list ``x y score`` for each point. They differ in their headers, and in where the end stands.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from ...core import Problem
from ...core.errors import Place, brief
from ..distances import travel_between
from ..source import Line, Source, nearest_line

MOST_TITLE_LINES = 5

_HEADER = re.compile(r"(n|m|tmax)(?:\s*[:;=]\s*|\s+)(\S+?);*", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,eE+-]*", re.ASCII)


def is_team_file(source: Source) -> bool:
    return _title_of(source) is not None


def is_classic_file(source: Source) -> bool:
    """Whether a line of two numbers is followed by one of three."""
    rows = [_words(row) for row in islice(_content(source), 2)]
    return list(map(len, rows)) == [2, 3] and all(map(_NUMBER.fullmatch, rows[0] + rows[1]))


def parse_team(source: Source) -> Problem:
    """Read ``n``, ``m`` and ``tmax``, then the points. The first starts and the last ends."""
    title = _title_of(source) or []
    content = islice(_content(source), len(title), None)
    header: dict[str, Line] = {}
    for line, text in islice(content, 3):
        if not (match := _HEADER.fullmatch(text)) or match[1].lower() in header:
            raise source.error(line, f"expected 'n', 'm' and 'tmax' once each, not {brief(text)}")
        header[match[1].lower()] = Line(line, match[2])
    if len(header) < 3:
        raise source.error(source.last_line, "the file ends before 'n', 'm' and 'tmax' are given")
    n = source.node_count(*header["n"], "n")
    rows = source.node_lines(content)
    points = [_point(source, row) for row in rows]
    if len(rows) != n:
        cause = f"n on line {header['n'].number} calls for {n} points, but there are {len(rows)}"
        raise source.error(source.last_line, cause)
    for line, text in title:
        source.warn(f"ignored the title {brief(text)} on line {line}")
    return _problem(source, rows, points, n - 1, header["tmax"], header["m"])


def parse_classic(source: Source) -> Problem:
    """Read ``Tmax P``, then the points. The first starts and the second ends."""
    content = _content(source)
    first = next(content)
    budget, vehicles = (Line(first.number, word) for word in _words(first))
    rows = source.node_lines(content)
    if len(rows) < 2:
        raise source.error(source.last_line, "the file ends before its second point, the end")
    return _problem(source, rows, [_point(source, row) for row in rows], 1, budget, vehicles)


def _problem(
    source: Source, rows: list[Line], points: list[list[float]], end: int, budget: Line, fleet: Line
) -> Problem:
    table, customers = np.array(points), [i for i in range(1, len(rows)) if i != end]
    for depot in 0, end:
        if table[depot, 2] != 0:
            which = f"first and {'last' if end == len(rows) - 1 else 'second'} points"
            cause = f"the {which} are the start and end, so their score must be 0"
            raise source.error(rows[depot].number, cause)
    lines: dict[Place, int] = {
        (): rows[0].number,
        ("budget",): budget.number,
        ("vehicles",): fleet.number,
        **{("clusters", k): rows[i].number for k, i in enumerate(customers)},
    }
    with source.locating(partial(nearest_line, lines)):
        return Problem(
            name=source.name,
            nodes=range(len(rows)),
            travel=travel_between("euclidean", table[:, :2]),
            coordinates=table[:, :2],
            distance="euclidean",
            clusters=[(i, table[i, 2], [i]) for i in customers],
            start=[0],
            end=[end],
            budget=source.number(*budget, "tmax"),
            vehicles=source.integer(*fleet, "the number of vehicles"),
        )


def _content(source: Source) -> Iterator[Line]:
    return (row for row in source.lines() if not row.text.startswith("#"))


def _title_of(source: Source) -> list[Line] | None:
    """Return the lines above the header, or None if there is no header."""
    top = list(islice(_content(source), MOST_TITLE_LINES + 3))
    found = [bool(_HEADER.fullmatch(row.text)) for row in top]
    if not any(found):
        return None
    at = found.index(True)
    return top[:at] if at == 0 or found[at : at + 3] == [True] * 3 else None


def _words(row: Line) -> list[str]:
    words = row.text.replace(";", " ").split()
    return row.text.split(",") if len(words) == 1 else [word.rstrip(",") for word in words]


def _point(source: Source, row: Line) -> list[float]:
    if len(words := _words(row)) != 3:
        raise source.error(row.number, f"expected 'x y score', not {brief(row.text)}")
    names = ("x", "y", "the score")
    return [source.number(row.number, *pair) for pair in zip(words, names, strict=True)]
