"""Compare formulations on real files: by LP bound, and solved on each backend.

    python benchmarks/formulations.py DATA bounds
    python benchmarks/formulations.py DATA backends -t 20

Each prints a Markdown table. The exit status is 1 if a method fails, or if a bound is below
any method's profit.
"""

import argparse
import math
import sys
from collections.abc import Iterator
from pathlib import Path

from orienteer.compare import Comparison, compare
from orienteer.core import Problem, Result
from orienteer.instances import read

# Each file, and the vehicles that share its budget if it is not taken as it is.
CASES = [
    ("sop/11berlin52_T40_p1.sop", None),
    ("sop/11eil51_T60_p2.sop", None),
    ("sop/14st70_RND_T40_p1.sop", None),
    ("sop/11eil51_T80_p1.sop", 2),
    ("top/p2.2.k.txt", None),
    ("dubins/tsiligirides_problem_2_budget_15_r_50_s_04.sop", None),
    ("cop/berlin52s10g2q2.cops", None),
    ("cop/berlin52s25g1q2.cops", None),
    ("cop/berlin52s20g1q2.cops", 3),
    ("toptw/c101.txt", None),
    ("toptw/r105.txt", None),
    ("toptw/rc102.txt", None),
]
RELAXATIONS = ["mtz", "mtz:lifted=on", "flow", "cuts", "cuts:clusterwise=on", "bp"]
FORMULATIONS = ["mtz", "flow", "cuts"]


def problems(data: Path) -> Iterator[Problem]:
    for file, vehicles in CASES:
        problem = read(data / file)
        yield problem.split_budget(vehicles) if vehicles else problem


def lp_bound(result: Result) -> str:
    return "-" if result.bound is None else f"{math.ceil(result.bound * 10 - 1e-6) / 10:.1f}"


def outcome(result: Result) -> str:
    if result.status == "optimal":
        return f"**{result.seconds:.1f} s**"
    return f"{result.profit} / {result.bound}" if result.status == "feasible" else result.status


def row(problem: Problem, comparison: Comparison, relax: bool) -> list[object]:
    best = max(result.profit or 0 for result in comparison)
    fleet = f", {problem.vehicles} vehicles" * (problem.vehicles > 1)
    cells = map(lp_bound if relax else outcome, comparison)
    return [f"`{problem.name}`", problem.variant + fleet, best, *cells]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("table", choices=["bounds", "backends"])
    parser.add_argument("-b", "--backend", action="append", help="default: highs and scip")
    parser.add_argument("-t", "--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    relax, backends = arguments.table == "bounds", arguments.backend or ["highs", "scip"]
    solved = [
        *(f"{name}@{backend}" for name in FORMULATIONS for backend in backends),
        "cpsat",
        "bp",
        "auto",
    ]
    methods, faults = RELAXATIONS if relax else solved, []

    print("| File | Problem | Best |", *(f"`{method}` |" for method in methods))
    print("|---|---|---:|" + "---:|" * len(methods))
    for problem in problems(arguments.data):
        comparison = compare(problem, methods, time_limit=arguments.time_limit, relax=relax)
        if comparison.interrupted:
            return 130
        print("|", *(f"{cell} |" for cell in row(problem, comparison, relax)), flush=True)
        faults += comparison.contradictions
        faults += (
            f"{r.method} on {r.instance}: {r.message}" for r in comparison if r.status == "error"
        )
    for fault in faults:
        print(fault, file=sys.stderr)
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
