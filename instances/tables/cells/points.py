"""Latitudes and longitudes, alone or both in one cell."""

import re

_ANGLE = re.compile(
    r"([NSEW]?) ?([+\u2212-]?\d{1,3}(?:[.,]\d+)?) ?[°º]? ?"
    r"(?:(\d\d?(?:[.,]\d+)?) ?['\u2032\u2019] ?(?:(\d\d?(?:[.,]\d+)?) ?(?:[\"\u2033\u201d]|''))?)?"
    r" ?([NSEW]?)",
    re.A,
)
_WRAPPED = re.compile(r"(point ?\(|geo:|[(\[])?(.*?)[)\]]?", re.I)
_SEPARATORS = (r"[;/|]", r", ", r",", r"(?<=[NSEW]) ", r" ")
_NUMBER = re.compile(r"[+\u2212-]?\d+(?:[.,]\d+)?", re.A)


def degrees(word: str) -> float | None:
    """Read an angle such as ``41.9``, ``41.9° N`` or ``41°54'10"N``, or return None."""
    if not (match := _ANGLE.fullmatch(word)) or (match[1] and match[5]):
        return None
    whole, minutes, seconds = (_number(part or "0") for part in match.group(2, 3, 4))
    is_negative, side = match[2][0] in "-\u2212", match[1] or match[5]
    if max(minutes, seconds) >= 60 or (is_negative and side):
        return None
    size = abs(whole) + minutes / 60 + seconds / 3600
    return -size if is_negative or side in ("S", "W") else size


def pair(cell: str) -> tuple[float, float, str] | None:
    """Return the two numbers of a cell, and ``lat-lon`` or ``lon-lat`` if it shows their order."""
    if len(cell) > 100 or not (match := _WRAPPED.fullmatch(" ".join(cell.split()))):
        return None
    for separator in _SEPARATORS:
        words = [word.strip() for word in re.split(separator, match[2])]
        numbers = [_number(word) if _NUMBER.fullmatch(word) else degrees(word) for word in words]
        if len(numbers) == 2 and numbers[0] is not None and numbers[1] is not None:
            is_lon_first = re.search("[EW]", words[0]) or (match[1] or "").lower().startswith("p")
            order = "lon-lat" if is_lon_first else "lat-lon" * bool(re.search("[NS]", words[0]))
            return numbers[0], numbers[1], order
    return None


def _number(word: str) -> float:
    return float(word.replace(",", ".").replace("\u2212", "-"))
