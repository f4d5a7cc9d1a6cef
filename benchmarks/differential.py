"""Hold every exact method and backend against exhaustive search, and count their false claims.

    python benchmarks/differential.py --problems 2000
    python benchmarks/differential.py --first 123 --problems 1 -m flow@cbc:cuts=on

No method has a heuristic start. Every second problem hands them the second-best plan instead,
which invites a wrong pruning and leaves exactly one improvement to find.
"""

import argparse
import math
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from awkward import awkward_problem
from rich.console import Console
from rich.table import Table

from orienteer.compare import solve
from orienteer.core import Problem, Result
from orienteer.core.solution import Routes
from orienteer.core.solving.exhaustive import all_plans, worth

FORMULATIONS = ("mtz", "flow", "cuts", "mtz:lifted=on", "flow", "packing", "flow")
BACKENDS = ("highs", "scip", "cbc", "glpk", "gurobi", "cplex")
METHODS = (
    *(f"@{name}" for name in BACKENDS),
    "cpsat",
    "bp:lns=off",
    "bc:lns=off",
    "auto",
    "auto:dp=0",
)
COLUMNS = ("runs", "optimal", "false", "errors", "retried", "seconds")


class Trial(NamedTuple):
    method: str
    result: Result
    optimum: float

    @property
    def is_false(self) -> bool:
        """Whether the bound is below the optimum, by more than the last digits of a sum."""
        bound = self.result.bound
        return bound is not None and bound < self.optimum - 4 * math.ulp(self.optimum)


def oracle(problem: Problem) -> tuple[float, Routes]:
    """Return the optimum, and the best plan that is worth less."""
    plans = {worth(problem, seen): routes for seen, routes in all_plans(problem).items()}
    optimum = max(plans)
    worse = [profit for profit in plans if profit < optimum - 4 * math.ulp(optimum)]
    return optimum, plans[max(worse)] if worse else ()


def in_full(method: str, seed: int) -> str:
    """A bare backend, such as ``@cbc:cuts=on``, takes the formulations in turn."""
    if not method.startswith("@"):
        return method
    name, *own = FORMULATIONS[seed % len(FORMULATIONS)].split(":")
    backend, *native = method.split(":")
    return f"{name}{backend}:{','.join(own + native)}".removesuffix(":")


def trials(seed: int, methods: Iterable[str], seconds: float) -> Iterator[Trial]:
    problem = awkward_problem(seed)
    optimum, second_best = oracle(problem)
    for method in methods:
        start = second_best if seed % 2 else None
        result = solve(problem, in_full(method, seed), seed=seed, start=start, time_limit=seconds)
        if result.status not in ("unsupported", "unavailable"):
            yield Trial(method, result, optimum)


def counts(trial: Trial) -> dict[str, float]:
    result = trial.result
    flags = 1, result.status == "optimal", trial.is_false, result.status == "error"
    values = *flags, "retries" in result.stats, result.seconds
    return dict(zip(COLUMNS, values, strict=True))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0] if __doc__ else None)
    parser.add_argument("-m", "--method", action="append", help="by default, all")
    parser.add_argument("--problems", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("-t", "--time-limit", type=float, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()

    def of_seed(seed: int) -> list[Trial]:
        return list(trials(seed, given.method or METHODS, given.time_limit))

    totals: dict[str, Counter[str]] = defaultdict(Counter)
    with ThreadPoolExecutor(given.jobs) as pool:
        for done in pool.map(of_seed, range(given.first, given.first + given.problems)):
            for trial in done:
                result, row = trial.result, counts(trial)
                totals[trial.method].update(row)
                if row["false"] or row["errors"] or row["retried"]:
                    claim = f"{result.status} {result.profit}, bound {result.bound}"
                    where = f"{result.method} on {result.instance}"
                    print(f"{where}: {claim}, not {trial.optimum}? {result.message}", flush=True)
    table = Table("method", *COLUMNS, box=None)
    for method, total in totals.items():
        table.add_row(method, *(f"{total[column]:,.0f}" for column in COLUMNS))
    Console(markup=False, width=140).print(table)
    return int(any(total["false"] or total["errors"] for total in totals.values()))


if __name__ == "__main__":
    sys.exit(main())
