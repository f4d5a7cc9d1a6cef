"""The sheets of an xlsx workbook, each as text whose lines are its rows."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from ..core import InputError
from .given import Given
from .sheets import as_text
from .source import Source

MAX_UNPACKED = 2**29
MAX_CELLS = 2**25


def load_sources(path: Path, given: Given) -> list[Source]:
    """Return the text of a file, or of each visible sheet that is not empty."""
    if not _begins_with(path, b"PK\x03\x04"):
        if _begins_with(path, b"\xd0\xcf\x11\xe0"):
            cause = "this is an old or a locked Excel workbook; save it as plain xlsx or as CSV"
            raise InputError(cause, file=str(path))
        return [Source.load(path, given)]
    try:
        sheets = {title: text for title, text in _sheets(path) if text.strip(',"\n')}
    except InputError:
        raise
    except Exception:  # a damaged workbook makes openpyxl raise almost anything
        raise InputError("this is no xlsx workbook, or a damaged one", file=str(path)) from None
    if not sheets:
        raise InputError("the workbook is empty", file=str(path))
    return [
        Source(f"{path}, sheet {title!r}" if len(sheets) > 1 else str(path), text, path.stem, given)
        for title, text in sheets.items()
    ]


def _begins_with(path: Path, mark: bytes) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return file.read(len(mark)) == mark
    except OSError:
        return False


def _sheets(path: Path) -> Iterator[tuple[str, str]]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            cause = f"the workbook unpacks to more than {MAX_UNPACKED >> 20} MiB; save it as CSV"
            raise InputError(cause, file=str(path))
    with (
        warnings.catch_warnings(action="ignore"),
        path.open("rb") as file,
        closing(load_workbook(file, read_only=True, data_only=True)) as values,
        closing(load_workbook(file, read_only=True)) as formulas,
    ):
        for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
            if sheet.sheet_state == "visible":
                yield sheet.title, as_text(_rows(path, sheet, twin))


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
