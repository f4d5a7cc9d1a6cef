"""`explain`: a method's model as its own code states it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from rich.console import RenderableType

from ...core import InputError, Problem, Vehicle, win
from ...core.errors import unknown
from ...core.solving.statement import Part, data_of
from ...instances.files import read_example
from ..api import ProblemOrFile, as_problem
from ..display import tables
from ..exporting import building, run_to_read
from ..methods.naming import Choice, choose
from ..methods.registry import METHODS
from ..methods.user.formulation import USER_FORMULATION
from . import typesetting

FORMATS = ("table", "markdown", "latex")


class Explanation:
    """Sets, variables, objective and constraints. It shows in a terminal or a notebook."""

    def __init__(self, sheet: typesetting.Sheet) -> None:
        self._sheet = sheet

    def report(self, format: str = "table") -> str:
        """Return text for a terminal (``table``), or as ``markdown`` or ``latex``."""
        if format not in FORMATS:
            raise InputError(unknown("format", format, FORMATS))
        if format == "table":
            return tables.as_text(self, width=100) + "\n"
        return (typesetting.latex if format == "latex" else typesetting.markdown)(self._sheet)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints. A part's size is null without a problem."""
        method, summary, problem, parts = self._sheet
        facts = {"method": method, "summary": summary, "instance": problem and problem.name}
        return facts | {"parts": [part._asdict() for part in parts]}

    def __rich__(self) -> RenderableType:
        return typesetting.for_terminal(self._sheet)

    def __repr__(self) -> str:
        return self.report()

    def _repr_markdown_(self) -> str:
        return self.report("markdown")


def explain(method: Any, problem: ProblemOrFile | None = None) -> Explanation:
    """State the model of `method`, with the meaning and the source of each part.

    With a `problem`, it is the model of that problem, with its sizes. Without one, it has the
    parts of every variant, and each says when it applies.
    """
    choice = choose(method)
    if choice.method.load_statement is None:
        names = ", ".join(m.name for m in (*METHODS.values(), USER_FORMULATION) if m.load_statement)
        what = f"{choice.method.name} ({choice.method.summary})"
        raise InputError(f"{what} has no model of its own; these do: {names}")
    problem = None if problem is None else as_problem(problem)
    parts = _parts(choice, problem) if problem else _of_all_variants(choice)
    data = [] if choice.method is USER_FORMULATION else data_of(parts)
    return Explanation(
        typesetting.Sheet(choice.label, choice.method.summary, problem, data + parts)
    )


def _parts(choice: Choice, problem: Problem) -> list[Part]:
    assert choice.method.load_statement
    if refusal := choice.method.refusal(problem):
        raise InputError(f"{choice.method.name} {refusal}")
    with building(), choice.bound_options() as options:
        return choice.method.load_statement()(run_to_read(problem), options)


def _of_all_variants(choice: Choice) -> list[Part]:
    """A model may refuse some variants, and a user's may fail on others."""
    merged: list[Part] = []
    for problem in _variants():
        with suppress(InputError):
            _merge(merged, [part._replace(size=None) for part in _parts(choice, problem)])
    return merged or _parts(choice, read_example("tiny"))


def _merge(merged: list[Part], parts: list[Part]) -> None:
    """Put each new part just before the next one that is known, and so beside its alternative."""
    at = len(merged)
    for part in reversed(parts):
        if part in merged:
            at = merged.index(part)
        else:
            merged.insert(at, part)


def _variants() -> Iterator[Problem]:
    """Problems that between them call for every part of every model."""
    yield (tiny := read_example("tiny"))
    singles = [(node, 1, [node]) for node in tiny.nodes[1:]]
    yield tiny.replace(rule="all", clusters=singles, budget=10)
    yield tiny.replace(windows=[(0, 12), *[(0, 6)] * len(singles)])
    yield tiny.replace(travel=0 * tiny.travel, distance="matrix")
    stops = {"stops": 2}
    fleet = [Vehicle(n, "depot", "depot", 12, count=n, capacity=stops) for n in (1, 2)]
    ruled = tiny.replace(fleet=fleet).subject_to(win("a") <= win("b"))
    yield ruled.replace(fleet=fleet[:1])
    yield from (
        ruled,
        ruled.replace(rule="all", clusters=[(k, 1, n[:1]) for k, _, n in tiny.clusters]),
    )
