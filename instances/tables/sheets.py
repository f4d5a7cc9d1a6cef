"""Rows of cells, from text with any usual separator. Workbooks and data frames become such text."""

import csv
import datetime
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice, zip_longest
from typing import NamedTuple

from ..source import Source

SEPARATORS = ",;\t|"
MOST_TITLE_ROWS = 100

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet(NamedTuple):
    source: Source
    separator: str
    header: Row

    def rows(self, *, ragged: bool = False) -> Iterator[Row]:
        """Yield the rows below the header, each as wide as it. `ragged` ones may end early."""
        source, names = self.source, self.header.cells
        width = max(at + 1 for at, name in enumerate(names) if name)
        padded = cache(self._may_be_padded)
        for line, cells in self.below_header():
            long = len(cells) > len(names) and (any(cells[len(names) :]) or not padded())
            if long or (len(cells) < width and not (ragged and self._is_whole(line))):
                cause = f"this row has {len(cells)} cells, but the header has {len(names)}"
                raise source.error(line, cause)
            yield Row(line, cells + [""] * (len(names) - len(cells)))

    def below_header(self) -> Iterator[Row]:
        return (row for row in rows_of(self.source, self.separator) if row.line > self.header.line)

    def _may_be_padded(self) -> bool:
        """Unless all rows have it, a blank cell too many may come from a decimal comma."""
        return self.separator != "," or len({len(row.cells) for row in self.below_header()}) == 1

    def _is_whole(self, line: int) -> bool:
        """Editors trim blank cells at the end of a row, but a short last line may be cut off."""
        return self.source.text.endswith("\n") or line < self.source.last_line


def rows_of(source: Source, separator: str) -> Iterator[Row]:
    """Yield the rows that are neither blank nor comments, trimmed."""
    reader = csv.reader(source.raw_lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line or (cells and "\n" in cells[-1]):
                _refuse_open_quote(source, line, cells, separator)
            cells = _trimmed(cells)
            if any(cells[1:]) or (any(cells) and not cells[0].startswith("#")):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(line, f"not valid CSV: {error}") from None


def find_sheet(source: Source, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """Return the table whose header comes first, below any title."""
    found = [
        Sheet(source, separator, row)
        for separator in SEPARATORS
        for row in top_rows(source, separator)
        if is_header(row.cells)
    ]
    first = min(found, key=lambda sheet: sheet.header.line, default=None)
    return first and _with_second_tier(first)


def clean(cell: str) -> str:
    cell = cell if cell.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return cell.strip()


def loosely(name: str) -> str:
    """Return what is left of a name without its case, its spacing and any final full stop."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def as_text(rows: Iterable[Iterable[object]]) -> str:
    """Return `rows` as CSV, each on one line."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(as_cell, row) for row in rows)
    return text.getvalue()


def as_cell(value: object) -> str:
    """Write a value as a person would type it. What is missing is blank."""
    if value is None or (not isinstance(value, str) and str(value) in ("nan", "NaT", "<NA>")):
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return clean(re.sub(r"[\r\n\0]+", " ", str(value)))


def top_rows(source: Source, separator: str) -> Iterator[Row]:
    """Yield the rows among which a header may be."""
    try:
        top = Source(source.file, source.text[: 2**16])
        yield from islice(rows_of(top, separator), MOST_TITLE_ROWS)
    except ValueError:  # the separator may be the wrong one, and if not, the reader will say so
        return


def _with_second_tier(sheet: Sheet) -> Sheet:
    """Where some headers are merged with the cells below, the lower row names the columns."""
    line = sheet.header.line + 1
    if any((line, at) in sheet.source.merged for at in range(len(sheet.header.cells))):
        below = next(sheet.below_header(), None)
        if below and below.line == line:
            pairs = zip_longest(below.cells, sheet.header.cells, fillvalue="")
            return sheet._replace(header=Row(line, [lower or upper for lower, upper in pairs]))
    return sheet


def _trimmed(cells: list[str]) -> list[str]:
    """Most rows of a large matrix need no cleaning, which is quick to see."""
    text = "".join(cells)
    if text.isascii() and text.isprintable() and " " not in text:
        return cells if text else []
    return [clean(cell) for cell in cells]


def _refuse_open_quote(source: Source, line: int, cells: list[str], separator: str) -> None:
    """A note may span lines, but a stray quote would swallow whole rows."""
    for cell in cells:
        _, *later = cell.split("\n")
        if any(text.count(separator) >= max(2, len(cells) - 1) for text in later) or (
            later and source.has_unpaired_quote
        ):
            raise source.error(line, "a quotation mark on this line is not closed")
