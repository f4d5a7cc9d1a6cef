"""What the runner itself costs: for each run, with two jobs, and for a report.

    python benchmarks/runner.py

Every figure is the wall time of a whole command.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ORIENTEER = str(Path(sys.executable).with_name("orienteer"))
QUICK = "-m", "lns:iterations=1"
REAL = "villages", "chains", "-m", "lns:iterations=200000", "--seeds", 20
FORMATS = "table", "csv", "json", "markdown", "latex", "html"


def timed(*arguments: object) -> tuple[float, bytes]:
    began = time.perf_counter()
    done = subprocess.run([ORIENTEER, *map(str, arguments)], check=True, stdout=subprocess.PIPE)
    return time.perf_counter() - began, done.stdout


def main(folder: Path) -> None:
    timed("solve", "tiny", *QUICK)  # compiles
    print("| Measure | Figure |\n|---|---:|")
    wall, text = timed(
        "compare", "tiny", *QUICK, "--seeds", 2000, "--store", folder / "a", "--json"
    )
    extra = (wall - sum(run["seconds"] for run in json.loads(text))) / 2
    print(f"| Each of 2,000 stored runs, beyond solving | {extra:.1f} ms |", flush=True)

    one, two = (timed("compare", *REAL, "--jobs", n, "--store", folder / f"{n}")[0] for n in (1, 2))
    print(
        f"| 40 runs of `lns`, one job and two | {one:.1f} s, {two:.1f} s: {one / two:.2f} times |"
    )

    blocks = (f"[[runs]]\ngenerate = {{ nodes = 30, seed = {seed} }}\n" for seed in range(500))
    methods = [f"lns:iterations={count}" for count in range(1, 5)]
    (study := folder / "many.toml").write_text(
        f"seeds = 10\nmethods = {methods}\n{''.join(blocks)}"
    )
    timed("compare", study, "--jobs", 2, "--store", folder / "b", "--json")
    for kind in FORMATS:
        seconds = timed("report", folder / "b", "--format", kind)[0]
        print(f"| Report of 20,000 runs on 500 instances, `{kind}` | {seconds:.1f} s |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
