"""The exception that ends a tree search when time or memory runs out."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..run import Run


class SearchStopped(Exception):
    """The search cannot go on. The text says why, unless time is simply up."""


def stop_if_over(run: Run) -> None:
    if run.over:
        raise SearchStopped


@contextmanager
def until_stopped(run: Run, out_of_time: str = "") -> Iterator[None]:
    run.enter("solving the root")
    try:
        yield
    except SearchStopped as reason:
        if message := str(reason) or out_of_time:
            run.note(message)
