"""How a search ends from deep within."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..core.run import Run


class Halted(Exception):
    """The search cannot go on. The text says why, unless time is simply up."""


def check_clock(run: Run) -> None:
    if run.over:
        raise Halted


@contextmanager
def until_halted(run: Run, out_of_time: str = "") -> Iterator[None]:
    run.enter("solving the root")
    try:
        yield
    except Halted as reason:
        if message := str(reason) or out_of_time:
            run.note(message)
