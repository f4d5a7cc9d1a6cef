"""The commands that run methods."""

import os
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...core import InputError, Problem
from ...instances import read
from ...instances.panel import Case, read_panel
from .. import standings, tables
from ..api import compare
from ..comparison import Comparison
from ..naming import choose
from ..registry import DEFAULT_METHOD
from ..standings import Standing
from . import DONE, FAILED, INTERRUPTED
from .files import problem_of, reading
from .output import complain, print_json, show


class _Outcome(NamedTuple):
    """What the exit status needs to know of a comparison."""

    faults: list[str]
    interrupted: bool


def run_solve(arguments: Namespace) -> int:
    methods = arguments.method or [DEFAULT_METHOD]
    if len(methods) > 1:
        raise InputError("solve takes one method; 'orienteer compare' takes several")
    problem = problem_of(arguments.file, arguments)
    comparison = _run(problem, methods, arguments)
    for result in comparison:
        if arguments.json:
            print_json(result.to_dict())
        else:
            show(comparison.table(wide=arguments.wide))
            if result.profit is not None:
                show("", tables.routes_table(problem, result))
    return _conclude([_outcome(comparison)])


def run_compare(arguments: Namespace) -> int:
    methods = arguments.method
    modes = {"warm_start": arguments.warm_start, "relax": arguments.relax}
    for method in methods or ():
        choose(method)
    if arguments.panel:
        return run_panel(_cases(arguments), arguments, **modes)
    if not arguments.files:
        raise InputError("give a FILE or a --panel to compare on")
    problems = [problem_of(file, arguments) for file in arguments.files]  # all errors come first
    comparisons: list[Comparison] = []
    for problem in problems:
        comparisons.append(_run(problem, methods, arguments, **modes))
        if not arguments.json:
            show(*[""] * (len(comparisons) > 1), comparisons[-1].table(wide=arguments.wide))
        if comparisons[-1].interrupted:
            break
    if arguments.json:
        print_json([result.to_dict() for comparison in comparisons for result in comparison])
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
        print_json([row.to_dict() for row in rows])
    elif rows:
        show(standings.report(rows, modes.get("warm_start", False)))
    disputes = [
        f"CONTRADICTION on {row.result.instance}: {row.contradiction}. One of the two is wrong."
        for row in rows
        if row.contradiction
    ]
    return _conclude([*outcomes, _Outcome(disputes, len(outcomes) < len(cases))])


def _cases(arguments: Namespace) -> list[Case]:
    if reading(arguments) or arguments.split_budget:
        raise InputError(
            "a panel sets vehicles and budgets itself, to match its best known profits"
        )
    cases = read_panel(arguments.panel)
    paths = [os.path.realpath(case.file) for case in cases]
    wanted = {os.path.realpath(file): file for file in arguments.files}
    if strangers := [file for path, file in wanted.items() if path not in paths]:
        raise InputError(f"is not in the panel {arguments.panel}", file=strangers[0])
    return [case for case, path in zip(cases, paths, strict=True) if path in wanted or not wanted]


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
        complain(fault)
    if any(outcome.interrupted for outcome in outcomes):
        complain("interrupted; these are the results so far")
        return INTERRUPTED
    return FAILED if faults else DONE
