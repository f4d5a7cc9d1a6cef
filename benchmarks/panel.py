"""Run methods side by side on a panel of cases, and hold them against its reference values.

    python benchmarks/panel.py PANEL.csv -m bp -m cpsat -t 30

The reference values never reach a method. The exit status is 1 if a result contradicts one.
"""

import argparse
import csv
import re
import sys
from pathlib import Path

from orienteer.compare import compare
from orienteer.core import Problem, Result
from orienteer.instances import read


def problem_of(case: dict[str, str], folder: Path) -> Problem:
    problem = read(folder / case["file"])
    vehicles = int(case.get("vehicles") or problem.vehicles)
    if case.get("split_budget") == "yes":
        return problem.split_budget(vehicles)
    return problem.replace(vehicles=vehicles)


def is_wrong(result: Result, case: dict[str, str]) -> bool:
    if result.profit is None or result.status == "error":
        return True
    if not case.get("best_known"):
        return False
    reference = float(case["best_known"])
    below = result.bound is not None and result.bound < reference
    return below or (case.get("proven") == "yes" and result.profit > reference)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("panel", type=Path)
    parser.add_argument("-m", "--method", action="append", required=True)
    parser.add_argument("-t", "--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--vehicles", help="only the cases with this many vehicles")
    parser.add_argument("--match", default="", help="only the files that this expression finds")
    arguments = parser.parse_args()
    with arguments.panel.open(newline="") as file:
        cases = list(csv.DictReader(file))
    cases = [case for case in cases if re.search(arguments.match, case["file"])]
    cases = [case for case in cases if arguments.vehicles in (None, case.get("vehicles"))]

    rows: list[tuple[Result, dict[str, str]]] = []
    for case in cases:
        problem = problem_of(case, arguments.panel.parent)
        limits = {"time_limit": arguments.time_limit, "seed": arguments.seed}
        comparison = compare(problem, arguments.method, **limits)
        if comparison.interrupted:
            return 130
        for r in comparison:
            rows.append((r, case))
            facts = f"{r.profit} / {r.bound}, known {case.get('best_known')}, {r.seconds:.2f} s"
            mark = " WRONG" * is_wrong(r, case)
            print(f"{r.instance} x{r.vehicles} {r.method}: {facts}{mark}", file=sys.stderr)

    print("| Method | Proven | Reference reached | Total time | Longest run |")
    print("|---|---:|---:|---:|---:|")
    for method in arguments.method:
        own = [(r, case.get("best_known")) for r, case in rows if r.method == method]
        proven = sum(r.status == "optimal" for r, _ in own)
        reached = sum((r.profit or 0) >= float(known) for r, known in own if known)
        times = [r.seconds for r, _ in own]
        print(
            f"| `{method}` | {proven} of {len(own)} | {reached} "
            f"| {sum(times):.1f} s | {max(times):.1f} s |"
        )
    return int(any(is_wrong(*row) for row in rows))


if __name__ == "__main__":
    sys.exit(main())
