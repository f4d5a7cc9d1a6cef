"""Write a Pyomo formulation as an LP or MPS file, named in the problem's own ids."""

import os
import re
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..core import InputError, Limits, Problem
from ..core.errors import MethodError, brief
from ..core.solving.run import Run
from ..instances.writing import check_writable, explaining_failure, write_file
from .api import ProblemOrFile, as_problem
from .methods.naming import choose
from .methods.registry import METHODS
from .methods.user.formulation import USER_FORMULATION

_FORMATS = {".lp": "lp", ".mps": "mps"}
_LONGEST_ID = 40
_RELEASED_NAMES = {
    "flow_conservation": "clock",
    "linking_upper": "not_after",
    "linking_lower": "not_before",
    "latest_start": "not_after",
    "earliest_start": "not_before",
}
"""Programs read exported files, so these rows of the built-in models keep their first names."""


class Exported(NamedTuple):
    variables: int
    rows: int
    complete: bool
    """False if the method adds rows as it solves, so that the file holds only a relaxation."""


def export(problem: ProblemOrFile, method: Any, file: str | os.PathLike[str]) -> Exported:
    """Write the model that `method` builds. The suffix of `file` gives the format."""
    choice, problem, path = choose(method), as_problem(problem), Path(file)
    if choice.method.load_formulation is None:
        names = [m.name for m in (*METHODS.values(), USER_FORMULATION) if m.load_formulation]
        raise InputError(f"{choice.method.name} has no Pyomo model; these do: {', '.join(names)}")
    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            f"the name must end in .lp or .mps, not {brief(path.suffix)}", file=str(file)
        )
    check_writable(file)
    run = run_to_read(problem)
    with building(), choice.bound_options() as options:
        if hasattr(options, "routes"):  # a file cannot generate routes
            options = replace(options, routes="all")
        formulation = choice.method.load_formulation()(run, options)
    model, labeler = formulation.model, _Labeler({} if choice.code else _RELEASED_NAMES)
    is_complete = not (formulation.separates or options.separate or formulation.further_parts())
    with explaining_failure(file), tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "model")  # Pyomo writes only to a named file
        model.write(str(draft), _FORMATS[path.suffix.lower()], io_options={"labeler": labeler})
        write_file(file, draft.read_bytes())
    return Exported(model.nvariables(), model.nconstraints(), is_complete)


def run_to_read(problem: Problem) -> Run:
    """Return a run whose model is not solved, and so keeps the problem's units."""
    run = Run(problem, Limits(), scaled=False)
    if not run.net.clusters:
        raise InputError("no cluster is within reach, so there is no model")
    return run


@contextmanager
def building() -> Iterator[None]:
    try:
        yield
    except MethodError as error:
        raise InputError(str(error)) from None
    except MemoryError:
        raise InputError("there is not enough memory to build the model") from None


class _Labeler:
    """Gives names such as ``x(depot,a1)``, in the characters that every solver reads."""

    def __init__(self, names: dict[str, str]) -> None:
        self._names = names
        self._taken: dict[str, int] = {}

    def __call__(self, item: Any) -> str:
        component, index = item.parent_component(), item.index()
        name = _word(self._names.get(component.name, component.name))
        if index is not None:
            name += f"({','.join(map(_word, index if isinstance(index, tuple) else [index]))})"
        for copy in range(2, len(self._taken) + 3):  # ids such as "a b" and "a-b" would collide
            if self._taken.setdefault(name, id(item)) == id(item):
                break
            name = f"{name.partition('#')[0]}#{copy}"
        return name


def _word(value: object) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", str(value)) if not unicodedata.combining(c))
    return re.sub(r"[^A-Za-z0-9_.]", "_", "".join(letters))[:_LONGEST_ID]
