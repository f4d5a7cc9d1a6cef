"""`Heuristic` and `Program`: a user's own search as a method."""

import os
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

from ..core.errors import InputError, brief, unknown

FORMATS = ("json", "sop")


@dataclass(frozen=True, eq=False)
class Heuristic:
    """A Python function as a method, for `solve`, `compare`, `study` and `examine`.

    ``function(problem, seconds, seed)`` returns a list of routes, or yields such a list for each
    improvement. A route is a list of the problem's node ids, with its start and end.
    """

    function: Callable[..., object]

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"a heuristic is a function, not {brief(self.function)}")


@dataclass(frozen=True, eq=False)
class Program:
    """An outside program as a method, for `solve`, `compare`, `study` and `examine`.

    It prints a line such as ``{"routes": [["depot", "a", "depot"]]}`` for each plan that it finds.
    Other lines are its log.

    Parameters
    ----------
    command
        The program and its arguments, which no shell reads. In them, ``{problem}`` becomes the
        name of a problem file, and ``{seconds}``, ``{seed}`` and ``{threads}`` the run's own.
    format
        That of the problem file: ``"json"`` or ``"sop"``.
    """

    command: Sequence[str | os.PathLike[str]]
    _: KW_ONLY
    format: str = "json"

    def __post_init__(self) -> None:
        words = self.command if isinstance(self.command, list | tuple) else ()
        if not words or not all(isinstance(word, str | os.PathLike) for word in words):
            cause = 'a command is a list of words, such as ["./solver", "{problem}"]'
            raise InputError(f"{cause}, not {brief(self.command)}")
        if self.format not in FORMATS:
            raise InputError(unknown("format", self.format, FORMATS))
        vars(self)["command"] = tuple(os.fspath(word) for word in words)
