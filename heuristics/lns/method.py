"""`lns`, as the registry knows it."""

from ...core import Problem, win
from ...core.solving.method import Method, Solver, WarmUp, outside_plain
from ...core.solving.run import Run
from .options import LnsOptions
from .parameters import may_have_long_route


def _load() -> Solver:
    from .search import lns

    return lns


def warm_up_lns(run: Run) -> None:
    _load()(run, LnsOptions(iterations=500))


def warm_up_lns_with_rules(run: Run) -> None:
    problem = run.problem.subject_to(win(run.problem.clusters[0].id) <= 1)
    warm_up_lns(Run(problem, run.limits))


def warm_up_lns_with_long_route(run: Run) -> None:
    from .long_route.search import call_every_kernel

    call_every_kernel()
    warm_up_lns(run)


def lns_warm_up(problem: Problem) -> WarmUp:
    if may_have_long_route(problem):
        return warm_up_lns_with_long_route
    return warm_up_lns_with_rules if outside_plain(problem) else warm_up_lns


def _warm_ups(problem: Problem, options: LnsOptions, observed: bool) -> list[WarmUp]:
    return [lns_warm_up(problem)]


LNS = Method(
    "lns",
    "large neighbourhood search, tuned",
    _load,
    exact=False,
    needs=("numba",),
    options=LnsOptions,
    load_warm_ups=_warm_ups,
)
