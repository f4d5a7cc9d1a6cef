"""The commands that explain a model, and that examine one."""

import json
import shlex
from argparse import Namespace
from pathlib import Path

from ...core import InputError
from ...instances import write
from .. import tables
from ..naming import choose
from ..teaching.examination import examine
from ..teaching.explanation import explain
from . import DONE, FAILED
from .files import problem_of, reading, refuse_overwriting
from .output import deliver, format_for, print_json, show


def run_explain(arguments: Namespace) -> int:
    if not arguments.file and (reading(arguments) or arguments.split_budget):
        raise InputError("a change to the problem needs a FILE, such as the example classroom")
    problem = problem_of(arguments.file, arguments) if arguments.file else None
    explanation, format = explain(arguments.method, problem), format_for(arguments)
    refuse_overwriting(arguments.output, arguments.file, _file_of(arguments.method))
    if format == "json":
        deliver(json.dumps(explanation.to_dict()) + "\n", arguments.output)
    elif format == "table" and not arguments.output:
        show(explanation)
    else:
        deliver(explanation.report(format), arguments.output)
    return DONE


def run_examination(arguments: Namespace) -> int:
    label = arguments.formulation
    output = arguments.output or f"{Path(_file_of(label) or 'model').stem}-counterexample.json"
    if Path(output).suffix.lower() != ".json":
        raise InputError("the name must end in .json", file=output)
    given = {
        key: value for key in ("trials", "seed") if (value := getattr(arguments, key)) is not None
    }
    features = arguments.features and [name.strip() for name in arguments.features.split(",")]
    examination = examine(label, features=features, **given, progress=True)
    found = examination.counterexample
    if not arguments.json:
        show(examination)
    if found:
        write(found.problem, output)
    if arguments.json:
        print_json(examination.to_dict() | {"file": found and output})
    elif found:
        command = shlex.join(["orienteer", "compare", output, "-m", label, "-m", "cpsat"])
        show("", tables.plain(f"Saved as {output}. To try it again:"))
        print(" ", tables.printable(command))
    return DONE if examination.passed else FAILED


def _file_of(label: str) -> str | None:
    return getattr(choose(label).options, "file", None)
