"""Time to a first plan, and peak memory, on a generated problem of 10,000 nodes.

    python benchmarks/scale.py [--nodes N] [--clusters K] [-t SECONDS]

The problem is written as a JSON file with coordinates, and solved by the whole command.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from orienteer.compare.memory import megabytes

SIDE = 1000
VARIANTS = {
    "rule any": {"rule": "any"},
    "rule any, windows": {"rule": "any", "windows": True},
    "rule all": {"rule": "all"},
}


def generated(nodes: int, clusters: int, rule: str, windows: bool = False) -> dict:
    """Clusters are small clouds in a square, and five vehicles can serve some of them."""
    rng, budget = np.random.default_rng(0), 4 * SIDE
    cluster = np.arange(nodes - 1) % clusters
    points = rng.uniform(0, SIDE, (clusters, 2))[cluster] + rng.normal(0, 10, (nodes - 1, 2))
    places = [{"id": i, "x": x, "y": y} for i, (x, y) in enumerate(points.tolist(), 1)]
    for place in places if windows else ():
        opens = rng.uniform(0, 0.75 * budget)
        place |= {"service": rng.uniform(0, 5), "window": [opens, opens + budget / 4]}
    return {
        "format": "orienteer-problem/1",
        "rule": rule,
        "vehicles": 5,
        "budget": budget,
        "start": [0],
        "end": [0],
        "distance": "euclidean",
        "nodes": [{"id": 0, "x": SIDE / 2, "y": SIDE / 2}, *places],
        "clusters": [
            {"id": k, "profit": profit, "nodes": list(range(k + 1, nodes, clusters))}
            for k, profit in enumerate(rng.integers(1, 100, clusters).tolist())
        ],
    }


def solved(file: Path, method: str, seconds: float) -> tuple[dict, float, float]:
    """Return the result, the command's wall time, and the peak megabytes of its processes."""
    program = str(Path(sys.executable).with_name("orienteer"))
    command = [program, "solve", str(file), "-m", method, "-t", str(seconds), "--json"]
    with tempfile.TemporaryFile() as output:
        began, peak = time.perf_counter(), 0.0
        process = subprocess.Popen(command, stdout=output)
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.02)
        output.seek(0)
        return json.load(output), time.perf_counter() - began, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--nodes", type=int, default=10_000)
    parser.add_argument("--clusters", type=int, default=2_000)
    parser.add_argument("-t", "--time-limit", type=float, default=30)
    arguments = parser.parse_args()
    seconds = arguments.time_limit
    print(f"| Problem | First plan | Whole command | Its profit | At {seconds:g} s | Peak memory |")
    print("|---|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "generated.json")
        for name, variant in VARIANTS.items():
            file.write_text(json.dumps(generated(arguments.nodes, arguments.clusters, **variant)))
            first, wall, _ = solved(file, "lns:iterations=1", 600)
            last, _, peak = solved(file, "lns", seconds)
            print(
                f"| {name} | {first['seconds_to_best']:.1f} s | {wall:.1f} s "
                f"| {first['profit']:,} | {last['profit']:,} | {peak:,.0f} MB |",
                flush=True,
            )


if __name__ == "__main__":
    main()
