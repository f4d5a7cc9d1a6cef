"""Tables for a terminal, a spreadsheet, Markdown and LaTeX. A user's text stays text in each."""

import csv
import io
import json
from collections.abc import Callable, Iterable

from rich.console import Group, RenderableType

from ...core import InputError
from ...core.errors import unknown
from ..display.markup import in_csv, in_latex, in_markdown
from ..display.tables import as_text, make_table, plain
from .runs import Runs
from .summary import Cell, Grid, View, grids, legend

FORMATS = ("table", "csv", "json", "markdown", "latex", "html")
MOST_RICH_ROWS = 1000
"""rich takes about a millisecond for a row."""


def render(runs: Runs, format: str, view: View) -> str:
    match format:
        case "table":
            return as_text(for_terminal(runs, view), width=120) + "\n"
        case "json":
            return "[" + ",\n ".join(map(json.dumps, runs.dicts())) + "]\n"
        case "csv":
            return _csv(grids(runs, view._replace(table=view.table or "runs"))[0])
        case "markdown" | "latex":
            return "\n".join(map(_markdown if format == "markdown" else _latex, grids(runs, view)))
        case "html":
            from .page import page

            return page(runs, view)
    raise InputError(unknown("format", format, FORMATS))


def for_terminal(runs: Runs, view: View) -> RenderableType:
    shown = grids(runs, view)
    parts: list[RenderableType] = []
    for grid in shown:
        if len(grid.rows) > MOST_RICH_ROWS and not view.table:
            note = f"{len(grid.rows):,} rows are left out; ask for --table {grid.title.lower()}"
            parts += plain(note, "dim"), ""
            continue
        table = make_table(*grid.headers[: grid.labels])
        for header in grid.headers[grid.labels :]:  # a header may wrap, but no figure
            column = len(table.columns)
            widest = max((len(row[column].text) for row in grid.rows), default=1)
            least = max(widest, *map(len, header.split() or [""]))
            table.add_column(
                plain(header), justify="right", width=max(widest, min(least, 12)), overflow="fold"
            )
        for row in _without_repeats(grid):
            table.add_row(*(plain(cell.text, "bold" * cell.bold) for cell in row))
        parts += table, ""
    parts += (
        plain(f"CONTRADICTION on {line}", "bold white on red") for line in runs.contradictions
    )
    parts += (plain(note, "yellow") for note in runs.notes)
    return Group(*parts, *(plain(line, "dim") for line in legend(shown)))


def _without_repeats(grid: Grid) -> Iterable[list[Cell]]:
    """Name a group only in its first row."""
    names, above = grid.labels - 1, None
    for row in grid.rows:
        yield [Cell("", None)] * names + row[names:] if row[:names] == above else row
        above = row[:names]


def _csv(grid: Grid) -> str:
    """Figures are unrounded, and gaps are shares."""
    text = io.StringIO()
    rows = (
        [cell.text if at < grid.labels else cell.value for at, cell in enumerate(row)]
        for row in grid.rows
    )
    csv.writer(text, lineterminator="\n").writerows(
        map(in_csv, row) for row in (grid.headers, *rows)
    )
    return text.getvalue()


def _lines(grid: Grid, escape: Callable[[str], str], bold: str) -> list[list[str]]:
    def written(cell: Cell) -> str:
        text = escape(cell.text)
        return bold.format(text) if cell.bold else text

    headers = [Cell(header, None) for header in grid.headers]
    return [list(map(written, row)) for row in (headers, *_without_repeats(grid))]


def _markdown(grid: Grid) -> str:
    header, *rows = _lines(grid, in_markdown, "**{}**")
    rule = "|---" * grid.labels + "|---:" * (len(header) - grid.labels) + "|\n"
    first, *rest = (f"| {' | '.join(row)} |\n" for row in (header, *rows))
    return "".join([first, rule, *rest])


def _latex(grid: Grid) -> str:
    """It needs the package booktabs, and for a table of several pages longtable."""
    lines = _lines(grid, in_latex, r"\textbf{{{}}}")
    header, *rows = (" & ".join(row) + r" \\" for row in lines)
    long, columns = len(rows) > 45, "l" * grid.labels + "r" * (len(grid.headers) - grid.labels)
    kind = "longtable" if long else "tabular"
    head = rf"\begin{{{kind}}}{{{columns}}}", r"\toprule", header, r"\midrule" + r"\endhead" * long
    return "\n".join([*head, *rows, r"\bottomrule", rf"\end{{{kind}}}", ""])
