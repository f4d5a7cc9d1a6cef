"""A user's Python function as a heuristic."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ....core.options import user_piece
from ....core.solving.method import Method, Solver, no_warm_ups
from ....core.solving.run import Run
from ..user_plans import checked_plan


@dataclass(frozen=True)
class HeuristicOptions:
    function: Any = user_piece()


def run_heuristic(run: Run, options: HeuristicOptions) -> None:
    run.enter("searching")
    found = options.function(run.problem, run.remaining, run.seed)
    for plan in found if isinstance(found, Iterator) else [found]:
        run.offer_ids(checked_plan(run.problem, plan, options.function))
        if not run.remaining:
            break


def _load() -> Solver:
    return run_heuristic


HEURISTIC = Method(
    "heuristic",
    "your own Python heuristic",
    _load,
    exact=False,
    needs=(),
    options=HeuristicOptions,
    load_warm_ups=no_warm_ups,
)
