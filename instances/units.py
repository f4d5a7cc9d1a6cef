"""Units of time and distance, and amounts that name their own, such as ``2h`` or ``1.2 km``."""

import re
from typing import Any, NamedTuple


class Minutes(float):
    """An amount whose text had a unit of time."""


class Kilometres(float):
    """An amount whose text had a unit of distance."""


class KilometresPerHour(float):
    """A speed whose text had a unit."""


class Unit(NamedTuple):
    name: str
    is_time: bool
    times: float = 1
    over: float = 1

    def convert(self, amount: Any) -> Any:
        """Return a number or an array of this unit in minutes, or in kilometres."""
        return amount if self.times == self.over else amount * self.times / self.over


SECONDS, MINUTES = Unit("seconds", True, over=60), Unit("minutes", True)
HOURS = Unit("hours", True, times=60)
CLOCK = Unit("clock times", True)
METRES, KILOMETRES = Unit("metres", False, over=1000), Unit("kilometres", False)
MILES, FEET = Unit("miles", False, times=1.609344), Unit("feet", False, times=0.0003048)

_TIME_WORDS = {
    SECONDS: "s sec secs second seconds sek sekunden secondes segundos secondi",
    MINUTES: "m mn min mins minute minutes minuten minutos minuti",
    HOURS: "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur",
}
_DISTANCE_WORDS = {
    METRES: "m metre metres meter meters",
    KILOMETRES: "km kms kilometre kilometres kilometer kilometers",
    MILES: "mi mile miles",
    FEET: "ft feet",
}
TIME_UNITS = {word: unit for unit, words in _TIME_WORDS.items() for word in words.split()}
DISTANCE_UNITS = {word: unit for unit, words in _DISTANCE_WORDS.items() for word in words.split()}

_FILLERS = frozenset({"in", "en", "approx", "ca", "about", "avg", "decimal", "est"})
_CLOCK_FORMAT = re.compile(r"hh?[:.]?mm(:?ss)?|clock|uhr|24 ?h|am/pm")
_COLONS = re.compile(r"(\d{1,3})[:h]([0-5]\d)(?::([0-5]\d))?(?:\s*(?:h|hrs?|hours?))?", re.A)
_PART = re.compile(r"(\d*[.,]?\d+)\s*([a-z]+)\.?[\s,]*", re.A)
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.A)
_HOURS_AND_MINUTES = re.compile(r"\d+[.,](15|30|45)", re.A)
_SPEED = re.compile(r"(\d*\.?\d+)\s*(?:([a-z]+)/([a-z]+)|(kph|kmh|mph))", re.A)


def time_unit(text: str) -> Unit | None:
    """Return the unit that a header's ``h``, ``in hours`` or ``hh:mm`` stands for."""
    return CLOCK if _CLOCK_FORMAT.fullmatch(text.lower()) else TIME_UNITS.get(_bare(text))


def distance_unit(text: str) -> Unit | None:
    return DISTANCE_UNITS.get(_bare(text))


def could_be_hours_and_minutes(number: str) -> bool:
    """Whether a number of hours, such as 1.30, may well mean 1:30."""
    return bool(_HOURS_AND_MINUTES.fullmatch(number))


def minutes_of(text: str) -> Minutes | None:
    """Read ``1:30``, ``1h30``, ``1.5 h``, ``90 min`` or ``1 hour 30 mins``, or return None."""
    text = " ".join(text.lower().split()).removeprefix("pt")
    if len(text) > 60:
        return None
    if match := _COLONS.fullmatch(re.sub(r" ?([:h]) ?(?=\d)", r"\1", text)):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return Minutes(60 * hours + minutes + seconds / 60)
    parts = [(number, TIME_UNITS.get(word)) for number, word in _parts(text)]
    if not parts or len({unit for _, unit in parts} - {None}) < len(parts):
        return None
    if any(unit is HOURS and could_be_hours_and_minutes(number) for number, unit in parts):
        return None
    return Minutes(sum(unit.convert(_number(number)) for number, unit in parts if unit))


def kilometres_of(text: str) -> Kilometres | None:
    """Read ``1.2 km``, ``800 m`` or ``3 miles``, or return None."""
    match _parts(text.lower().strip()[:60]):
        case [(number, word)] if word in DISTANCE_UNITS:
            return Kilometres(DISTANCE_UNITS[word].convert(_number(number)))
    return None


def speed_of(text: str) -> KilometresPerHour | None:
    """Read ``5 km/h``, ``3 mph`` or ``1.4 m/s``, or return None."""
    if not (match := _SPEED.fullmatch(text.lower().strip())):
        return None
    far = DISTANCE_UNITS.get(match[2] or ("mi" if match[4] == "mph" else "km"))
    long = TIME_UNITS.get(match[3] or "h")
    if not (far and long):
        return None
    return KilometresPerHour(far.convert(float(match[1])) * (60 / long.convert(1)))


def _bare(text: str) -> str:
    return " ".join(w for w in re.findall(r"\w+", text.lower()) if w not in _FILLERS)


def _parts(text: str) -> list[tuple[str, str]]:
    """Return each number with its word. There are none if a number could be thousands."""
    parts = _PART.findall(text)
    is_clear = not _PART.sub("", text) and not any(_DOUBTFUL.fullmatch(n) for n, _ in parts)
    return parts if is_clear else []


def _number(text: str) -> float:
    return float(text.replace(",", "."))
