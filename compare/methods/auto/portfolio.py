"""The LNS and the tree search that suits the problem, which share one incumbent."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from ....colgen.options import BpOptions
from ....colgen.search import branch_and_price
from ....core.solving.branch_and_bound.stop import SearchStopped
from ....core.solving.graph.network import Route
from ....core.solving.run import Run
from ....heuristics.lns.search import MultiStart, enough_iterations
from ....models.branch_and_cut.options import BcOptions
from ....models.branch_and_cut.search import branch_and_cut
from ..tree_searches import START_ITERATIONS
from .options import AutoOptions
from .parameters import TUNING


class Attempt(NamedTuple):
    name: str
    search: Callable[[Callable[[], None]], None]
    """It takes a callback, which it calls often."""
    seconds: float = math.inf
    uses_threads: bool = False
    """Whether it keeps all threads busy. Otherwise the LNS runs beside it."""


def lns_and_tree_search(run: Run, options: AutoOptions) -> None:
    run.enter("searching")
    multi_start, first = MultiStart(run, run.limits.threads), START_ITERATIONS * len(run.net.sites)
    routes = multi_start.search(min(first, enough_iterations(run)), options.lns * run.remaining)
    with _lns_in_turns(run, multi_start, options) as turn:
        for attempt in attempts(run, routes):
            if run.over:
                break
            if run.limits.threads == 1 or attempt.uses_threads:
                _run_attempt(run, attempt, turn)
            else:
                with _lns_in_parallel(run, multi_start) as no_turn:
                    _run_attempt(run, attempt, no_turn)
    if not run.over:  # the search has given up, and has said why
        run.enter("searching")
        multi_start.search(enough_iterations(run), run.remaining)


def attempts(run: Run, routes: list[Route]) -> list[Attempt]:
    """Choose by fleet, rule, windows and the stops of the best route so far."""
    net, stops = run.net, max(map(len, run.routes), default=0)
    if net.usable.sum() > TUNING.most_arcs and not run.over:
        run.note("too large for a tree search; the bound is all the profit within reach")
        return []
    pricing = BpOptions(ng=5) if net.rule_all else BpOptions()
    bp = Attempt("bp", partial(branch_and_price, run, pricing, routes))
    bc = Attempt("bc", partial(branch_and_cut, run, BcOptions()), uses_threads=True)
    if net.vehicles > 1 or (net.rules and run.problem.vehicles > 1):
        return [bp]
    if net.windows:
        return [bp, bc]
    if net.rule_all or stops >= TUNING.long_route:
        return [bc]
    return [bp._replace(seconds=min(TUNING.bp_share * run.remaining, TUNING.bp_seconds)), bc]


def _run_attempt(run: Run, attempt: Attempt, turn: Callable[[], None]) -> None:
    began = run.elapsed

    def callback() -> None:
        turn()
        if run.elapsed > began + attempt.seconds:
            raise SearchStopped

    run.note(None)
    attempt.search(callback)
    run.count(**{f"{attempt.name}_seconds": round(run.elapsed - began, 4)})


@contextmanager
def _lns_in_turns(
    run: Run, multi_start: MultiStart, options: AutoOptions
) -> Iterator[Callable[[], None]]:
    """Give one thread of the tree search to the LNS for a turn whenever the time has doubled."""
    due = max(TUNING.first_lns_turn, 3 * run.elapsed)

    def turn() -> None:
        nonlocal due
        if run.elapsed >= due:
            multi_start.threads = 1
            multi_start.search(
                enough_iterations(run), options.lns * min(run.elapsed, run.remaining)
            )
            multi_start.threads, due = run.limits.threads, 2 * run.elapsed

    yield turn


@contextmanager
def _lns_in_parallel(run: Run, multi_start: MultiStart) -> Iterator[Callable[[], None]]:
    """Run the LNS again and again, ever longer, on all threads but the tree search's own."""

    def keep_searching() -> None:
        while not multi_start.should_stop:
            multi_start.search(enough_iterations(run), min(run.elapsed, run.remaining))

    multi_start.threads -= 1
    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(keep_searching)
        try:
            yield lambda: None
        finally:
            multi_start.paused = True
        searching.result()
    multi_start.threads, multi_start.paused = run.limits.threads, False
