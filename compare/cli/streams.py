"""Standard output and standard error, which may be full or closed. This loads nothing heavy."""

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class OutputError(Exception):
    """Standard output cannot be written."""

    def __init__(self, cause: str, *, reader_left: bool = False) -> None:
        super().__init__(cause)
        self.reader_left = reader_left


@contextmanager
def printing() -> Iterator[None]:
    """Surround each write to standard output with this, so that a failure is an `OutputError`."""
    if sys.stdout is None:
        raise OutputError("it is closed")
    try:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        yield
        sys.stdout.flush()
    except OSError as error:
        _discard(sys.stdout)
        cause = error.strerror or str(error)
        raise OutputError(cause, reader_left=isinstance(error, BrokenPipeError)) from None


def say(text: str, end: str = "\n") -> None:
    """Print `text` on standard output."""
    with printing():
        print(text, end=end)


def send(data: bytes) -> None:
    """Write `data` to standard output, which may take only a part at a time if it is unbuffered."""
    with printing():
        rest = memoryview(data)
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]


def flush() -> None:
    """Write out whatever else was printed, such as by a user's model."""
    if sys.stdout is not None:
        say("", end="")


def complain(message: str) -> None:
    """Print one line on standard error, with control characters spelled out."""
    line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
    try:
        if sys.stderr is not None:
            print(f"orienteer: {line}", file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


@contextmanager
def relaying_warnings() -> Iterator[None]:
    """Print each warning as one plain line."""
    with warnings.catch_warnings():
        warnings.filterwarnings("default", category=RuntimeWarning)
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        yield


def _discard(stream: object) -> None:
    """Point a broken stream at the null device, or Python would fail on it again as it exits."""
    if isinstance(stream, io.IOBase):
        with suppress(OSError), open(os.devnull, "wb") as null:  # noqa: PTH123
            os.dup2(null.fileno(), stream.fileno())
