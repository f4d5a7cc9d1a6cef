"""Results as rich tables. All text goes through `plain`, so none of it is read as markup."""

import io
import math
from collections.abc import Sequence

from rich import box
from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from ..core import Problem, Result, check

_STYLES = {"optimal": "green", "feasible": "", "running": "cyan", "error": "bold red"}


def printable(text: object) -> str:
    """Spell out control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def plain(text: object, style: str = "") -> Text:
    return Text(printable(text), style=style)


def number(value: float | None) -> str:
    if value is None:
        return "-"
    return str(value) if isinstance(value, int) else f"{value:.9g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def make_table(*left: str, right: Sequence[str] = ()) -> Table:
    """Return an empty table in the house style. Numbers go to the `right`, and never wrap."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in left:
        table.add_column(heading, overflow="fold")
    for heading in right:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def results_table(
    results: Sequence[Result], *, winner: Result | None = None, running: Result | None = None
) -> Table:
    table = make_table("method", "status", right=("profit", "bound", "gap", "time", "to best"))
    table.columns[1].no_wrap = True
    for result in results:
        ran, won = result.profit is not None, result is winner
        status = "running" if result is running else result.status
        table.add_row(
            plain(result.method + " *" * won),
            plain(status, _STYLES.get(status, "yellow")),
            number(result.profit),
            number(result.bound),
            _gap(result.gap),
            f"{result.seconds:.2f} s" if ran else "-",
            f"{result.seconds_to_best:.2f} s" if ran else "-",
            style="bold" if won else "",
        )
    return table


def report(
    problem: Problem,
    results: Sequence[Result],
    *,
    winner: Result | None,
    contradictions: Sequence[str],
    warm_start: bool,
) -> RenderableType:
    """The table, with the problem above it and everything that qualifies it below."""
    parts: list[RenderableType] = [*heading(problem), "", results_table(results, winner=winner), ""]
    parts += (plain(f"CONTRADICTION: {line}", "bold white on red") for line in contradictions)
    parts += (plain(f"{r.method}: {r.message}", "yellow") for r in results if r.message)
    if winner:
        how = "proven first" if winner.status == "optimal" else "found first"
        parts.append(plain(f"* winner: the best profit, {how}", "dim"))
    if results:
        first, start = results[0], "LNS warm start" if warm_start else "no warm start"
        terms = (
            f"{number(first.time_limit)} s, {counted(first.threads, 'thread')}, seed {first.seed}"
        )
        loading = sum(result.compile_seconds for result in results)
        parts.append(plain(f"Each run: {terms}, {start}. Plans are checked.", "dim"))
        parts.append(plain(f"Loading and compiling, not in the times: {loading:.1f} s.", "dim"))
    return Group(*parts)


def heading(problem: Problem) -> list[Text]:
    sizes = (len(problem.nodes), "node"), (len(problem.clusters), "cluster")
    facts = [counted(*size) for size in (*sizes, (problem.vehicles, "vehicle"))]
    facts += f"budget {number(problem.budget)}", f"distance {problem.distance}"
    return [plain(problem.name, "bold"), plain(f"{problem.variant}: {', '.join(facts)}")]


def routes_table(problem: Problem, result: Result) -> RenderableType:
    if not result.routes:
        return plain("No vehicle leaves the depot.")
    table = make_table("route", "takes", "stops")
    durations = check(problem, result.routes).durations
    for r, (route, duration) in enumerate(zip(result.routes, durations, strict=True), 1):
        table.add_row(str(r), number(duration), plain(" > ".join(map(str, route))))
    return table


def as_text(renderable: RenderableType) -> str:
    return "\n".join(map(str.rstrip, _record(renderable).export_text().splitlines()))


def as_html(renderable: RenderableType) -> str:
    return _record(renderable).export_html(inline_styles=True, code_format="<pre>{code}</pre>")


def _record(renderable: RenderableType) -> Console:
    console = Console(file=io.StringIO(), width=80, record=True, force_jupyter=False)
    console.print(renderable)
    return console


def _gap(gap: float | None) -> str:
    """Round up, so that only a closed gap shows as zero."""
    return "-" if gap is None else f"{math.ceil(gap * 10_000 * (1 - 1e-12)) / 100:.2f}%"
