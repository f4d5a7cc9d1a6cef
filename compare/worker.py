"""The process that methods run in. It takes jobs on standard input and answers with events."""

import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import IO, NamedTuple

from ..core import Limits, Problem
from ..core.run import Progress, Run
from ..core.solution import Routes
from ..instances.files import read_example
from .naming import Choice
from .registry import Method, Solver


class Job(NamedTuple):
    problem: Problem
    choice: Choice
    limits: Limits
    seed: int
    start: Routes


class Started(NamedTuple):
    """Everything is loaded and compiled, and the clock now runs."""


class Ended(NamedTuple):
    failure: str | None = None


Event = Started | Progress | Ended


def serve() -> None:
    """Do jobs until standard input closes, as it also does when the parent dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # whatever a solver prints must stay out of the events

    def send(event: Event) -> None:
        with lock:
            try:
                pickle.dump(event, channel)
                channel.flush()
            except OSError:
                os._exit(0)

    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, jobs), daemon=True).start()
    while True:
        send(Ended(_work(jobs.get(), send)))


@cache
def prepare(method: Method) -> Solver:
    """Import `method`, and run it on a tiny problem so that its kernels are compiled."""
    solver, tiny = method.load(), read_example("tiny")
    for start in (), (("depot", "a1", "b1", "depot"),):
        solver(Run(tiny, Limits(3600), start=start), method.options())
    return solver


def _listen(source: IO[bytes], jobs: queue.SimpleQueue[Job]) -> None:
    try:
        while True:
            jobs.put(pickle.load(source))
    except (EOFError, pickle.UnpicklingError):  # the parent has gone, perhaps in mid-job
        os._exit(0)
    except Exception as error:
        print(f"orienteer: cannot take the job: {error!r}", file=sys.stderr)
        os._exit(1)


def _work(job: Job, send: Callable[[Event], None]) -> str | None:
    """Do `job`. Return what went wrong, if anything did."""
    try:
        solver = prepare(job.choice.method)
        send(Started())
        solver(Run(job.problem, job.limits, job.seed, job.start, send), job.choice.options)
    except MemoryError:
        return "ran out of memory; a heuristic such as lns needs far less"
    except Exception as error:
        return f"failed with {type(error).__name__}: {error}"
    return None
