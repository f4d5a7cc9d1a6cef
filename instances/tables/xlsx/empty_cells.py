"""Remove the cells that hold only formatting from an xlsx workbook, before openpyxl reads it.

Formatting whole columns can leave a million rows of such cells, and openpyxl makes an object of
each. Patterns over the sheet's XML drop them far faster. Markup that the patterns do not match
stays, and is read as usual.
"""

import io
import re
import shutil
from collections.abc import Iterator
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

CHUNK_BYTES = 2**20

_WORKSHEET = re.compile(rb"<(\w+:|)worksheet\b")
"""The group is the namespace prefix, which some programs put before every tag."""


def without_empty_cells(workbook: ZipFile) -> io.BytesIO:
    """Return a copy of `workbook` in which every value keeps its row and column."""
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(workbook.namelist()):
            with workbook.open(name) as old, copy.open(name, "w") as new:
                head = old.read(CHUNK_BYTES)
                if match := _WORKSHEET.search(head[:1000]):
                    new.writelines(_trimmed(head, old, match[1]))
                else:
                    new.write(head)
                    shutil.copyfileobj(old, new)
    return file


def _trimmed(head: bytes, rest: IO[bytes], prefix: bytes) -> Iterator[bytes]:
    """Yield a sheet's XML without empty rows, and without the empty cells that end a row.

    A row or cell need not state its position, and then follows the one before it. So only rows
    that state their number are removed, and an empty cell stays if a filled one follows it.
    """
    row, row_end = b"<%brow " % prefix, b"</%brow>" % prefix
    cell = rb"(?:<%bc\b[^<>]*+(?:(?<=/)>|></%bc>)\s*+)" % (prefix, prefix)
    empty_row = re.compile(
        rb'%b(?=[^<>]*?\br=")[^<>]*+(?:(?<=/)>|>\s*+%b*+%b)' % (row, cell, row_end)
    )
    empty_cells = re.compile(rb"%b++(?=%b)|(%b++)" % (cell, row_end, cell))
    content = re.compile(rb"<%b(?:v|is|f)\b" % prefix)

    # Without a stated size, openpyxl scans the whole sheet for one. The reader ignores its value.
    data = b"<%bsheetData" % prefix
    head = head.replace(data, b'<%bdimension ref="A1"/>%b' % (prefix, data), 1)
    for chunk in _chunks(head, rest, row):
        first, last = chunk.find(row + b'r="'), chunk.rfind(row + b'r="')
        if first < last and not content.search(chunk, first, last):  # far quicker than row by row
            chunk = chunk[:first] + chunk[last:]
        if b"/>" in chunk or b'"></' in chunk:  # some element is empty
            chunk = empty_cells.sub(rb"\1", empty_row.sub(b"", chunk))
        yield chunk


def _chunks(head: bytes, rest: IO[bytes], mark: bytes) -> Iterator[bytes]:
    """Yield all bytes in pieces, which end just before a `mark` where there is one."""
    while more := rest.read(CHUNK_BYTES):
        end = at if (at := head.rfind(mark)) > 0 else len(head)
        yield head[:end]
        head = head[end:] + more
    yield head
