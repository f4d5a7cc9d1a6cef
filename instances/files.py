"""Reading any problem file, whatever its extension, and writing JSON."""

import os
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..core import InputError, Problem
from ..core.errors import brief
from . import chao, cops, native, sop, toptw
from .source import FORMATS, Source

_EXAMPLES = Path(__file__).with_name("examples")
_ANY_LINE = re.IGNORECASE | re.MULTILINE


def example_names() -> list[str]:
    """Return the names of the bundled examples, which `read` takes in place of a path."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.json"))


def read(file: str | os.PathLike[str]) -> Problem:
    """Read a ``.sop``, ``.msop``, ``.cops``, Chao, TOPTW or JSON file, or a bundled example.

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
    with replacing(file) as draft:
        draft.write_text(native.dumps(problem), encoding="utf-8", errors="backslashreplace")


@contextmanager
def replacing(file: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `file` if all goes well."""
    path = Path(file).resolve()
    draft = path.with_name(f".orienteer-{secrets.token_hex(4)}.tmp")
    try:
        yield draft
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
    if toptw.HEADER.match(source.text):
        return toptw.parse
    if re.search(
        r"^[ \t]*(GTSP_SUBGROUP_SECTION|SUBGROUPS|START_CLUSTER)\b", source.text, _ANY_LINE
    ):
        return cops.parse
    if re.search(r"^[ \t]*(NAME|DIMENSION|TMAX)\b", source.text, _ANY_LINE):
        return sop.parse
    raise source.error(
        line, f"no problem begins with {brief(text)}; the formats read are {FORMATS}"
    )
