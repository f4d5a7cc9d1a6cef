"""The commands that make tables and pictures of finished runs."""

import sys
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...core import InputError
from ...instances.claims import read_claims
from ...instances.files import replacing
from ..api import plot
from ..reports import formats
from ..reports.summary import view_of
from ..studies.results import Results, load, runs_of
from . import DONE, FAILED
from .files import problem_of, refuse_overwriting
from .output import complain, show

_SUFFIXES = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".html": "html"}
_PICTURES = (".svg", ".png", ".pdf")


def run_report(arguments: Namespace) -> int:
    results, output = load(arguments.store), arguments.output
    refuse_overwriting(output, arguments.store)
    suffix = Path(output or "").suffix.lower()
    if arguments.figure or suffix in _PICTURES:
        from ..reports.canvas import save

        if not output:
            raise InputError("a figure needs a file, as in -o figure.svg")
        save(results.figure(arguments.figure or "profile", arguments.instance), output)
    else:
        usual = "json" if arguments.json else _SUFFIXES.get(suffix, "table")
        publish(results, vars(arguments) | {"format": arguments.format or usual}, output)
    for line in results.contradictions:
        complain(f"CONTRADICTION on {line}")
    return FAILED if results.contradictions else DONE


def publish(results: Results, wishes: Mapping[str, Any], output: str | None = None) -> None:
    runs, view, format = runs_of(results), view_of(wishes), wishes.get("format", "table")
    if format == "table" and not output:
        show(formats.for_terminal(runs, view))
        return
    data = formats.render(runs, format, view).encode(errors="backslashreplace")
    if output:
        with replacing(output) as draft:
            draft.write_bytes(data)
    else:
        sys.stdout.buffer.write(data)


def run_plot(arguments: Namespace) -> int:
    from ..reports.canvas import save

    problem = problem_of(arguments.file, arguments)
    output = arguments.output or f"{Path(arguments.file).stem}.png"
    refuse_overwriting(output, arguments.file, arguments.solution)
    claims = read_claims(Path(arguments.solution)).claims if arguments.solution else []
    best = max(claims, key=lambda claim: claim.profit or 0, default=None)
    save(plot(problem, best and best.solution), output)
    complain(f"wrote {output}")
    return DONE
