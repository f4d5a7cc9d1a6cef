"""Travel times as a list, with a row such as ``from,to,minutes`` for each pair of places."""

import math
import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from ....core.errors import brief
from ...notes import some
from ...source import Source
from ..columns import position_of, words_of
from ..sheets import MOST_TITLE_ROWS, Row, rows_of
from .square import completed
from .times import Cells, Labels, Times, stated_unit

_FROM = {"from", "origin", "source", "start", "von", "input"}
_TO = {"to", "destination", "dest", "target", "end", "nach"}
_TIME = re.compile(r"time|dur|min|sec|hour|zeit|dauer|temps", re.IGNORECASE)
_NUMBER = re.compile(r"[.,]?\d.*")


class Layout(NamedTuple):
    header: Row | None
    first_line: int
    origin: int
    destination: int


def layout_of(source: Source, separator: str, labels: Labels) -> Layout | None:
    """A list has two columns of ids. With ids that are numbers, it needs a header or more rows."""
    top = []
    for row in islice(rows_of(source, separator), MOST_TITLE_ROWS):
        if len(row.cells) > 20:
            return None
        top.append(row)
    for row in top:
        ends = [
            [at for at, cell in enumerate(row.cells) if words & set(words_of(cell)[:1])]
            for words in (_FROM, _TO)
        ]
        if all(ends) and all(labels.find(cell) is None for cell in row.cells):
            return Layout(row, row.line + 1, ends[0][0], ends[1][0])
    pairs = [r for r in top if len(r.cells) > 2 and None not in map(labels.find, r.cells[:2])]
    if not pairs or len(pairs) < len([row for row in top if row.line >= pairs[0].line]) - 3:
        return None
    above = [row for row in top if row.line < pairs[0].line and len(row.cells) > 2]
    has_names = not all(_NUMBER.fullmatch(cell) for row in pairs for cell in row.cells[:2])
    has_times = all(not row.cells[2] or _NUMBER.fullmatch(row.cells[2]) for row in pairs[:1])
    is_narrow = {len(row.cells) for row in pairs} == {3} and len(pairs) > len(labels) > 2
    if has_times and (has_names or is_narrow) and len({tuple(r.cells[:2]) for r in pairs}) > 1:
        return Layout(above[-1] if above else None, pairs[0].line, 0, 1)
    return None


def parse(source: Source, separator: str, labels: Labels, layout: Layout) -> Times:
    column, header = _time_column(source, layout)
    cells = Cells(source, separator, stated_unit(source, layout.first_line - 1, header))
    matrix, strangers = np.full((len(labels),) * 2, math.nan), {}
    for line, words in rows_of(source, separator):
        if line < layout.first_line or not any(words[1:]):
            continue
        words += [""] * (max(column, layout.origin, layout.destination) + 1 - len(words))
        names = words[layout.origin], words[layout.destination]
        i, j = map(labels.find, names)
        if i is None or j is None:
            strangers[names[i is not None]] = None
            continue
        if layout.header and any(words[len(layout.header.cells) :]):
            raise source.error(line, f"this row has {len(words)} cells, more than the header")
        if (time := cells.one(line, words[column], names[1])) < 0:
            raise source.error(line, f"travel time {time:g} is negative")
        time = math.inf if math.isnan(time) else time
        if not math.isnan(matrix[i, j]) and matrix[i, j] != time:
            cause = (
                f"the time from {brief(names[0])} to {brief(names[1])} was {matrix[i, j]:g} above"
            )
            raise source.error(line, cause)
        matrix[i, j] = time if i != j else 0
    unnamed = np.isnan(matrix).all(axis=0) & np.isnan(matrix).all(axis=1)
    for place in np.flatnonzero(unnamed).tolist()[: len(labels) > 1]:
        raise source.error(source.last_line, f"there is no row for {brief(labels.ids[place])}")
    if strangers:
        source.warn(f"ignored the rows of {some(list(strangers))}, which the table does not have")
    return Times(completed(source, matrix), cells.unit, in_minutes=True)


def _time_column(source: Source, layout: Layout) -> tuple[int, str]:
    """Of a time and a distance, the time is read."""
    if not layout.header:
        return 2, ""
    line, headers = layout.header
    others = [at for at, h in enumerate(headers) if h and at not in layout[2:]]
    found = [at for at in others if _TIME.search(headers[at])] or others
    if given := source.given.columns.get("matrix.time"):
        found = [at for at in others if at == position_of(given[0], headers)]
    if len(found) != 1:
        names = some([headers[at] for at in others])
        cause = f"one of the columns {names} must hold the times; add --column matrix.time=HEADER"
        raise source.error(line, cause if others else "the header needs a column for the times")
    if ignored := [headers[at] for at in others if at != found[0]]:
        source.warn(f"read the times from {brief(headers[found[0]])}, and ignored {some(ignored)}")
    return found[0], headers[found[0]]
