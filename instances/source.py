"""A file's text, and errors that point into it. Every reader goes through here."""

import codecs
import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..core.errors import InputError, Place, brief

FORMATS = ".sop, .msop, .cops, Chao's TOP, TOPTW and JSON"
MAX_BYTES = 2**31
MAX_NODES = 30_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


class Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class Source:
    file: str
    text: str
    undecoded_line: int | None = None
    """The first line that was not Unicode, and was read as Windows-1252."""

    @classmethod
    def load(cls, path: Path) -> "Source":
        file = str(path)
        try:
            if path.stat().st_size > MAX_BYTES:
                raise InputError(f"the file is larger than {MAX_BYTES >> 30} GiB", file=file)
            data = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=file) from None
        undecoded_line = None
        try:
            text = data.decode(_encoding(data))
        except UnicodeDecodeError as error:
            undecoded_line = len((error.object[: error.start] + b".").splitlines())
            text = data.decode("cp1252", errors="replace")
        text = text.lstrip("\ufeff").rstrip("\x1a")
        source = cls(file, re.sub(r"\r*\n|\r", "\n", text), undecoded_line)
        if "\0" in source.text:
            raise source.error(source.line_at(source.text.index("\0")), "this is not a text file")
        if not source.text.strip():
            raise source.error(1, "the file is empty")
        return source

    @property
    def stem(self) -> str:
        return Path(self.file).stem

    @property
    def last_line(self) -> int:
        return self.line_at(len(self.text.rstrip()))

    def lines(self) -> Iterator[Line]:
        """Yield the lines that are not blank, trimmed."""
        for number, text in enumerate(self.text.split("\n"), 1):
            if text := text.strip():
                yield Line(number, text)

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(cause, file=self.file, line=line)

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


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if data[0:3:2] == b"\0\0" else "utf-8"
