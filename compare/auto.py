"""`auto`: the LNS and the tree search that suits the problem, on one incumbent."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from ..colgen.edges.search import branch_and_cut
from ..colgen.halting import Halted
from ..colgen.options import BcOptions, BpOptions
from ..colgen.search import branch_and_price
from ..core.network import Route
from ..core.run import Run
from ..heuristics.lns.search import Races, enough_iterations
from .exact import START_ITERATIONS
from .options import AutoOptions

MOST_ARCS = 6_000_000
"""Beyond this, a tree search would fill the memory long before it proved anything."""
LONG_ROUTE = 25
"""With one vehicle, labeling loses to branch-and-cut from about this many stops on."""
TRIAL_SHARE, TRIAL_SECONDS = 0.15, 10
"""What `bp` gets, at most, before `bc` takes over."""
FIRST_RACE = 1.0
"""Most proofs come within a second, and further races would only delay them."""


class Attempt(NamedTuple):
    name: str
    search: Callable[[Callable[[], None]], None]
    """It is handed the interlude."""
    seconds: float = math.inf


def auto(run: Run, options: AutoOptions) -> None:
    run.prove(run.reachable)
    if run.over:
        return
    run.enter("searching")
    races, first = Races(run, run.limits.threads), START_ITERATIONS * len(run.net.sites)
    routes = races.hold(min(first, enough_iterations(run)), options.lns * run.remaining)
    with _beside(run, races) if run.limits.threads > 1 else _between(run, races, options) as turn:
        for attempt in attempts(run, routes):
            if not run.over:
                _make(run, attempt, turn)
    if not run.over:  # the search has given up, and has said why
        run.enter("searching")
        races.hold(enough_iterations(run), run.remaining)


def attempts(run: Run, routes: list[Route]) -> list[Attempt]:
    """Choose by fleet, rule, windows and the stops of the best route so far."""
    net, stops = run.net, max(map(len, run.routes), default=0)
    if net.usable.sum() > MOST_ARCS and not run.over:
        run.note("too large for a tree search; the bound is all the profit within reach")
        return []
    pricing = BpOptions(ng=5) if net.rule_all else BpOptions()
    bp = Attempt("bp", partial(branch_and_price, run, pricing, routes))
    bc = Attempt("bc", partial(branch_and_cut, run, BcOptions()))
    if net.vehicles > 1:
        return [bp]
    if net.windows:
        return [bp, bc]
    if net.rule_all or stops >= LONG_ROUTE:
        return [bc]
    return [bp._replace(seconds=min(TRIAL_SHARE * run.remaining, TRIAL_SECONDS)), bc]


def _make(run: Run, attempt: Attempt, turn: Callable[[], None]) -> None:
    began = run.elapsed

    def interlude() -> None:
        turn()
        if run.elapsed > began + attempt.seconds:
            raise Halted

    run.note(None)
    attempt.search(interlude)
    run.count(**{f"{attempt.name}_seconds": round(run.elapsed - began, 4)})


@contextmanager
def _between(run: Run, races: Races, options: AutoOptions) -> Iterator[Callable[[], None]]:
    """Interrupt the search for a race whenever the time has doubled."""
    due = max(FIRST_RACE, 3 * run.elapsed)

    def turn() -> None:
        nonlocal due
        if run.elapsed >= due:
            races.hold(enough_iterations(run), options.lns * min(run.elapsed, run.remaining))
            due = 2 * run.elapsed

    yield turn


@contextmanager
def _beside(run: Run, races: Races) -> Iterator[Callable[[], None]]:
    """Hold ever longer races on all threads but the search's own."""

    def keep_racing() -> None:
        while not races.called_off:
            races.hold(enough_iterations(run), min(run.elapsed, run.remaining))

    races.threads -= 1
    with ThreadPoolExecutor(1) as pool:
        racing = pool.submit(keep_racing)
        try:
            yield lambda: None
        finally:
            races.paused = True
        racing.result()
    races.threads, races.paused = run.limits.threads, False
