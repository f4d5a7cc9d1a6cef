"""The command that checks a stored plan, or examines a formulation."""

import shlex
from argparse import Namespace
from pathlib import Path

from ....core import InputError
from ....instances import write
from ....instances.files import encoded
from ....instances.formats.results import read_claims
from ....instances.writing import is_stream, write_new_file
from ...display import tables
from ...display.audit import audit
from ...teaching.examination import examine
from ..inputs import check_output, model_file, problem_of, reading
from ..output import print_json, show
from ..status import DONE, FAILED
from ..streams import say


def run_check(arguments: Namespace) -> int:
    flags = [arguments.features, arguments.trials, arguments.seed, arguments.output]
    if arguments.formulation and not (arguments.file or reading(arguments)):
        return _examine(arguments)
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


def _examine(arguments: Namespace) -> int:
    label, output = arguments.formulation, arguments.output
    model = model_file(label)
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
