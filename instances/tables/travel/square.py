"""A matrix of rows and columns: with ids above and beside it, or bare; whole, or one triangle."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.errors import brief
from ...source import Source
from ..cells.words import BLANKS
from ..sheets import MOST_TITLE_ROWS, Row, rows_of
from .times import NO_ROAD, Cells, Labels, Times, stated_unit

_NUMERIC = re.compile(r"[+-]?[.,]?\d.*")
_BARE_HINT = "a matrix without ids has a row and a column for each place"


class _Layout(NamedTuple):
    header: Row
    side: int
    """The column that holds the rows' labels."""
    names: list[str]
    """The header's cells, with a corner cell if it had none."""


def parse(source: Source, separator: str, labels: Labels) -> Times:
    """Other places may be listed too, if the matrix has ids."""
    top = list(
        islice(rows_of(source, separator), min(MOST_TITLE_ROWS, 10**6 // len(labels) ** 2 + 9))
    )
    layout = _layout(top, labels)
    first = (
        layout.header if layout else next((row for row in top if not _is_title(row, labels)), None)
    )
    line, corner = first.line if first else 1, layout.names[layout.side] if layout else ""
    remarks = [" ".join(row.cells) for row in top if row.line < line]
    remarks += _footer(source, separator, labels)
    cells = Cells(source, separator, stated_unit(source, line, corner, remarks))
    rows = (row for row in rows_of(source, separator) if row.line >= line + bool(layout))
    if layout:
        matrix = _labelled(source, rows, layout, labels, cells)
    else:
        matrix = _bare(source, rows, labels, cells)
    return Times(matrix, cells.unit, cells.has_own_units)


def completed(source: Source, matrix: Floats) -> Floats:
    """Fill the blanks, which are NaN: from the other direction, or else as missing roads."""
    blank = np.isnan(matrix)
    np.fill_diagonal(matrix, np.where(blank.diagonal(), 0, matrix.diagonal()))
    np.fill_diagonal(blank, False)
    if not blank.any():
        return matrix
    if (blank | blank.T | np.eye(len(matrix), dtype=bool)).all():
        source.warn("each time is given in one direction only, so it is taken for both")
        matrix[blank] = matrix.T[blank]
    if missing := int((blank := np.isnan(matrix)).sum()):
        source.warn(
            f"{missing:,} travel time{'s are' if missing > 1 else ' is'} blank: no direct road"
        )
        matrix[blank] = math.inf
    return matrix


def _is_time(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell)) or cell.lower() in BLANKS or cell.lower() in NO_ROAD


def _holds_times(row: Row) -> bool:
    """A title may begin with a number too, but then it goes on in words."""
    return all(map(_is_time, row.cells[:9])) and not re.search(
        r"[^\W\d]{9}|\d \w+ \w+ \D", row.cells[0]
    )


def _is_remark(row: Row, labels: Labels) -> bool:
    times = sum(bool(_NUMERIC.fullmatch(cell)) for cell in row.cells[1:9])
    first = row.cells[0]
    is_damaged = times and first.replace(".", "").isdecimal() and len(row.cells) == len(labels)
    is_data = labels.find(first) is not None or _holds_times(row) or is_damaged
    return not is_data and times < min(2, len(labels))


def _is_title(row: Row, labels: Labels) -> bool:
    return not _holds_times(row) and (_is_remark(row, labels) or not _is_time(row.cells[0]))


def _footer(source: Source, separator: str, labels: Labels) -> list[str]:
    tail = Source(source.file, "\n".join(source.text[-2000:].split("\n")[1:]).replace('"', ""))
    rows = list(rows_of(tail, separator))
    kept = list(dropwhile(lambda row: _is_remark(row, labels), reversed(rows)))
    return [" ".join(row.cells) for row in rows[len(kept) :]]


def _layout(top: list[Row], labels: Labels) -> _Layout | None:
    """Numeric ids could be a first row of times, but then the rows below have no labels."""
    for at, row in enumerate(top):
        named = [cell for cell in row.cells if labels.find(cell) is not None]
        if len(set(named)) < min(2, len(labels)):
            continue
        below = [other.cells for other in top[at + 1 :] if not _is_remark(other, labels)]
        firsts = [cells[0] for cells in below]
        has_labels = bool(below) and len(set(firsts) & set(row.cells)) == len(firsts)
        is_wider = len(set(named)) >= len(labels) and (
            not _NUMERIC.fullmatch(row.cells[0]) or all(len(c) > len(labels) for c in below)
        )
        has_corner = not _is_time(row.cells[0]) or (not row.cells[0] and any(firsts))
        is_header = is_wider and (has_labels or (has_corner and len(row.cells) > len(labels)))
        if is_header or not all(map(_NUMERIC.fullmatch, named)):
            sample, names = below[0] if below else [], row.cells
            texts = (k for k, cell in enumerate(sample) if not _is_time(cell))
            side = next((k for k in texts if labels.find(sample[k]) is not None), 0)
            is_label = names[0] in firsts or labels.find(names[0]) is not None
            has_no_corner = is_label and names.count(names[0]) == 1 and not side
            return _Layout(row, side, ["", *names] if has_no_corner else names)
    return None


def _labelled(
    source: Source, rows: Iterator[Row], layout: _Layout, labels: Labels, cells: Cells
) -> Floats:
    (line, _), side, names = layout
    columns: dict[int, int] = {}
    for at, name in enumerate(names):
        place = None if at == side else labels.find(name)
        if place is not None and columns.setdefault(place, at) != at:
            raise source.error(line, f"there are two columns for {brief(name)}")
    _refuse_missing(source, line, "column", set(columns), labels)
    order = [columns[place] for place in range(len(labels))]
    in_order = order == list(range(order[0], order[-1] + 1))
    matrix, seen, short = np.empty((len(labels),) * 2), set(), None
    for line, words in rows:
        if (place := labels.find("".join(words[side : side + 1]))) is None:
            continue
        if place in seen:
            raise source.error(line, f"there are two rows for {brief(words[side])}")
        seen.add(place)
        if any(words[len(names) :]) or len(words) <= max(order):
            cause = f"this row has {len(words)} cells, but the header has {len(names)}"
            if len(words) > len(names) or len(words) < columns[place]:
                raise source.error(line, cause)
            short, words = short or source.error(line, cause), words + [""] * len(names)
        picked = words[order[0] : order[-1] + 1] if in_order else [words[at] for at in order]
        matrix[place] = cells.row(line, picked, labels.ids)
    _refuse_missing(source, line, "row", seen, labels)
    blank = np.isnan(matrix)
    if short and not (blank | blank.T | np.eye(len(matrix), dtype=bool)).all():
        raise short
    as_listed = np.ix_(*[np.argsort(order)] * 2)
    if _has_zero_half(matrix if in_order else matrix[as_listed]):
        return _mirrored(source, matrix)
    return completed(source, matrix)


def _refuse_missing(source: Source, line: int, kind: str, found: set[int], labels: Labels) -> None:
    for place in (place for place in range(len(labels)) if place not in found):
        raise source.error(line, f"there is no {kind} for {brief(labels.ids[place])}")


def _bare(source: Source, rows: Iterator[Row], labels: Labels, cells: Cells) -> Floats:
    size, read = len(labels), []
    for line, words in rows:
        if _is_remark(Row(line, words), labels):
            continue
        if len(read) == size:
            raise source.error(line, f"this is row {size + 1} for {size} places; {_BARE_HINT}")
        if any(words[size:]):
            raise source.error(
                line, f"this row has {len(words)} cells for {size} places; {_BARE_HINT}"
            )
        read.append((line, cells.row(line, words[:size], labels.ids)))
    lengths, matrix = [len(times) for _, times in read], np.full((size, size), math.nan)
    if size > 2 and (triangle := _triangle(lengths, size)):
        matrix[triangle] = np.concatenate([times for _, times in read])
        return completed(source, matrix)
    for line, times in (row for row in read if len(row[1]) < size):
        raise source.error(line, f"this row has {len(times)} cells for {size} places; {_BARE_HINT}")
    if len(read) < size:
        cause = f"there are {len(read)} rows for {size} places; {_BARE_HINT}"
        raise source.error(source.last_line, cause)
    np.stack([times for _, times in read], out=matrix)
    if size == 3 and (matrix.diagonal() > 0).all():
        source.warn("this is read as a matrix; a list of pairs needs a header such as from,to,time")
    return _mirrored(source, matrix) if _has_zero_half(matrix) else completed(source, matrix)


def _triangle(lengths: Sequence[int], size: int) -> tuple[np.ndarray, ...] | None:
    """Return the cells of the triangle whose rows have these `lengths`. It may lack a diagonal."""
    for offset in 0, 1:
        rising = list(range(1, size + 1 - offset))
        if lengths == rising:
            return np.tril_indices(size, -offset)
        if lengths == rising[::-1]:
            return np.triu_indices(size, offset)
    return None


def _has_zero_half(matrix: Floats) -> bool:
    """Spreadsheets fill the unused triangle with zeros."""
    if len(matrix) < 3 or (matrix[0, 1:].any() and matrix[1:, 0].any()):
        return False
    upper, lower = np.triu(matrix, 1).any(), np.tril(matrix, -1).any()
    return bool(upper != lower)


def _mirrored(source: Source, matrix: Floats) -> Floats:
    source.warn(
        "one triangle of the matrix is all zeros, so the other is taken for both directions"
    )
    return completed(source, matrix + matrix.T - np.diag(matrix.diagonal()))
