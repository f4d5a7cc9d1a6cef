"""Merged cells. A workbook keeps their value in the first cell only, and lists their ranges."""

import re
from collections.abc import Iterable, Iterator
from typing import IO, Any

from .empty_cells import CHUNK_BYTES

_RANGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")


class Merges:
    """Copies each merged value down its rows. To the right it is not copied: that is a title."""

    def __init__(self, xml: IO[bytes]) -> None:
        from openpyxl.utils import column_index_from_string

        self._last_lines: dict[int, dict[int, int]] = {}
        """For each line, the columns in which a range begins, with the line on which it ends."""
        for letters, first, last in _ranges(xml):
            column = column_index_from_string(letters.decode()) - 1
            self._last_lines.setdefault(int(first), {})[column] = int(last)
        self.copies: set[tuple[int, int]] = set()
        """The line and the column of each cell that was filled."""

    def filled(self, rows: Iterable[list[Any]]) -> Iterator[list[Any]]:
        """A row that is otherwise empty stays so, as when a whole row is merged with the next."""
        above: dict[int, tuple[int, Any]] = {}
        for line, cells in enumerate(rows, 1):
            above = {column: entry for column, entry in above.items() if entry[0] >= line}
            for column, (_, value) in above.items() if cells else ():
                cells += [None] * (column + 1 - len(cells))
                cells[column] = value
                self.copies.add((line, column))
            for column, last in self._last_lines.get(line, {}).items():
                if column < len(cells) and cells[column] is not None:
                    above[column] = last, cells[column]
            yield cells


def _ranges(xml: IO[bytes]) -> Iterator[tuple[bytes, ...]]:
    """openpyxl gives the ranges only if it loads every cell as an object, which is far slower."""
    rest = b""
    while chunk := xml.read(CHUNK_BYTES):
        text = rest + chunk
        yield from (match.groups() for match in _RANGE.finditer(text))
        rest = text[-100:]
