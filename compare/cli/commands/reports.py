"""The commands that make tables and pictures of finished runs."""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ....core import InputError, Problem, Solution
from ....instances.formats.results import read_claims
from ....instances.writing import write_new_file
from ...methods.registry import DEFAULT_RELAXATIONS
from ...plotting import plot
from ...reports import formats
from ...reports.summary import view_of
from ...studies.results import Results, load, runs_of
from ...teaching.observation import observe
from ..inputs import check_output, problem_of, tables_of
from ..output import deliver, format_for, show
from ..status import DONE, FAILED
from ..streams import complain, relaying_warnings

_PICTURES = (".svg", ".png", ".pdf")


@relaying_warnings()
def run_report(arguments: Namespace) -> int:
    results, output = load(arguments.store), arguments.output
    check_output(output, arguments.store)
    suffix = Path(output or "").suffix.lower()
    if arguments.figure or suffix in _PICTURES:
        from ...reports.canvas import save

        if not output:
            raise InputError("a figure needs a file, as in -o figure.svg")
        save(results.figure(arguments.figure or "profile", arguments.instance), output)
    else:
        publish(results, vars(arguments) | {"format": format_for(arguments)}, output)
    for line in results.contradictions:
        complain(f"CONTRADICTION on {line}")
    return FAILED if results.contradictions else DONE


def publish(results: Results, wishes: Mapping[str, Any], output: str | None = None) -> None:
    runs, view, format = runs_of(results), view_of(wishes), wishes.get("format", "table")
    if format == "table" and not output:
        show(formats.for_terminal(runs, view))
    else:
        deliver(formats.render(runs, format, view), output)


@relaying_warnings()
def run_plot(arguments: Namespace) -> int:
    from ...reports.canvas import image_of, save

    problem = problem_of(arguments.file, arguments)
    output = arguments.output
    check_output(output, arguments.solution, *tables_of(arguments))
    claims = read_claims(Path(arguments.solution)).claims if arguments.solution else []
    best = max(claims, key=lambda claim: claim.profit or 0, default=None)
    picture = _picture(problem, best and best.solution, arguments)
    if output:
        save(picture, output)
    else:
        output = write_new_file(f"{Path(arguments.file).stem}.png", image_of(picture, "png"))
    complain(f"wrote {output}")
    return DONE


def _picture(problem: Problem, plan: Solution | None, arguments: Namespace) -> Any:
    methods, figure, seconds = arguments.method, arguments.figure, arguments.time_limit
    if figure:
        method, *others = methods or ["bp:preset=textbook"]
        if others:
            raise InputError(f"--figure {figure} is of one method")
        seen = observe(problem, method, relax=arguments.relax, time_limit=seconds, start=plan)
        return seen.figure(figure)
    if methods and not arguments.relax:
        raise InputError("a method needs --relax or --figure; for its routes, give its SOLUTION")
    relax = methods or DEFAULT_RELAXATIONS if arguments.relax else ()
    return plot(problem, plan, relax=relax, time_limit=seconds)
