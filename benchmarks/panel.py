"""Run part of a panel through `orienteer compare --panel`, and sum it up in Markdown.

    python benchmarks/panel.py PANEL.csv -m bp -m cpsat -t 30

The reference values never reach a method. A result that contradicts one ends the script.
"""

import argparse
import csv
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from orienteer.instances.panel import COLUMNS, Case, read_panel

PROGRAM = str(Path(sys.executable).with_name("orienteer"))
Runs = list[dict[str, Any]]
"""Results as `--json` prints them."""


def run(cases: Sequence[Case], methods: Sequence[str], *flags: object) -> dict[str, Runs]:
    """Return each method's results, in the order of the cases. Log them on standard error."""
    with tempfile.TemporaryDirectory() as folder:
        panel = Path(folder, "panel.csv")
        with panel.open("w", newline="") as file:
            rows = (case._replace(file=str(Path(case.file).resolve())) for case in cases)
            csv.writer(file).writerows([COLUMNS, *rows])
        command = [PROGRAM, "compare", "--panel", panel, "--json", *flags]
        command += (word for method in methods for word in ("-m", method))
        done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, check=False)
    results = json.loads(done.stdout or "[]")
    for r in results:
        facts = f"{r['profit']} / {r['bound']}, known {r['best_known']}, {r['seconds']:.2f} s"
        print(f"{r['instance']} x{r['vehicles']} {r['method']}: {facts}", file=sys.stderr)
    if done.returncode:
        sys.exit(done.returncode)
    return {method: results[i :: len(methods)] for i, method in enumerate(methods)}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names: str) -> None:
    row(*names)
    print("|---|" + "---:|" * (len(names) - 1))


def gaps(runs: Iterable[dict[str, Any]]) -> list[float]:
    """Percentages short of the best known, where there is one."""
    return [100 * r["gap_to_best_known"] for r in runs if r["gap_to_best_known"] is not None]


def reached(runs: Runs) -> str:
    return f"{sum(gap <= 0 for gap in gaps(runs))} of {len(gaps(runs))}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("panel", type=Path)
    parser.add_argument("-m", "--method", action="append", required=True)
    parser.add_argument("-t", "--time-limit", type=float, default=60)
    parser.add_argument("--vehicles", type=int, help="only the cases with this many vehicles")
    parser.add_argument("--match", default="", help="only the files that this expression finds")
    arguments = parser.parse_args()
    cases = [
        case
        for case in read_panel(arguments.panel)
        if re.search(arguments.match, case.file) and arguments.vehicles in (None, case.vehicles)
    ]
    results = run(cases, arguments.method, "-t", arguments.time_limit)
    header("Method", "Proven", "Reference reached", "Total time", "Longest run")
    for method, runs in results.items():
        proven = f"{sum(r['status'] == 'optimal' for r in runs)} of {len(runs)}"
        times = [r["seconds"] for r in runs]
        row(f"`{method}`", proven, reached(runs), f"{sum(times):.1f} s", f"{max(times):.1f} s")


if __name__ == "__main__":
    main()
