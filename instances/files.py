"""Reading any problem file, whatever its extension, and writing JSON."""

import os
import re
import secrets
from collections.abc import Callable
from pathlib import Path

from ..core import InputError, Problem
from ..core.errors import brief
from . import chao, native, sop
from .source import Source

_EXAMPLES = Path(__file__).with_name("examples")


def example_names() -> list[str]:
    """Return the names of the bundled examples, which `read` takes in place of a path."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.json"))


def read(file: str | os.PathLike[str]) -> Problem:
    """Read a ``.sop``, ``.msop``, Chao or JSON file, or a bundled example by its name.

    The content decides the format. Bad input raises `InputError` with file, line and cause.
    """
    path = Path(file)
    if str(file) in example_names() and not path.is_file():
        return read_example(str(file))
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        cause = f"no such file, and no such bundled example ({', '.join(example_names())})"
        raise InputError(cause, file=str(file))
    source = Source.load(path)
    try:
        return _parser(source)(source)
    except MemoryError:
        raise source.error(None, "there is not enough memory for its travel matrix") from None


def read_example(name: str) -> Problem:
    return native.parse(Source.load(_EXAMPLES / f"{name}.json"))


def write(problem: Problem, file: str | os.PathLike[str]) -> None:
    """Write `problem` as JSON. An existing file is replaced only once the new one is whole."""
    path = Path(file).resolve()
    draft = path.with_name(f".orienteer-{secrets.token_hex(4)}.tmp")
    try:
        draft.write_text(native.dumps(problem), encoding="utf-8", errors="backslashreplace")
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(file)) from None
    finally:
        if draft.exists():
            draft.unlink()


def _parser(source: Source) -> Callable[[Source], Problem]:
    lines = (line for line in source.lines() if not line.text.startswith("#"))
    line, text = next(lines, (1, ""))
    if text.startswith(("{", "[")):
        return native.parse
    if chao.HEADER.fullmatch(text):
        return chao.parse
    if re.search(r"^[ \t]*(NAME|DIMENSION|TMAX)\b", source.text, re.IGNORECASE | re.MULTILINE):
        return sop.parse
    raise source.error(line, f"no .sop, .msop, Chao or JSON problem begins with {brief(text)}")
