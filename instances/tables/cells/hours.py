"""Opening hours: ``9:00-17:00``, ``2-5 pm``, ``9-12, 15-18``, ``24h`` and ``closed``."""

import re
import unicodedata
from typing import NamedTuple

from ....core.errors import InputError, brief
from .words import filled

HOUR, NOON, DAY = 60, 720, 1440

Range = tuple[str, str]
"""The words for an opening and a closing. Either may be blank."""
ALWAYS: tuple[Range, ...] = (("", ""),)

_CLOCK = re.compile(
    r"(\d{1,3})(?: ?([:h.]) ?([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.? ?m?\.?|(h|hrs?|uhr))?", re.A
)
_BARE = re.compile(r"(\d{1,2})(?:[.,]([0-5]\d?))?|(\d{1,2})([0-5]\d)", re.A)
_SERIAL = re.compile(r"(?:1899-12-3[01]|1900-01-0(\d))[ t](\d\d)(:\d\d:\d\d)", re.A)
"""How Excel's 24:00 comes out of other programs: as a time on its first day."""
_NAMED = {"noon": "12 pm", "12 noon": "12 pm", "midday": "12 pm", "midnight": "12 am"}
_ALWAYS = re.compile(
    r"(open )?(24 ?(h|hrs?|hours?|std\.?|stunden|horas)|24 ?h? ?[/x] ?(7|24)|all[ -]day|always"
    r"|any ?time|non-?stop)( open| a day)?|open"
)
_CLOSED = re.compile(
    r"(temporarily |permanently )?(closed|shut|off)( today| all day)?|geschlossen|ruhetag|fermée?"
    r"|ferme|cerrad[oa]|chius[oa]|fechad[oa]|gesloten|zamknięte|закрыто"
)
_DASH = re.compile(r"[-\u2010-\u2015\u2212~\u301c]+|\b(?:to|till|until|bis|à)\b")
_LEAD = re.compile(r"^(?:(?:open|daily|from|von|ab|de)\b:? ?)+| daily$")
_BETWEEN = re.compile(r"[,;/&+|]|\b(?:and|und|et|y)\b|(?<=[\dmh]) (?=\d+[^\s-]* ?(?:[ap]m ?)?-)")
_DAYS = re.compile(r"\b(mo|tu|we|th|fr|sa|su|di|mi(?!d)|do|so)[a-z]*\b")


class Time(NamedTuple):
    minutes: float
    """Since midnight."""
    is_certain: bool
    """Whether its half of the day is plain, from am or pm, or from an hour of 0 or above 12."""
    is_padded: bool = False
    has_half: bool = False
    """Whether it says am or pm."""


def ranges(cell: str) -> tuple[Range, ...]:
    """Split opening hours into words. A place that is closed has no range."""
    text = tidied(cell)
    if not filled(text) or _ALWAYS.fullmatch(text):
        return ALWAYS
    if _CLOSED.fullmatch(text):
        return ()
    is_open_ended = text.startswith(("from", "ab ")) and not _DASH.search(text)
    text = re.sub(r" ?- ?", " - ", _DASH.sub("-", _LEAD.sub("", text))) + "-" * is_open_ended
    parts = [text] if text.count("-") == 1 else filter(str.strip, _BETWEEN.split(text))
    pairs = [[word.strip() for word in part.split("-")] for part in parts]
    if _DAYS.search(text) and any(map(str.isdecimal, text)):
        raise InputError(f"{brief(cell)} names days; keep only the hours of the day of the trip")
    if not pairs or any(len(pair) != 2 for pair in pairs):
        cause = "a window reads like 9:30-12:00, 2-5 pm, 9-12, 14-18, 24h or closed"
        raise InputError(f"{cause}, not {brief(cell)}")
    return tuple((opens, closes) for opens, closes in pairs)


def ranges_between(opens: str, closes: str) -> tuple[Range, ...]:
    """Read the two cells of one window. Either may also say all, as a merged cell does."""
    first, last = filled(tidied(opens)), filled(tidied(closes))
    if _CLOSED.fullmatch(first) or _CLOSED.fullmatch(last):
        if clock(first) or clock(last):
            raise InputError(f"{brief(opens)} and {brief(closes)} contradict each other")
        return ()
    if _ALWAYS.fullmatch(first) or (not last and _DASH.search(first[1:]) and not clock(first)):
        return ranges(first)
    return ((first, "" if _ALWAYS.fullmatch(last) and not clock(last) else last),)


def speaks_of_hours(cell: str) -> bool:
    """Whether a cell holds a clock time, or a range of them."""
    text = tidied(cell)
    try:
        words = [text] if clock(text) else [word for pair in ranges(text) for word in pair]
    except InputError:
        return bool(re.search(r"\d:[0-5]\d ?(am|pm)? ?[-\u2013] ?\d+:[0-5]\d", text))
    return any(clock(word) and word[-1] not in "ap" for word in words)


def tidied(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell[:200]).lower().split())


def clock(word: str) -> Time | None:
    """Read what can only be a time of day: ``9:30``, ``9h``, ``09:30:15``, ``2 pm``, ``noon``."""
    if serial := _SERIAL.fullmatch(word):
        word = f"{24 * int(serial[1] or 0) + int(serial[2]):02}{serial[3]}"
    if not (match := _CLOCK.fullmatch(_NAMED.get(word, word))):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.group(1, 3, 4))
    if half := match[5]:
        after_noon = NOON * (half == "p")
        time = HOUR * (hours % 12) + after_noon + minutes + seconds / 60
        return Time(time, True, has_half=True) if 1 <= hours <= 12 else None
    if match[2] in (":", "h") or match[6]:
        return _time(match[1], minutes + seconds / 60)
    return None


def bare_clock(word: str) -> Time | None:
    """Read ``9``, ``9.30``, ``0930`` or ``930`` as a time of day, where one is expected."""
    if not (match := _BARE.fullmatch(word)) or int(hours := match[1] or match[3]) > 24:
        return None
    return _time(hours, int((match[2] or match[4] or "").ljust(2, "0")))


def span(opens: Time, closes: Time, *, on_24_hours: bool) -> tuple[float, float]:
    """Return the minutes of a range. One that passes midnight closes on the next day.

    A table is `on_24_hours` if it writes the afternoon as 13:00, so that its 02:00 is at night.
    """
    start, end = opens.minutes, closes.minutes
    if closes.has_half and not opens.is_certain and not opens.is_padded:
        same_half = start % NOON + end - end % NOON
        start = same_half if same_half < end else (same_half + NOON) % DAY
        return start, end + DAY * (end < start)
    if opens.has_half and not closes.is_certain:
        return start, start + ((end - start) % NOON or NOON)
    if end >= start:
        return start, end
    is_night = closes.is_certain or start >= NOON + HOUR
    is_night = is_night or (on_24_hours and closes.is_padded and end <= 4 * HOUR)
    if (is_night and end <= 6 * HOUR) or (end < NOON and (closes.has_half or start >= 17 * HOUR)):
        return start, end + DAY
    cure = f"write {shown(end + DAY)} for the next day"
    if start < end + NOON < DAY:
        cure += f", or {shown(end + NOON)} for the afternoon"
    raise InputError(f"closes before it opens; {cure}")


def shown(minutes: float) -> str:
    hours, rest = divmod(round(minutes), HOUR)
    return f"{hours}:{rest:02}"


def _time(hours: str, minutes: float) -> Time:
    return Time(HOUR * int(hours) + minutes, not 1 <= int(hours) <= 12, hours.startswith("0"))
