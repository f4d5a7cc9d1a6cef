"""The command that explains a model."""

import json
from argparse import Namespace

from ....core import InputError
from ...teaching.explanation import explain
from ..inputs import check_output, model_file, problem_of, reading, tables_of
from ..output import deliver, format_for, show
from ..status import DONE


def run_explain(arguments: Namespace) -> int:
    if not arguments.file and (reading(arguments) or arguments.split_budget):
        raise InputError("a change to the problem needs a FILE, such as the example classroom")
    problem = problem_of(arguments.file, arguments) if arguments.file else None
    explanation, format = explain(arguments.method, problem), format_for(arguments)
    check_output(arguments.output, *tables_of(arguments), model_file(arguments.method))
    if format == "json":
        deliver(json.dumps(explanation.to_dict()) + "\n", arguments.output)
    elif format == "table" and not arguments.output:
        show(explanation)
    else:
        deliver(explanation.report(format), arguments.output)
    return DONE
