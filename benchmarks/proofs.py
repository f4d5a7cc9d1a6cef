"""What `auto` proves in a minute, and what each technique buys, as Markdown tables.

    python benchmarks/proofs.py PANELS [STUDY ...]

A result that contradicts a panel's value ends the script, and a run may take 4 GB.
"""

import argparse
import re
from itertools import groupby
from pathlib import Path
from statistics import fmean, geometric_mean

from panel import Runs, header, reached, row, run

from orienteer.instances.panel import Case, read_panel

PANELS = ("sop-42", "chao-46", "clustered-90", "proofs-153")
LIMITS = ("--memory", 4000, "-t")
TRIAL_SECONDS = 15
SAMPLES = {
    "bp": {
        "proofs-153": r"(26bier127|29pr144|64lin318|88pr439).* x2|40krob200.* x3",
        "chao-46": r"p4\.(2\.i|3\.k|4\.p) ",
        "clustered-90": r"berlin52s15g1q2 x3|eil51s15g2q2 x2",
    },
    "bc": {
        "proofs-153": r"(26ch130_RND_T40|40kroa200|53gil262|60pr299).* x1",
        "clustered-90": r"eil51s(15g2q2|25g2q3) x1",
    },
}
"""For each method, expressions that find its sample in the panels."""
SWITCHES = {
    "bp": (
        *("bidirectional=off", "symmetry=off", "completion=off", "fixing=off", "ng_growth=0"),
        *("cuts=0", "enumeration=0", "mip=0", "dominance=off", "lns_columns=off", "columns=5"),
        *("cleanup=off", "adaptive=off", "preset=paper"),
    ),
    "bc": ("logical=off", "covers=off", "fixing=off", "dominance=off", "strong=1"),
}


def figures(runs: Runs) -> list[str]:
    left = [100 * r["gap"] for r in runs if r["status"] != "optimal"]
    return [
        f"{len(runs) - len(left)} of {len(runs)}",
        f"{fmean(left):.2f}%" if left else "-",
        f"{sum(r['seconds'] for r in runs):,.1f} s",
    ]


def prove(name: str, panels: Path) -> None:
    cases = sorted(read_panel(panels / f"{name}.csv"), key=lambda case: case.vehicles or 0)
    groups = [("all", cases)] if name == "chao-46" else groupby(cases, lambda case: case.vehicles)
    for vehicles, group in groups:
        runs = run(list(group), ["auto"], *LIMITS, 60)["auto"]
        row(f"`{name}`", vehicles, *figures(runs), reached(runs))


def sample(method: str, panels: Path) -> list[Case]:
    return [
        case
        for name, expression in SAMPLES[method].items()
        for case in read_panel(panels / f"{name}.csv")
        if re.search(expression, f"{Path(case.file).stem} x{case.vehicles}")
    ]


def techniques(panels: Path) -> None:
    header("Method", "Proven", "Mean open gap", "Total time", "Time against the default")
    for name, switches in SWITCHES.items():
        methods = [name, *(f"{name}:{switch}" for switch in switches)]
        results = run(sample(name, panels), methods, *LIMITS, TRIAL_SECONDS)
        for method, runs in results.items():
            pairs = zip(runs, results[name], strict=True)
            ratio = geometric_mean(own["seconds"] / usual["seconds"] for own, usual in pairs)
            row(f"`{method}`", *figures(runs), f"{ratio:.2f}")


def main() -> None:
    parser, known = (
        argparse.ArgumentParser(description=__doc__.splitlines()[0]),
        [*PANELS, "techniques"],
    )
    parser.add_argument("panels", type=Path)
    parser.add_argument("studies", nargs="*", metavar="study", help=", ".join(known))
    arguments = parser.parse_args()
    studies = arguments.studies or known
    if unknown := set(studies) - set(known):
        parser.error(f"there is no study {min(unknown)}")
    if names := [study for study in studies if study in PANELS]:
        header("Panel", "Vehicles", "Proven", "Mean open gap", "Total time", "Reference reached")
    for name in names:
        prove(name, arguments.panels)
    if "techniques" in studies:
        techniques(arguments.panels)


if __name__ == "__main__":
    main()
