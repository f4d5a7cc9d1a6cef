"""A file's text, and errors that point into it. Every reader goes through here."""

import codecs
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..core.errors import InputError, Place, brief
from . import notes
from .read_options import ReadOptions

FORMATS = (
    ".sop, .msop, .cops, .oplib, OP, TOP, TOPTW, Solomon, VRPLIB, JSON, and places in CSV or xlsx"
)
MAX_BYTES = 2**31
MAX_NODES = 30_000
TOO_MANY_NODES = f"a problem has 1 to {MAX_NODES:,} nodes, and this row is one too many"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GARBLED = re.compile(
    r"\ufffd|[\xc0-\xff]{4}|\xc3[\x80-\xbf]|\w[\xb3\xb9\xbe\xbf\u201a\u201e\u02c6\u0192][a-z]|[a-z]\u017d"
)
_LINE = re.compile(r".*\n|.+")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)


class Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class Source:
    file: str
    text: str
    name: str = ""
    """What the problem in it is called."""
    given: ReadOptions = ReadOptions()  # noqa: RUF009 (it is immutable)
    undecoded_line: int | None = None
    """The first line that was not Unicode, and was read as Windows-1252."""
    title: str = ""
    """That of a workbook's sheet."""
    merged: frozenset[tuple[int, int]] = frozenset()
    """The line and column of each cell that is merged with the one above, and repeats it."""

    @classmethod
    def load(cls, path: Path, given: ReadOptions = given) -> "Source":
        file = str(path)
        try:
            if path.stat().st_size > MAX_BYTES:
                raise InputError(f"the file is larger than {MAX_BYTES >> 30} GiB", file=file)
            data = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=file) from None
        undecoded_line = None
        try:
            text = data.decode(given.encoding or _encoding(data))
        except UnicodeDecodeError as error:
            undecoded_line = len((error.object[: error.start] + b".").splitlines())
            if given.encoding:
                cause = f"this line is not {given.encoding}"
                raise InputError(cause, file=file, line=undecoded_line) from None
            text = data.decode("cp1252", errors="replace")
        text = text.lstrip("\ufeff").rstrip("\x1a")
        source = cls(file, _with_unix_line_ends(text), path.stem, given, undecoded_line)
        if "\0" in source.text:
            raise source.error(source.line_at(source.text.index("\0")), "this is not a text file")
        if not source.text.strip():
            raise source.error(1, "the file is empty")
        return source

    def refuse_garbled(self) -> None:
        """Refuse words that Windows-1252 cannot have meant, where they could be ids."""
        if self.undecoded_line is not None and (match := _GARBLED.search(self.text)):
            cause = "this is neither Unicode nor Windows-1252; save the file as UTF-8, "
            raise self.error(self.line_at(match.start()), cause + "or give --encoding")

    @cached_property
    def last_line(self) -> int:
        return self.line_at(len(self.text.rstrip()))

    @cached_property
    def has_unpaired_quote(self) -> bool:
        return self.text.count('"') % 2 == 1

    def raw_lines(self) -> Iterator[str]:
        """Yield every line with its line end, without making a copy of the whole text."""
        return (match[0] for match in _LINE.finditer(self.text))

    def lines(self) -> Iterator[Line]:
        """Yield the lines that are not blank, trimmed."""
        for number, text in enumerate(self.raw_lines(), 1):
            if text := text.strip():
                yield Line(number, text)

    def node_lines(self, lines: Iterable[Line]) -> list[Line]:
        """Return `lines`, which hold one node each. Reading stops at the first one too many."""
        rows = list(islice(lines, MAX_NODES + 1))
        if len(rows) > MAX_NODES:
            raise self.error(rows[-1].number, TOO_MANY_NODES)
        return rows

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(cause, file=self.file, line=line)

    def tell(self, note: str) -> None:
        notes.tell(f"{self.file}: {note}")

    def warn(self, note: str) -> None:
        notes.warn(f"{self.file}: {note}")

    def number(self, line: int, word: str, what: str) -> float:
        if not _NUMBER.fullmatch(word) or not math.isfinite(float(word)):
            hint = "; write decimals with a point" if re.fullmatch(r"[\d.+-]+,\d+", word) else ""
            raise self.error(line, f"{what} must be a finite number, not {brief(word)}{hint}")
        return float(word)

    def integer(self, line: int, word: str, what: str) -> int:
        number = self.number(line, word, what)
        if not number.is_integer() or abs(number) >= 2**53:
            raise self.error(line, f"{what} must be a whole number, not {brief(word)}")
        return int(number)

    def node_count(self, line: int, word: str, what: str) -> int:
        with self.locating(lambda place: line):
            return check_node_count(self.integer(line, word, what))

    @contextmanager
    def locating(self, line_of: Callable[[Place], int | None]) -> Iterator[None]:
        """Give this file, and the line of their place, to errors that validation raises."""
        try:
            yield
        except InputError as error:
            if error.file is not None:
                raise
            raise self.error(line_of(error.place), error.cause) from None


def check_node_count(count: int) -> int:
    """Refuse an impossible count before anything is allocated for it."""
    if not 1 <= count <= MAX_NODES:
        raise InputError(f"a problem has 1 to {MAX_NODES:,} nodes, not {count:,}", place=("nodes",))
    return count


def nearest_line(lines: Mapping[Place, int], place: Place) -> int | None:
    """Return the line of `place`, or else of the closest place around it."""
    return next((lines[place[:n]] for n in range(len(place), -1, -1) if place[:n] in lines), None)


def _with_unix_line_ends(text: str) -> str:
    if "\r\r\n" in text:  # Windows line ends that were converted twice
        text = re.sub(r"(?<!\r)\r++\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if data[0:3:2] == b"\0\0" else "utf-8"
