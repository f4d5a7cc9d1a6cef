"""The heuristics side by side, as one Markdown table for each study.

    python benchmarks/heuristics.py PANELS [STUDY ...]

PANELS is the folder of panel files. The study `cop` reads `../data/cop` beside it.
"""

import argparse
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from panel import Runs, gaps, header, reached, row, run

from orienteer.instances.panel import Case, read_panel

FULL = 3600
"""A limit that lets a published method run to its own end."""
LARGE_COP = {
    "a280s20g1q2": 1,
    "d493s25g2q2": 1,
    "gil262s15g2q3": 2,
    "lin318s25g1q3": 3,
    "pcb442s20g2q2": 2,
    "pr226s25g1q2": 1,
    "pr264s10g2q2": 3,
    "pr299s15g1q3": 1,
    "rd400s25g2q3": 2,
    "ts225s20g2q3": 3,
}
"""Ten files of over 200 nodes, with the vehicles that split their budgets."""


class Entry(NamedTuple):
    method: str
    seconds: float
    threads: int = 1


STUDIES = {
    "large-38": [Entry("lns", 10), Entry("lns", 1), Entry("pyvrp", 10), Entry("lns-paper", FULL)],
    "top-all": [Entry("lns", 2)],
    "toptw-100": [Entry("lns", 5), Entry("alns", 5)],
    "clustered-90": [Entry("lns", 2), Entry("split", 2)],
    "cop": [Entry("lns", 2), Entry("split", 2)],
    "sop-42": [Entry(name, 10) for name in ("lns", "lns-paper", "alns", "masop", "masop:mip=off")],
    "threads": [Entry("lns", 1), Entry("lns", 1, threads=2)],
}


def cases_of(study: str, panels: Path) -> list[Case]:
    if study == "cop":
        folder = panels.parent / "data" / "cop"
        return [Case(str(folder / f"{name}.cops"), m, True) for name, m in LARGE_COP.items()]
    return read_panel(panels / f"{'large-38' if study == 'threads' else study}.csv")


def figures(runs: Runs, first: Runs) -> list[str]:
    """Sum up a method's runs, and count the cases where it beats or trails the first row."""
    pairs = [(a["profit"], b["profit"]) for a, b in zip(runs, first, strict=True)]
    own = gaps(runs)
    return [
        f"{fmean(own):.3f}%" if own else "-",
        f"{fmean(max(gap, 0) for gap in own):.3f}%" if own else "-",
        reached(runs) if own else "-",
        f"{fmean(r['profit'] for r in runs):,.1f}",
        f"{sum(a > b for a, b in pairs)} / {sum(a < b for a, b in pairs)}",
        f"{fmean(r['seconds'] for r in runs):.1f} s",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("panels", type=Path)
    parser.add_argument("studies", nargs="*", metavar="study", help=", ".join(STUDIES))
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(STUDIES):
        parser.error(f"there is no study {min(unknown)}")
    for study in arguments.studies or STUDIES:
        cases, first = cases_of(study, arguments.panels), None
        print(f"\n{study}, {len(cases)} cases\n")
        columns = "Mean gap", "Shortfall", "Reached", "Mean profit", "Above / below", "Mean time"
        header("Method", "Limit", *columns)
        for method, seconds, threads in STUDIES[study]:
            runs = run(cases, [method], "-t", seconds, "--threads", threads)[method]
            first = first or runs
            name = f"`{method}`" + f", {threads} threads" * (threads > 1)
            row(name, "none" if seconds == FULL else f"{seconds} s", *figures(runs, first))


if __name__ == "__main__":
    main()
