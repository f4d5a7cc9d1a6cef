"""TOML whose errors name a line."""

import re
import tomllib
from typing import Any

from ...instances.source import Source

MOST_LEVELS = 16
"""How deeply brackets may nest, and how many dots a key may have."""
MOST_DIGITS = 400
"""No finite floating-point number has so many digits before its point."""

_TOKEN = re.compile(
    r"""
      "{3} (?: \\. | [^\\] )*? (?: "{3,5} | \\?\Z ) | '{3} .*? (?: '{3,5} | \Z )
    | " (?: \\. | [^"\\\n] )* "? | ' [^'\n]* '? | \# [^\n]*
    | (?P<number> (?<!\.) \d\w* ) | \w+
    | (?P<opening> [\[{] ) | (?P<closing> [\]}] ) | (?P<dot> \. ) | (?P<separator> [=,\n] )
    """,
    re.VERBOSE | re.DOTALL,
)
"""Strings and comments come first, so that what they hold does not count."""


def parse_toml(source: Source) -> dict[str, Any]:
    """Return the data in `source`, or raise an `InputError` with the line and the cause."""
    _refuse_extremes(source)
    try:
        return tomllib.loads(source.text)
    except tomllib.TOMLDecodeError as error:
        cause, _, where = str(error).partition(" (at ")
        line = int(match[1]) if (match := re.match(r"line (\d+)", where)) else source.last_line
        raise source.error(line, f"not valid TOML: {cause}") from None


def _refuse_extremes(source: Source) -> None:
    """Find what would overflow the parser's stack, stall it, or be too long for `int`."""
    depth = dots = 0
    for token in _TOKEN.finditer(source.text):
        kind = token.lastgroup
        depth += (kind == "opening") - (kind == "closing")
        dots = 0 if kind == "separator" else dots + (kind == "dot")
        if max(depth, dots) > MOST_LEVELS:
            cause = f"the TOML nests more than {MOST_LEVELS} levels deep"
        elif kind == "number" and len(token[0]) > MOST_DIGITS:
            cause = f"a number of {len(token[0]):,} digits is too long"
        else:
            continue
        raise source.error(source.line_at(token.start()), cause)
