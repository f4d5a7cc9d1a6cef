"""The sheets of an xlsx workbook, each as text whose lines are its rows."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from ....core import InputError
from ...read_options import ReadOptions
from ...source import MAX_NODES, Source
from ..places import refuse_too_many
from ..roles import find_places
from ..sheets import MOST_TITLE_ROWS, as_text
from .empty_cells import without_empty_cells
from .merged import Merges

MAX_UNPACKED = 2**29
MAX_CELLS = 2**25


def load_sources(path: Path, given: ReadOptions) -> list[Source]:
    """Return the text of a file, or of each visible sheet that is not empty."""
    if not _begins_with(path, b"PK\x03\x04"):
        if _begins_with(path, b"\xd0\xcf\x11\xe0"):
            cause = "this is an old or a locked Excel workbook; save it as plain xlsx or as CSV"
            raise InputError(cause, file=str(path))
        return [Source.load(path, given)]
    try:
        sheets = [sheet for sheet in _sheets(path, given) if sheet.text.strip(',"\n')]
    except InputError:
        raise
    except Exception:  # a damaged workbook makes openpyxl raise almost anything
        raise InputError("this is no xlsx workbook, or a damaged one", file=str(path)) from None
    if not sheets:
        raise InputError("the workbook is empty", file=str(path))
    return sheets if len(sheets) > 1 else [replace(sheets[0], file=str(path))]


def _begins_with(path: Path, mark: bytes) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return file.read(len(mark)) == mark
    except OSError:
        return False


def _sheets(path: Path, given: ReadOptions) -> Iterator[Source]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            cause = f"the workbook unpacks to more than {MAX_UNPACKED >> 20} MiB; save it as CSV"
            raise InputError(cause, file=str(path))
        file = without_empty_cells(archive)
    with (
        warnings.catch_warnings(action="ignore"),
        closing(load_workbook(file, read_only=True, data_only=True)) as values,
        closing(load_workbook(file, read_only=True)) as formulas,
    ):
        for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
            if sheet.sheet_state == "visible":
                label = f"{path}, sheet {sheet.title!r}" if len(values.worksheets) > 1 else path
                with cast(Any, sheet)._get_source() as xml:
                    merges = Merges(xml)
                text = _text(merges.filled(_rows(path, sheet, twin)), str(label), given)
                source = Source(str(label), text, path.stem, given)
                yield replace(source, title=sheet.title, merged=frozenset(merges.copies))


def _text(rows: Iterator[list[Any]], file: str, given: ReadOptions) -> str:
    """Reading cells is slow, so a table with too many places is refused before its end."""
    lines: list[str] = []
    filled, check_at = 0, MAX_NODES + MOST_TITLE_ROWS + 1
    for cells in rows:
        lines.append(as_text([cells]) if cells else "\n")
        if (filled := filled + bool(cells)) == check_at:
            check_at *= 2
            if sheet := find_places(Source(file, "".join(lines), given=given)):
                refuse_too_many(sheet)
    return "".join(lines)


def _rows(path: Path, values: Any, formulas: Any) -> Iterator[list[Any]]:
    """A formula that was never calculated stays as its text, so that it cannot pass for a blank."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    count = 0
    for row, twin in zip(values.iter_rows(), formulas.values, strict=True):
        if (count := count + 1 + len(row)) > MAX_CELLS:
            raise InputError(f"a sheet has at most {MAX_CELLS:,} cells", file=str(path))
        cells = [
            formula if cell.value is None and cell.data_type == "n" else cell.value
            for cell, formula in zip(row, twin, strict=True)
        ]
        while cells and cells[-1] is None:
            cells.pop()
        yield cells
