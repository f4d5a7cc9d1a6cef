"""The runs of a study, as a user holds them."""

import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, overload

from rich.console import RenderableType

from ...core import Problem, Result
from ..display import tables
from ..reports import formats, summary
from ..reports.records import Record
from ..reports.runs import Runs
from .store import Store


class Results(tables.Shown, Sequence[Result]):
    """A sequence of `Result` that shows as a summary, in a terminal or a notebook."""

    def __init__(self, records: Iterable[Record], problem_of: Callable[[str], Problem]) -> None:
        self._runs = Runs(list(records), problem_of)
        self.interrupted = False
        """Whether Ctrl-C ended the study, so that runs are missing."""
        self.failures: list[str] = []
        """Why other runs are missing."""

    @property
    def contradictions(self) -> list[str]:
        """A sentence for each run that contradicts another, or a panel."""
        return list(self._runs.contradictions)

    def report(
        self,
        format: str = "table",
        *,
        table: str | None = None,
        by: Sequence[str] = summary.GROUPINGS,
        columns: Sequence[str] | None = None,
    ) -> str:
        """Return text as ``orienteer report`` prints it, whose flags these arguments are."""
        return formats.render(self._runs, format, summary.View(table, by, columns))

    def figure(self, kind: str = "profile", instance: str | None = None) -> Any:
        """Return a matplotlib figure: ``profile``, ``proven``, or one instance's ``trace``."""
        from ..reports.figures import draw

        return draw(self._runs, kind, instance)

    def to_frame(self) -> Any:
        """Return a pandas data frame, with a row for each run.

        Different problems never share an ``instance``; ``instance_name`` is the name as given. The
        column ``setting`` is the method's name, with the limits in which its runs differ.
        """
        return tables.as_frame(self._runs.named_dicts())

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | Sequence[Result]:
        records = self._runs.records
        return (
            [r.result for r in records[index]]
            if isinstance(index, slice)
            else records[index].result
        )

    def __len__(self) -> int:
        return len(self._runs.records)

    def __rich__(self) -> RenderableType:
        return formats.for_terminal(self._runs, summary.View("summary"))

    def _repr_html_(self) -> str:
        from ..reports.page import fragment

        return fragment(self._runs)


def load(store: str | os.PathLike[str]) -> Results:
    """Return all the runs in a store."""

    def problem_of(key: str) -> Problem:
        with Store(store) as opened:
            return opened.problem(key)

    with Store(store) as opened:
        return Results(opened.records(), problem_of)


def runs_of(results: Results) -> Runs:
    return results._runs
