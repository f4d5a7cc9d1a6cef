"""Tell the form of a file of travel times by its content."""

import re
from itertools import islice

from ...source import Source
from ..sheets import MOST_TITLE_ROWS
from . import pairs, reply, square
from .times import Labels, Times

_TIMES = r"\d[\d.,]*"


def parse(source: Source, labels: Labels) -> Times:
    if re.match(r"\s*(\{|\[\s*\[)", source.text):
        times = reply.parse(source, len(labels))
    elif layout := pairs.layout_of(source, separator := _separator(source), labels):
        times = pairs.parse(source, separator, labels, layout)
    else:
        times = square.parse(source, separator, labels)
    source.tell(f"read travel in {times.unit.name}" if times.unit else "read travel without a unit")
    return times


def _separator(source: Source) -> str:
    """Judge by the line with the most numbers, so that neither a title nor a footer misleads."""
    lines = [line.text[:2000] for line in islice(source.lines(), MOST_TITLE_ROWS)]
    rows = [text for text in lines if re.search(rf"(^|[\s;|,\"]){_TIMES}", text)] or lines
    for mark in "\t;|,":
        if 2 * sum(mark in text for text in rows) >= len(rows):
            return mark
    return " "
