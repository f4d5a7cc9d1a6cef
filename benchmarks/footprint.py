"""Measure start-up time, and the time and memory of the published LNS on one file.

    python benchmarks/footprint.py 217vm1084_T60_p2.sop

Linux only: memory is read from /proc.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from orienteer.compare import solve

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


def peak_megabytes() -> float:
    """The peak resident memory of this process plus that of its worker."""
    total = 0
    for status in Path("/proc").glob("[0-9]*/status"):
        fields = dict(line.split(":", 1) for line in status.read_text().splitlines())
        if os.getpid() in (int(fields["Pid"]), int(fields["PPid"])):
            total += int(fields.get("VmHWM", "0").split()[0])
    return total / 1024


def main(file: str) -> None:
    with tempfile.TemporaryDirectory() as cache:
        quick = "solve", file, "-m", "lns", "-t", "1"
        first = wall_time(*quick, repeats=1, NUMBA_CACHE_DIR=cache)
        later = wall_time(*quick, NUMBA_CACHE_DIR=cache)
    print(f"orienteer --help: {wall_time('--help'):.2f} s")
    print(f"orienteer solve -m lns -t 1: {first:.1f} s on an empty cache, then {later:.2f} s")

    result = solve(file, "lns-paper", time_limit=3600)
    print(
        f"lns-paper: {result.stats['iterations']} iterations in {result.seconds:.1f} s, "
        f"profit {result.profit}, peak {peak_megabytes():.0f} MB"
    )


if __name__ == "__main__":
    main(sys.argv[1])
