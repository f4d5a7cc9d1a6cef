"""JSON whose errors name a line. The standard parser keeps no positions, so they are sought."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ..core.errors import InputError, Place, brief, unknown
from .source import Source

_FILLER = re.compile(r"[\s,:]*")
_TOO_MUCH = re.compile(r'(?<!\d)\d{4000}|(?:[\[{]\s*(?:"[^"]*"\s*:\s*)?){50}')
"""Where a number of thousands of digits, or deep nesting, begins."""


class _Object(dict[str, Any]):
    """A JSON object that remembers the keys that it was given twice."""

    __slots__ = ("repeated",)

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        counts = Counter(key for key, _ in pairs) if len(self) < len(pairs) else {}
        self.repeated = [key for key, count in counts.items() if count > 1]


@contextmanager
def parsed(source: Source) -> Iterator[Any]:
    """Yield the data in `source`. An `InputError` raised meanwhile gets the line of its place."""
    if source.undecoded_line is not None:
        raise source.error(source.undecoded_line, "this line is not UTF-8; save the file as UTF-8")
    try:
        data = json.loads(source.text, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        if not source.text[error.pos :].strip():
            raise source.error(source.last_line, "the file ends before its JSON does") from None
        cause = f"invalid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        raise source.error(error.lineno, cause) from None
    except (RecursionError, ValueError):
        culprit = _TOO_MUCH.search(source.text)
        cause = "the JSON nests too deeply, or holds too long a number"
        raise source.error(source.line_at(culprit.start()) if culprit else 1, cause) from None
    with source.locating(lambda place: source.line_at(_offset(source.text, place))):
        yield data


def as_object(
    value: Any,
    what: str,
    place: Place,
    required: Iterable[str],
    optional: Iterable[str] | None = None,
) -> dict[str, Any]:
    """Return `value` as an object with the `required` keys; only `optional` ones too, if given."""
    if not isinstance(value, _Object):
        raise InputError(f"{what} must be a JSON object, not {brief(value)}", place=place)
    if value.repeated:
        key = value.repeated[0]
        raise InputError(f"{what} has the key {brief(key)} twice", place=(*place, key))
    valid = list(value) if optional is None else [*required, *optional]
    for key in value:
        if key not in valid:
            raise InputError(unknown("key", key, valid), place=(*place, key))
    for key in required:
        if key not in value:
            raise InputError(f"{what} lacks the key {key!r}", place=place)
    return value


def check_format(data: dict[str, Any], known: str, place: Place = ()) -> None:
    """Refuse data that says it is of another kind or version than `known`."""
    if data.get("format", known) != known:
        cause = f"the format is {brief(data['format'])}, but {known!r} is needed here"
        raise InputError(cause, place=(*place, "format"))


def _offset(text: str, place: Place) -> int:
    """Return where the value at `place` begins in valid JSON, or else the value around it."""
    offset = _skip(text, 0)
    for step in place:
        found = next((at for key, at in _children(text, offset) if key == step), None)
        if found is None:
            break
        offset = found
    return offset


def _children(text: str, offset: int) -> Iterator[tuple[str | int, int]]:
    if text[offset] not in "[{":
        return
    decode, keyed = json.JSONDecoder().raw_decode, text[offset] == "{"
    offset, count = _skip(text, offset + 1), 0
    while text[offset] not in "]}":
        key: str | int = count
        if keyed:
            key, offset = decode(text, offset)
            offset = _skip(text, offset)
        yield key, offset
        offset, count = _skip(text, decode(text, offset)[1]), count + 1


def _skip(text: str, offset: int) -> int:
    match = _FILLER.match(text, offset)
    return match.end() if match else offset
