"""Time and peak memory of reading each kind of file, at 200 and at 2,000 nodes.

    python benchmarks/reading.py

Ten times the nodes make a matrix a hundred times as large.
"""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

from orienteer.instances import generate, read, write
from orienteer.instances.formats.sop import renumbered
from orienteer.instances.tables.sheets import as_text

SIZES = 200, 2000


def readers(nodes: int, folder: Path) -> dict[str, Callable[[], object]]:
    problem = renumbered(generate("random", nodes=nodes))
    explicit = problem.replace(distance="matrix")
    files = {"`.sop`, coordinates": "a.sop", "`.sop`, matrix": "b.sop"}
    files |= {"JSON, coordinates": "a.json", "JSON, matrix": "b.json"}
    for name in files.values():
        write(problem if name.startswith("a") else explicit, folder / name)
    places = [("id", "x", "y", "profit", "depot")]
    places += (
        (i, *point, i - 1, i == 1) for i, point in enumerate(problem.coordinates.tolist(), 1)
    )
    (folder / "places.csv").write_text(as_text(places))
    (folder / "times.csv").write_text(as_text(problem.travel.tolist()))
    table = partial(read, folder / "places.csv", budget=1)
    return {kind: partial(read, folder / name) for kind, name in files.items()} | {
        "CSV, coordinates": table,
        "CSV, matrix": partial(table, matrix=folder / "times.csv"),
    }


def measure(reader: Callable[[], object], repeats: int) -> tuple[float, float]:
    """Return the least seconds, and the peak megabytes of a further, traced run."""
    seconds = []
    for _ in range(repeats):
        began = time.process_time()
        reader()
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    reader()
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return min(seconds), peak


def main() -> None:
    figures = []
    for nodes, repeats in zip(SIZES, (5, 2), strict=True):
        with tempfile.TemporaryDirectory() as folder:
            figures.append(
                {k: measure(r, repeats) for k, r in readers(nodes, Path(folder)).items()}
            )
    print("| File | Time at 2,000 nodes | Growth | Peak memory | Growth |\n|---|" + "---:|" * 4)
    for kind, (seconds, peak) in figures[1].items():
        before, less = figures[0][kind]
        times, memory = (
            f"{seconds:.2f} s | {seconds / before:.0f}",
            f"{peak:.0f} MB | {peak / less:.0f}",
        )
        print(f"| {kind} | {times} | {memory} |")


if __name__ == "__main__":
    main()
