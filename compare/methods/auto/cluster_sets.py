"""The search over sets of clusters, joined to the solvers that it needs, and to a tree search."""

from ....colgen.options import BpOptions
from ....colgen.search import branch_and_price
from ....core.solving.graph.network import Route
from ....core.solving.run import Run
from ....heuristics.lns.search import MultiStart, enough_iterations
from ....models.branch_and_cut.options import BcOptions
from ....models.branch_and_cut.search import branch_and_cut
from ....models.cluster_sets.open_sets import Solvers
from ....models.cluster_sets.search import SetSearch
from .parameters import TUNING


def _route(run: Run) -> list[Route]:
    return MultiStart(run, 1).search(enough_iterations(run), run.remaining) if run.net.sites else []


def _decide(run: Run, routes: list[Route]) -> None:
    if run.problem.vehicles == 1:
        branch_and_cut(run, BcOptions())
    else:
        branch_and_price(run, BpOptions(ng=5, label_memory=TUNING.set_label_memory), routes)


SOLVERS = Solvers(_route, _decide)


class SetTurns:
    """Takes turns with a tree search. Whichever has the better bound gets most of the time."""

    def __init__(self, run: Run) -> None:
        self._run, self._sets, self._seconds = run, SetSearch(run, SOLVERS), 0.0
        self._credit, self._since = TUNING.set_head_start, run.elapsed

    def turn(self) -> None:
        run, sets = self._run, self._sets
        share = TUNING.leading_share if sets.has_passes else TUNING.finishing_share
        if run.steps.exceeds(sets.bound, run.progress.bound or 0):
            share = 1 - TUNING.leading_share
        self._credit += (run.elapsed - self._since) * share / (1 - share)
        if self._credit > TUNING.set_turn:
            self._credit -= self._search(self._credit)
        self._since = run.elapsed

    def finish(self) -> None:
        """Use the time that the tree search has left, if it has given up."""
        self._search(self._run.remaining)

    def _search(self, seconds: float) -> float:
        run, began = self._run, self._run.elapsed
        self._sets.search(seconds)
        self._seconds += run.elapsed - began
        run.count(sets_seconds=round(self._seconds, 4), open_sets=self._sets.opened)
        return run.elapsed - began if self._sets.has_work else seconds
