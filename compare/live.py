"""Live progress on standard error."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner

from ..core import Result
from .runner import Watcher
from .tables import plain, results_table


@contextmanager
def watching(wanted: bool, finished: Sequence[Result] = ()) -> Iterator[Watcher | None]:
    """Yield a watcher that draws the `finished` rows and the running one, if on a terminal."""
    console = Console(stderr=True) if wanted else None
    if console is None or not (console.is_terminal or console.is_jupyter):
        yield None
        return
    spinner = Spinner("line")
    with Live(console=console, transient=True, refresh_per_second=8) as live:

        def watch(result: Result, stage: str) -> None:
            if result.seconds == 0 and result.compile_seconds > 3:
                stage += " (once; up to a minute)"
            spinner.update(text=plain(f"{result.method} on {result.instance}: {stage}"))
            live.update(Group(results_table([*finished, result], running=result), "", spinner))

        yield watch
