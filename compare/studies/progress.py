"""Runs done and time left, on standard error."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

LOG_SECONDS = 60
"""Without a terminal, a line is printed this often."""


class ProgressBar:
    def __init__(self, bar: Progress, wanted: bool, stored: int, total: int) -> None:
        self._bar, self._task, self._wanted = bar, bar.add_task("", total=total), wanted
        self._stored, self._total, self.done = stored, total, stored
        self._began = self._logged = time.monotonic()

    def show(self) -> None:
        now, text = time.monotonic(), f"{self.done:,} of {self._total:,} runs done"
        if new := self.done - self._stored:
            left = (now - self._began) / new * (self._total - self.done)
            text += f", about {timedelta(seconds=round(left))} left"
        self._bar.update(self._task, completed=self.done, description=text)
        if self._wanted and self._bar.disable and now > self._logged + LOG_SECONDS:
            self._logged = now
            self._bar.console.print(text, highlight=False)


@contextmanager
def progress_bar(wanted: bool, stored: int, total: int) -> Iterator[ProgressBar]:
    console = Console(stderr=True)
    live = wanted and (console.is_terminal or console.is_jupyter)
    columns = BarColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=console, transient=True, disable=not live)
    shown = ProgressBar(bar, wanted, stored, total)
    if not live:
        yield shown
        return
    with bar:
        yield shown
