"""What each command does. Each returns the exit status."""

import io
import json
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from rich.console import Console, RenderableType

from ..core import InputError, Problem
from ..instances import read
from ..instances.claims import read_claims
from ..instances.panel import Case, read_panel
from . import describe, standings, tables
from .api import compare
from .audit import audit
from .cli import BAD_INPUT, DONE, FAILED, INTERRUPTED
from .comparison import Comparison
from .exporting import export
from .naming import choose
from .registry import DEFAULT_METHOD
from .standings import Standing


class _Outcome(NamedTuple):
    """What the exit status needs to know of a comparison."""

    faults: list[str]
    interrupted: bool


def run(arguments: Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _COMMANDS[arguments.command](arguments)
    except InputError as error:
        _complain(f"error: {error}")
        return BAD_INPUT


def _solve(arguments: Namespace) -> int:
    methods = arguments.method or [DEFAULT_METHOD]
    if len(methods) > 1:
        raise InputError("solve takes one method; 'orienteer compare' takes several")
    problem = _problem(arguments.file, arguments)
    comparison = _run(problem, methods, arguments)
    for result in comparison:
        if arguments.json:
            _print_json(result.to_dict())
        else:
            _print(comparison.table(wide=arguments.wide))
            if result.profit is not None:
                _print("", tables.routes_table(problem, result))
    return _conclude([_outcome(comparison)])


def _compare(arguments: Namespace) -> int:
    methods = arguments.method
    modes = {"warm_start": arguments.warm_start, "relax": arguments.relax}
    for method in methods or ():
        choose(method)
    if arguments.panel:
        return run_panel(_cases(arguments), arguments, **modes)
    if not arguments.files:
        raise InputError("give a FILE or a --panel to compare on")
    problems = [_problem(file, arguments) for file in arguments.files]  # all errors come first
    comparisons: list[Comparison] = []
    for problem in problems:
        comparisons.append(_run(problem, methods, arguments, **modes))
        if not arguments.json:
            _print(*[""] * (len(comparisons) > 1), comparisons[-1].table(wide=arguments.wide))
        if comparisons[-1].interrupted:
            break
    if arguments.json:
        _print_json([result.to_dict() for comparison in comparisons for result in comparison])
    return _conclude([_outcome(comparison) for comparison in comparisons])


def run_panel(cases: Sequence[Case], arguments: Namespace, **modes: Any) -> int:
    """Compare on each case. No method sees a best known profit."""
    for file in dict.fromkeys(case.file for case in cases):
        read(file)  # all errors come first, though not all problems would fit in memory
    rows: list[Standing] = []
    outcomes: list[_Outcome] = []
    with suppress(KeyboardInterrupt):  # between two cases
        for case in cases:
            comparison = _run(case.problem(), arguments.method, arguments, **modes)
            rows += (Standing(case, result) for result in comparison)
            outcomes.append(_outcome(comparison))
            if comparison.interrupted:
                break
    if arguments.json:
        _print_json([row.to_dict() for row in rows])
    elif rows:
        _print(standings.report(rows, modes.get("warm_start", False)))
    disputes = [
        f"CONTRADICTION on {row.result.instance}: {row.contradiction}. One of the two is wrong."
        for row in rows
        if row.contradiction
    ]
    return _conclude([*outcomes, _Outcome(disputes, len(outcomes) < len(cases))])


def _cases(arguments: Namespace) -> list[Case]:
    if arguments.vehicles is not None or arguments.budget is not None or arguments.split_budget:
        raise InputError(
            "a panel sets vehicles and budgets itself, to match its best known profits"
        )
    cases = read_panel(arguments.panel)
    paths = [os.path.realpath(case.file) for case in cases]
    wanted = {os.path.realpath(file): file for file in arguments.files}
    if strangers := [file for path, file in wanted.items() if path not in paths]:
        raise InputError(f"is not in the panel {arguments.panel}", file=strangers[0])
    return [case for case, path in zip(cases, paths, strict=True) if path in wanted or not wanted]


def _export(arguments: Namespace) -> int:
    problem = _problem(arguments.file, arguments)
    if os.path.realpath(arguments.output) == os.path.realpath(arguments.file):
        raise InputError("the model would overwrite the problem", file=arguments.output)
    written = export(problem, arguments.method, arguments.output)
    if arguments.json:
        _print_json({"file": arguments.output, **written._asdict()})
    else:
        size = tables.counted(written.variables, "variable"), tables.counted(written.rows, "row")
        _print(tables.plain(f"{arguments.output}: {', '.join(size)}"))
    if not written.complete:
        _complain("subtour cuts are added only while solving, so this file is a relaxation")
    return DONE


def _check(arguments: Namespace) -> int:
    problem = _problem(arguments.file, arguments)
    stored = read_claims(Path(arguments.solution))
    findings = [audit(problem, claim) for claim in stored.claims]
    if arguments.json:
        entries = [finding._asdict() for finding in findings]
        _print_json(entries if stored.is_list else entries[0])
    else:
        _print(*tables.heading(problem), "", *(finding.render() for finding in findings))
    return DONE if all(finding.passed for finding in findings) else FAILED


def _methods(arguments: Namespace) -> int:
    methods = describe.methods()
    if arguments.json:
        _print_json(methods)
    else:
        _print(describe.methods_table(methods))
    return DONE


def _info(arguments: Namespace) -> int:
    if arguments.file is None:
        facts = describe.installation()
    else:
        facts = describe.problem(_problem(arguments.file, arguments))
    if arguments.json:
        _print_json(facts)
    else:
        _print(describe.facts_table(facts))
    return DONE


_COMMANDS = {
    "solve": _solve,
    "compare": _compare,
    "export": _export,
    "check": _check,
    "methods": _methods,
    "info": _info,
}


def _problem(file: str, arguments: Namespace) -> Problem:
    problem = read(file)
    given = {key: getattr(arguments, key) for key in ("vehicles", "budget")}
    if changes := {key: value for key, value in given.items() if value is not None}:
        problem = problem.replace(**changes)
    return problem.split_budget(problem.vehicles) if arguments.split_budget else problem


def _run(
    problem: Problem, methods: Sequence[str] | None, arguments: Namespace, **modes: Any
) -> Comparison:
    limits = {key: getattr(arguments, key) for key in ("time_limit", "seed", "threads", "memory")}
    return compare(problem, methods, **limits, **modes, progress=True)


def _outcome(comparison: Comparison) -> _Outcome:
    faults = [f"{r.method} on {r.instance}: {r.message}" for r in comparison if r.status == "error"]
    faults += (
        f"CONTRADICTION on {comparison[0].instance}: {line}. Do not trust that bound."
        for line in comparison.contradictions
    )
    return _Outcome(faults, comparison.interrupted)


def _conclude(outcomes: Sequence[_Outcome]) -> int:
    """Repeat on standard error what went wrong, since standard output may be going to a file."""
    faults = [fault for outcome in outcomes for fault in outcome.faults]
    for fault in faults:
        _complain(fault)
    if any(outcome.interrupted for outcome in outcomes):
        _complain("interrupted; these are the results so far")
        return INTERRUPTED
    return FAILED if faults else DONE


def _print(*renderables: RenderableType) -> None:
    console = Console()
    for renderable in renderables:
        console.print(renderable)


def _print_json(data: object) -> None:
    """Print `data`, with one line for each item of a list."""
    if isinstance(data, list):
        print("[" + ",\n ".join(map(json.dumps, data)) + "]")
    else:
        print(json.dumps(data))


def _complain(message: str) -> None:
    print(f"orienteer: {tables.printable(message)}", file=sys.stderr)
