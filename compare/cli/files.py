"""The commands that read, describe, check, make or write problems, and solve nothing."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from rich import progress
from rich.console import Console

from ...core import InputError, Problem
from ...instances import datasets, generate, native, sop, write
from ...instances.claims import read_claims
from ...instances.files import locate
from ...instances.panel import Case
from ...instances.writing import check_writable, descriptor_of, is_stream
from .. import describe, tables
from ..audit import audit
from ..exporting import export
from . import DONE, FAILED
from .arguments import READING, RECIPE_FLAGS
from .output import deliver, print_json, show
from .streams import complain


def reading(arguments: Namespace) -> dict[str, Any]:
    """Return the arguments of `read` that were given."""
    given = {key: getattr(arguments, key) for key in READING}
    return {key: value for key, value in given.items() if value is not None and value is not False}


def problem_of(file: str, arguments: Namespace) -> Problem:
    return Case(file, split_budget=arguments.split_budget).problem(**reading(arguments))


def run_export(arguments: Namespace) -> int:
    problem = problem_of(arguments.file, arguments)
    check_output(arguments.output, arguments.file, arguments.matrix)
    written = export(problem, arguments.method, arguments.output)
    if arguments.json:
        print_json({"file": arguments.output, **written._asdict()})
    else:
        size = tables.counted(written.variables, "variable"), tables.counted(written.rows, "row")
        show(tables.plain(f"{arguments.output}: {', '.join(size)}"))
    if not written.complete:
        complain("subtour cuts are added only while solving, so this file is a relaxation")
    return DONE


def run_check(arguments: Namespace) -> int:
    flags = [arguments.features, arguments.trials, arguments.seed, arguments.output]
    if arguments.formulation and not (arguments.file or reading(arguments)):
        from .teaching import run_examination

        return run_examination(arguments)
    if arguments.formulation or not arguments.solution or flags != [None] * len(flags):
        raise InputError("check takes either FILE and SOLUTION, or --formulation with its flags")
    problem = problem_of(arguments.file, arguments)
    stored = read_claims(Path(arguments.solution))
    findings = [audit(problem, claim) for claim in stored.claims]
    if arguments.json:
        entries = [finding._asdict() for finding in findings]
        print_json(entries if stored.is_list else entries[0])
    else:
        show(*tables.heading(problem), "", *(finding.render() for finding in findings))
    return DONE if all(finding.passed for finding in findings) else FAILED


def run_methods(arguments: Namespace) -> int:
    methods = describe.methods()
    if arguments.json:
        print_json(methods)
    else:
        show(describe.methods_table(methods))
    return DONE


def run_info(arguments: Namespace) -> int:
    if arguments.file is None:
        facts = describe.installation()
    else:
        facts = describe.problem(problem_of(arguments.file, arguments))
    if arguments.json:
        print_json(facts)
    else:
        show(describe.facts_table(facts))
    return DONE


def run_convert(arguments: Namespace) -> int:
    problem = problem_of(arguments.file, arguments)
    check_output(arguments.output, arguments.file, arguments.matrix)
    return _write(sop.renumbered(problem) if arguments.renumber else problem, arguments)


def run_generate(arguments: Namespace) -> int:
    flags = {key: value for key in RECIPE_FLAGS if (value := getattr(arguments, key)) is not None}
    problem = generate(arguments.recipe, arguments.file, seed=arguments.seed, **flags)
    check_output(arguments.output, arguments.file)
    return _write(problem, arguments)


def run_fetch(arguments: Namespace) -> int:
    console = Console(stderr=True)
    columns = progress.BarColumn(), progress.DownloadColumn(), progress.TransferSpeedColumn()
    with progress.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=None)
        files = datasets.fetch(
            arguments.set,
            mirror=arguments.mirror or datasets.HOME,
            progress=lambda done, total: bar.update(task, completed=done, total=total or None),
        )
    dataset = datasets.DATASETS[arguments.set]
    facts = {
        "files": len(files),
        "folder": str(files[0].parent),
        "credit": dataset.credit,
        "source": f"{datasets.HOME}/{dataset.repository} at {dataset.commit}",
    }
    if arguments.json:
        print_json(facts)
    else:
        show(describe.facts_table(facts | {"try": f"orienteer solve {files[0].stem}"}))
    return DONE


def check_output(output: str | None, *inputs: str | None) -> None:
    """Refuse an output that must not be written, or that is an input under any of its names."""
    if not output:
        return
    if any(_is_same_file(Path(output), locate(file)) for file in inputs if file):
        raise InputError("the output would overwrite the input", file=output)
    check_writable(output)


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.is_file() and one.samefile(other)
    except OSError:
        return False


def _write(problem: Problem, arguments: Namespace) -> int:
    """Write the problem to the output file, or else as JSON to standard output."""
    if arguments.output is None:
        deliver(native.dumps(problem), None)
        return DONE
    suffix = Path(arguments.output).suffix.lower()
    if suffix not in (".json", ".sop", ".msop") and not is_stream(arguments.output):
        raise InputError("the name must end in .json, .sop or .msop", file=arguments.output)
    write(problem, arguments.output)
    if descriptor_of(arguments.output) == 1:  # a summary would end up inside the problem's text
        return DONE
    if arguments.json:
        print_json({"file": arguments.output, "name": problem.name, "variant": problem.variant})
    else:
        show(*tables.heading(problem), tables.plain(f"written to {arguments.output}"))
    return DONE
