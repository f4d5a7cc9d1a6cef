"""An outside program as a heuristic. It reads a problem file, and prints plans as lines of JSON."""

import json
import queue
import re
import subprocess
import tempfile
import threading
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ....core import InputError, Problem
from ....core.errors import MethodError, brief
from ....core.options import user_piece
from ....core.solving.method import Method, Solver, no_warm_ups
from ....core.solving.run import Run
from ....instances.files import encoded
from ....instances.formats.sop import renumbered
from ..processes import kill_descendants
from ..user_plans import checked_plan

GRACE_SECONDS = 0.35
"""How long after the time limit a program may still print. The runner allows a little more."""

Line = tuple[bool, str | None]
"""Whether a line is from standard output, and its text. None ends a stream."""


@dataclass(frozen=True)
class ProgramOptions:
    program: Any = user_piece()
    parameters: Any = user_piece()


def run_program(run: Run, options: ProgramOptions) -> None:
    name, (problem, content) = options.program.command[0], _as_file(run.problem, options)
    ids = dict(zip(problem.nodes, run.problem.nodes, strict=True))
    complaints: deque[str] = deque(maxlen=1)
    plans = 0
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, f"problem.{options.program.format}")).write_bytes(content)
        run.enter(f"running {name}")
        process = _start(run, options, file)
        for is_output, line in _lines(run, process):
            if is_output and (plan := _plan_in(line)) is not None:
                routes = checked_plan(problem, plan["routes"], name)
                run.offer_ids(tuple(tuple(ids[node] for node in route) for route in routes))
                plans += 1
                continue
            if run.log:
                run.log(line)
            if line.strip() and not is_output:
                complaints.append(line.strip())
    if not run.remaining and process.returncode:
        run.note(f"{name} was stopped at the time limit")
    elif code := process.returncode:
        how = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
        raise MethodError(": ".join([f"{name} {how}", *(text[:300] for text in complaints)]))
    elif not plans:
        run.note(f'{name} printed no line of the form {{"routes": [...]}}')


def _as_file(problem: Problem, options: ProgramOptions) -> tuple[Problem, bytes]:
    """Return the problem as the program sees it. A ``.sop`` file may need ids that count from 1."""
    suffix = f".{options.program.format}"
    try:
        return problem, encoded(problem, suffix)
    except InputError:
        try:
            return (numbered := renumbered(problem)), encoded(numbered, suffix)
        except InputError as error:
            raise MethodError(str(error), "unsupported") from None


def _start(run: Run, options: ProgramOptions, file: Path) -> subprocess.Popen[str]:
    seconds = f"{max(run.remaining, 0.001):.3f}"
    own = {"problem": file, "seconds": seconds, "seed": run.seed, "threads": run.limits.threads}
    values = options.parameters | own
    command = [
        re.sub(r"\{(\w+)\}", lambda field: str(values.get(field[1], field[0])), word)
        for word in options.program.command
    ]
    pipes: Any = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    try:
        return subprocess.Popen(command, encoding="utf-8-sig", errors="replace", **pipes)
    except OSError as error:
        cause = f"the program {brief(command[0])} cannot be started: {error.strerror}"
        raise MethodError(cause, "unavailable") from None


def _lines(run: Run, process: subprocess.Popen[str]) -> Iterator[tuple[bool, str]]:
    """Yield what the program prints. When it ends or time is up, all that it has started ends."""
    lines: queue.Queue[Line] = queue.Queue(1000)
    for stream in process.stdout, process.stderr:
        arguments = stream, stream is process.stdout, lines
        threading.Thread(target=_read, args=arguments, daemon=True).start()
    deadline, streams, running = time.monotonic() + run.remaining + GRACE_SECONDS, 2, True
    try:
        while streams or running:
            if running and (process.poll() is not None or time.monotonic() > deadline):
                running = False
                _stop(process)  # or a child that lives on would keep the streams open
            try:
                is_output, line = lines.get(timeout=0.01)
            except queue.Empty:
                continue
            if line is None:
                streams -= 1
            else:
                yield is_output, line
    finally:
        _stop(process)


def _stop(process: subprocess.Popen[str]) -> None:
    process.kill()
    process.wait()
    kill_descendants()


def _read(stream: IO[str], is_output: bool, lines: "queue.Queue[Line]") -> None:
    with stream:
        for line in stream:
            lines.put((is_output, line))
    lines.put((is_output, None))


def _plan_in(line: str) -> dict[str, Any] | None:
    try:
        found = json.loads(line) if line.lstrip().startswith("{") else None
    except (ValueError, RecursionError):
        return None
    return found if isinstance(found, dict) and "routes" in found else None


def _load() -> Solver:
    return run_program


PROGRAM = Method(
    "program",
    "your own program",
    _load,
    exact=False,
    needs=(),
    options=ProgramOptions,
    load_warm_ups=no_warm_ups,
)
