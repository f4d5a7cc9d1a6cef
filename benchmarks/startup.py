"""The time of whole commands, on an empty cache and once the kernels are compiled.

python benchmarks/startup.py 217vm1084_T60_p2.sop
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ORIENTEER = str(Path(sys.executable).with_name("orienteer"))


def wall_time(*arguments: str, repeats: int = 5, **environment: str) -> float:
    """The median seconds that a whole command takes."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        command = [ORIENTEER, *arguments]
        subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def main(file: str) -> None:
    with tempfile.TemporaryDirectory() as cache:
        quick = "solve", file, "-m", "lns", "-t", "1"
        first = wall_time(*quick, repeats=1, NUMBA_CACHE_DIR=cache)
        later = wall_time(*quick, NUMBA_CACHE_DIR=cache)
    with tempfile.TemporaryDirectory() as cache:
        small = wall_time("solve", "classroom", repeats=1, NUMBA_CACHE_DIR=cache)
        large = wall_time("solve", file, "-t", "1", repeats=1, NUMBA_CACHE_DIR=cache)
    print("| Command | Time |\n|---|---:|")
    print(f"| `orienteer --help` | {wall_time('--help'):.2f} s |")
    print(f"| `orienteer solve classroom`, empty cache | {small:.1f} s |")
    print(f"| `orienteer solve FILE -t 1`, empty cache | {large:.1f} s |")
    print(f"| `orienteer solve FILE -m lns -t 1`, empty cache | {first:.1f} s |")
    print(f"| The same, once compiled | {later:.1f} s |")


if __name__ == "__main__":
    main(sys.argv[1])
