"""What a reader says about a file: how it was read, and what was ignored or assumed."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ..core.errors import brief

Listener = Callable[[str], None]

_PROJECT = tuple(
    f"{Path(__file__).parents[1] / folder}{os.sep}" for folder in ("instances", "compare")
)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class ReadWarning(UserWarning):
    """A part of a file was ignored, or was read in the likelier of two ways."""


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Hand `listener` each note once, in place of Python's warnings."""
    heard: set[str] = set()

    def once(note: str) -> None:
        if note not in heard:
            heard.add(note)
            listener(note)

    token = _listener.set(once)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(note: str) -> None:
    """Say how something was read. Only a listener hears it."""
    if listener := _listener.get():
        listener(note)


def warn(note: str) -> None:
    """Say what was ignored or assumed. In Python, the warning names the user's own line."""
    if listener := _listener.get():
        listener(f"warning: {note}")
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PROJECT):
        level, frame = level + 1, frame.f_back
    warnings.warn(note, ReadWarning, stacklevel=level)


def some(names: Sequence[object], most: int = 8) -> str:
    """Quote the first few of a user's names."""
    rest = len(names) - most
    return ", ".join(map(brief, names[:most])) + f" and {rest:,} more" * (rest > 0)
