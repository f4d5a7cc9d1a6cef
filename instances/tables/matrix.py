"""Travel times in a file of their own: with ids above and beside them, or bare, in row order."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, islice

import numpy as np

from ...core.arrays import Floats
from ...core.errors import brief
from ..source import Source
from .cells import BLANKS, Numbers
from .sheets import MOST_TITLE_ROWS, Row, loosely, rows_of

Key = Callable[[str], str]
"""What is compared of a label: all of it, only if some ids differ by no more than case."""

_NUMERIC = re.compile(r"[+-]?[.,]?\d.*|-?")


def parse(source: Source, ids: Sequence[str]) -> Floats:
    """Return the times between `ids`, from row to column. Other places may be listed too."""
    last = source.text.rstrip().rpartition("\n")[2]
    separator = next((mark for mark in "\t;|," if mark in last), " ")
    same = loosely if len(set(map(loosely, ids))) == len(ids) else str
    wanted = set(map(same, ids))
    top = list(islice(rows_of(source, separator), MOST_TITLE_ROWS))
    header = next((row for row in top if _is_header(row, wanted, top, same)), None)
    if header:
        rows, columns = _labelled(source, separator, header, ids, same)
    else:
        rows, columns = _bare(source, separator, len(ids)), range(len(ids))
    cells = (row.cells[at] for row in rows for at in columns)
    numbers, matrix = Numbers(source, separator, cells), np.zeros((len(ids), len(ids)))
    for i, (line, cells) in enumerate(rows):
        for j, word in enumerate(cells[at] for at in columns):
            if i != j or word.lower() not in BLANKS:
                matrix[i, j] = numbers.duration(line, word, f"the time to {ids[j]!r:.60}")
        if matrix[i].min() < 0:
            raise source.error(line, f"travel time {matrix[i].min():g} is negative")
    return matrix


def _is_header(row: Row, ids: set[str], top: list[Row], same: Key) -> bool:
    """Numeric ids could be a first row of times, but then the rows below have no labels."""
    named = ids.intersection(map(same, row.cells))
    below = [other.cells for other in top if other.line > row.line]
    labelled = below and all(len(cells) > len(ids) and cells[0] in row.cells for cells in below)
    texts = not all(map(_NUMERIC.fullmatch, named))
    return len(named) >= min(2, len(ids)) and bool(texts or labelled)


def _labelled(
    source: Source, separator: str, header: Row, ids: Sequence[str], same: Key
) -> tuple[list[Row], Sequence[int]]:
    """The rows' labels stand in the first column that has text, or else in the very first."""
    below = [row for row in rows_of(source, separator) if row.line > header.line]
    names, sample = header.cells, below[0].cells if below else []
    texts = (at for at, cell in enumerate(sample) if not _NUMERIC.fullmatch(cell))
    side = next((at for at in texts if same(sample[at]) in map(same, names)), 0)
    labels = ["".join(row.cells[side : side + 1]) for row in below]
    if names[0] in labels and names.count(names[0]) == 1 and not side:  # there is no corner cell
        names = ["", *names]

    def find(kind: str, texts: list[str], lines: list[int]) -> list[int]:
        places: dict[str, int] = {}
        for at, text in enumerate(texts):
            if text and places.setdefault(same(text), at) != at:
                raise source.error(lines[at], f"there are two {kind}s for {brief(text)}")
        if missing := [name for name in ids if same(name) not in places]:
            raise source.error(
                max([header.line, *lines]), f"there is no {kind} for {brief(missing[0])}"
            )
        return [places[same(name)] for name in ids]

    columns = find(
        "column", [*names[:side], "", *names[side + 1 :]], [header.line] * (len(names) + 1)
    )
    rows = [below[at] for at in find("row", labels, [row.line for row in below])]
    for line, cells in rows:
        if any(cells[len(names) :]) or len(cells) <= max(columns):
            cause = f"this row has {len(cells)} cells, but the header has {len(names)}"
            raise source.error(line, cause)
    return rows, columns


def _bare(source: Source, separator: str, size: int) -> list[Row]:
    rows = rows_of(source, separator)
    first = list(islice((row for row in rows if all(map(_NUMERIC.fullmatch, row.cells))), 1))
    rows = list(islice(chain(first, rows), size + 1))
    hint = "a matrix without ids has a row and a column for each place"
    for line, cells in rows:
        if len(cells) < size or any(cells[size:]):
            raise source.error(line, f"this row has {len(cells)} cells for {size} places; {hint}")
    if len(rows) > size:
        raise source.error(rows[-1].line, f"this is row {len(rows)} for {size} places; {hint}")
    if len(rows) < size:
        raise source.error(
            source.last_line, f"there are {len(rows)} rows for {size} places; {hint}"
        )
    return rows
