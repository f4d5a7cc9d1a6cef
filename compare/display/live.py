"""Live progress on standard error."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner

from ...core import Result
from ...core.steps import Step
from ..runner.execution import execute
from ..runner.messages import Job
from .tables import number, plain, printable, results_table

Execute = Callable[[Job, Result | None], Result]
"""Runs a job after its `start_run`, if any."""


@contextmanager
def showing(progress: bool, verbose: bool, finished: Sequence[Result] = ()) -> Iterator[Execute]:
    """With `progress` on a terminal, draw the `finished` rows and the running one."""
    console = Console(stderr=True) if progress and not verbose else None
    if console is None or not (console.is_terminal or console.is_jupyter):
        yield _narrated if verbose else lambda job, start_run: execute(job, None, start_run)
        return
    spinner = Spinner("line")
    with Live(console=console, transient=True, refresh_per_second=8) as live:

        def watch(result: Result, stage: str) -> None:
            if result.seconds == 0 and result.compile_seconds > 3:
                stage += " (once; up to a minute)"
            spinner.update(text=plain(f"{result.method} on {result.instance}: {stage}"))
            live.update(Group(results_table([*finished, result], running=result), "", spinner))

        yield lambda job, start_run: execute(job, watch, start_run)


def _narrated(job: Job, start_run: Result | None) -> Result:
    """Print each step. Until a method tells of any, print how its profit and bound change."""
    said, steps = "", 0

    def watch(result: Result, stage: str) -> None:
        nonlocal said
        state = f"profit {number(result.profit)}, bound {number(result.bound)}"
        if state != said and not steps and (result.profit or result.bound):
            print(f"{result.seconds:.2f} s: {(said := state)}", file=sys.stderr)

    def observer(step: Step) -> None:
        nonlocal steps

        print(*map(printable, f"{steps}. {step}".split("\n")), sep="\n", file=sys.stderr)
        steps += 1

    print(printable(f"{job.choice.label} on {job.problem.name}"), file=sys.stderr)
    return execute(job, watch, start_run, observer)
