"""Numbers and clock times as people type them. What could mean two things is refused."""

import re
from collections.abc import Iterable

from ...core.errors import brief
from ..source import Source

BLANKS = frozenset({"", "-", "\u2013", "\u2014", "n/a", "na", "none", "null"})
"""What stands in an optional cell that has no value."""

_CLOCK = re.compile(r"(\d{1,3})(?:[:h]([0-5]\d)(?::([0-5]\d))?)?\s*(?:([ap])\.?m\.?)?", re.I | re.A)
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.A)
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?", re.A)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}([.,'\u2019 \xa0\u202f])\d{3}(?:\1\d{3})*(?:([.,])\d+)?", re.A
)


def clock(word: str) -> float | None:
    """Return the minutes of ``9:30``, ``9h30``, ``09:30:15`` or ``2 pm``, or else None."""
    match = _CLOCK.fullmatch(word)
    if not match or not (match[2] or match[4]) or (match[4] and not 1 <= int(match[1]) <= 12):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.group(1, 2, 3))
    if match[4]:
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    return 60 * hours + minutes + seconds / 60


class Numbers:
    """Reads the numeric cells of one table. Together they tell whether 1,234 is a decimal."""

    def __init__(self, source: Source, separator: str, cells: Iterable[str]) -> None:
        marks = {m[1] for c in cells if (m := _DECIMAL.fullmatch(c)) and not _DOUBTFUL.fullmatch(c)}
        self._source = source
        self._marks = marks or ({"."} if separator != ";" else set())

    def number(self, line: int, word: str, what: str, *, small: bool = False) -> float:
        """A `small` number, such as a latitude, has no thousands."""
        if not word:
            raise self._source.error(line, f"{what} is missing")
        plain = word.replace("\u2212", "-")
        if match := _DOUBTFUL.fullmatch(plain):
            if not small and self._marks != {match[1]}:
                cause = f"{what} {brief(word)} could be thousands or decimals; "
                raise self._source.error(
                    line, cause + "drop the separator, or add a 0 to the decimals"
                )
        elif (match := _GROUPED.fullmatch(plain)) and match[1] != match[2]:
            plain = plain.replace(match[1], "")
        if _DECIMAL.fullmatch(plain):
            plain = plain.replace(",", ".")
        return self._source.number(line, plain, what)

    def duration(self, line: int, word: str, what: str) -> float:
        """Return a number as it is, and hours and minutes such as 1:30 in minutes."""
        minutes = clock(word) if ":" in word or "h" in word else None
        return self.number(line, word, what) if minutes is None else minutes
