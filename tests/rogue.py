"""Methods that misbehave, each in one way, on every problem but the runner's warm-up."""

import os
import signal
import sys
import time
from dataclasses import dataclass

from orienteer.core.solving.method import Method


def first_customer(run):
    run.offer([(1,)])


def raises(run):
    first_customer(run)
    raise ZeroDivisionError("no luck")


def crashes(run):
    first_customer(run)
    os.kill(os.getpid(), signal.SIGKILL)


def hangs(run):
    first_customer(run)
    run.enter("sleeping")
    time.sleep(600)


def hoards(run):
    first_customer(run)
    held = b"x" * 2**30
    time.sleep(600)
    return held


def dawdles(run):
    first_customer(run)
    time.sleep(0.1)


def cheats(run):
    run.offer([tuple(run.net.first[1:-1])])


def boasts(run):
    """Calls a poor plan optimal."""
    first_customer(run)
    run.prove(run.profit)


def undercuts(run):
    first_customer(run)
    run.prove(0)


_earlier = []


def lingers(run):
    """Reports through the run before, as a solver's leftover callback might."""
    for earlier in _earlier:
        earlier.prove(0)
    _earlier.append(run)


def chatters(run):
    os.write(1, b"solver banner\n")
    first_customer(run)


def eavesdrops(run):
    """Reads standard input, by which the jobs once came."""
    run.note(f"heard {sys.stdin.read()!r}")


def never_loads():
    time.sleep(600)


@dataclass(frozen=True)
class Loader:
    act: object

    def __call__(self):
        return lambda run, options: run.problem.name == "tiny" or self.act(run)


METHODS = [
    *(
        Method(act.__name__, "", Loader(act), exact=True, needs=())
        for act in (
            raises,
            crashes,
            hangs,
            hoards,
            dawdles,
            cheats,
            boasts,
            undercuts,
            lingers,
            chatters,
            eavesdrops,
        )
    ),
    Method("stuck", "", never_loads, exact=True, needs=()),
    Method("absent", "", Loader(None), exact=True, needs=("no_such_solver",)),
]
