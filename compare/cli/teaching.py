"""The commands that explain a model, and that examine one."""

import json
import shlex
from argparse import Namespace
from pathlib import Path

from ...core import InputError
from ...instances import write
from ...instances.files import encoded
from ...instances.writing import is_stream, write_new_file
from .. import tables
from ..naming import choose
from ..teaching.examination import examine
from ..teaching.explanation import explain
from . import DONE, FAILED
from .files import check_output, problem_of, reading
from .output import deliver, format_for, print_json, show
from .streams import say


def run_explain(arguments: Namespace) -> int:
    if not arguments.file and (reading(arguments) or arguments.split_budget):
        raise InputError("a change to the problem needs a FILE, such as the example classroom")
    problem = problem_of(arguments.file, arguments) if arguments.file else None
    explanation, format = explain(arguments.method, problem), format_for(arguments)
    check_output(arguments.output, arguments.file, arguments.matrix, _file_of(arguments.method))
    if format == "json":
        deliver(json.dumps(explanation.to_dict()) + "\n", arguments.output)
    elif format == "table" and not arguments.output:
        show(explanation)
    else:
        deliver(explanation.report(format), arguments.output)
    return DONE


def run_examination(arguments: Namespace) -> int:
    label, output = arguments.formulation, arguments.output
    model = _file_of(label)
    if output and Path(output).suffix.lower() != ".json" and not is_stream(output):
        raise InputError("the name must end in .json", file=output)
    check_output(output, model)
    given = {
        key: value for key in ("trials", "seed") if (value := getattr(arguments, key)) is not None
    }
    features = arguments.features and [name.strip() for name in arguments.features.split(",")]
    examination = examine(label, features=features, **given, progress=True)
    found = examination.counterexample
    if not arguments.json:
        show(examination)
    if found and output:
        write(found.problem, output)
    elif found:
        name = f"{Path(model or 'model').stem}-counterexample.json"
        output = write_new_file(name, encoded(found.problem))
    if arguments.json:
        print_json(examination.to_dict() | {"file": found and output})
    elif found:
        command = shlex.join(["orienteer", "compare", output, "-m", label, "-m", "cpsat"])
        show("", tables.plain(f"Saved as {output}. To try it again:"))
        say(f"  {tables.printable(command)}")
    return DONE if examination.passed else FAILED


def _file_of(label: str) -> str | None:
    return getattr(choose(label).options, "file", None)
