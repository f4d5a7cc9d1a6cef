"""Numbers with decimal commas, groups of thousands, currency signs and units."""

import re
import unicodedata
from collections.abc import Iterable

from ....core.errors import brief
from ...notes import some
from ...read_options import DECIMALS
from ...source import Source
from ...units import HOURS, Unit, could_be_hours_and_minutes, minutes_of

_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.A)
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?", re.A)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}([.,'\u2019 \xa0\u202f\u2009])\d{3}(?:\1\d{3})*(?:([.,])\d+)?", re.A
)
_MONEY = re.compile(r"([^\d+-]{0,5}?)\s*([+-]?\d[\d.,'\u2019\s]*?)(?:[.,]-+)?\s*(\D{0,6})")
_CURRENCY_NAME = re.compile(
    r"eur|euros?|usd|gbp|chf|jpy|cny|inr|cad|aud|brl|pln|czk|sek|nok|dkk|zł|kč|kr\.?|fr\.?", re.I
)


def decimal_mark(word: str) -> str | None:
    """Return the point or comma of a number in which it cannot separate thousands."""
    match = _DECIMAL.fullmatch(word)
    return match[1] if match and not _DOUBTFUL.fullmatch(word) else None


def currency_of(word: str) -> tuple[str, str]:
    """Split ``€ 12`` or ``12 EUR`` into the currency and the number. Most cells have none."""
    if len(word) < 60 and (match := _MONEY.fullmatch(word)) and bool(match[1]) != bool(match[3]):
        sign = match[1] or match[3]
        is_sign = unicodedata.category(sign[-1]) == "Sc" and len(sign) <= 3
        if is_sign or _CURRENCY_NAME.fullmatch(sign):
            return sign, match[2]
    return "", word


class Numbers:
    """Reads the numeric cells of one table. Together they tell whether 1,234 is a decimal."""

    def __init__(self, source: Source, separator: str, cells: Iterable[str]) -> None:
        self._source, self._stated = source, DECIMALS.get(source.given.decimal or "")
        words = dict.fromkeys(cells)
        self._marks = {mark for word in words if (mark := decimal_mark(word))}
        self._doubtful = list(filter(_DOUBTFUL.fullmatch, words))
        self._usual = {"."} if separator != ";" else set()
        self._may_be_decimal = separator == ","

    def number(self, line: int, word: str, what: str, *, small: bool = False) -> float:
        """A `small` number, such as a latitude, has no thousands."""
        return self._read(line, word, what, {".", ","} if small else self._decimal_marks)

    def amounts(self, column: Iterable[str]) -> "Numbers":
        """Return a reader for a column such as that of profits, where thousands are common.

        Beside a plain 980, a 12.000 was not printed with three decimals, whatever other columns
        do. And only where commas separate the cells is a point taken to be decimal by default.
        """
        words = [currency_of(cell)[1] for cell in column]
        own = Numbers(self._source, ",", words)
        has_whole = any(word.isdecimal() and word.strip("0") for word in words)
        if not (has_whole and any(_DOUBTFUL.fullmatch(w) and w.endswith("0") for w in words)):
            own._marks |= self._marks
            own._usual = self._usual if self._may_be_decimal else set()
        else:
            own._usual = set()
        return own

    def money(self, line: int, word: str, what: str) -> float:
        """Money has at most two decimals, so with a currency, 12.000 is twelve thousand."""
        currency, number = currency_of(word)
        if currency and _DOUBTFUL.fullmatch(number) and not self._stated:
            number = re.sub("[.,]", "", number)
        return self.number(line, number, what)

    def duration(self, line: int, word: str, what: str, unit: Unit | None = None) -> float:
        """Return a bare number as it is, and a cell with a unit of its own as `Minutes`."""
        if word[-1:].isalpha() or word[-1:] == "." or ":" in word or "h" in word.lower():
            if (minutes := minutes_of(word)) is not None:
                return minutes
            if not word.removesuffix(".").isdecimal():
                cause = f"{what} must be a finite number, or a time such as 1:30, 2h or 30 min"
                raise self._source.error(line, f"{cause}, not {brief(word)}")
        if unit is HOURS and could_be_hours_and_minutes(word) and not self._stated:
            cause = f"{what} {brief(word)} could be hours and minutes, or decimal hours; "
            raise self._source.error(line, f"{cause}write a colon, or {_flag(word)} for decimals")
        return self.number(line, word, what)

    @property
    def _decimal_marks(self) -> set[str]:
        marks = self._marks or self._usual
        return marks if len(marks) == 1 else set()

    def _read(self, line: int, word: str, what: str, decimal: set[str]) -> float:
        if not word:
            raise self._source.error(line, f"{what} is missing")
        plain = word.replace("\u2212", "-")
        if match := _DOUBTFUL.fullmatch(plain):
            if self._stated and len(decimal) < 2:
                plain = plain if match[1] == self._stated else plain.replace(match[1], "")
            elif match[1] not in decimal:
                alike = [other for other in self._doubtful if other != plain]
                cause = f"{what} {brief(word)} could be thousands or decimals"
                cause += f", as could {some(alike, 4)}" * bool(alike) + f"; give {_flag(word)} "
                other = _flag("," if match[1] == "." else ".")
                raise self._source.error(line, f"{cause}for decimals, or {other} for thousands")
        elif (match := _GROUPED.fullmatch(plain)) and match[1] != match[2]:
            plain = plain.replace(match[1], "")
        if _DECIMAL.fullmatch(plain):
            plain = plain.replace(",", ".")
        return self._source.number(line, plain, what)


def _flag(word: str) -> str:
    return f"--decimal {'comma' if ',' in word else 'point'}"
