"""A report's tables, which belong to no format yet."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...core import InputError, Result
from ...core.errors import unknown
from ...core.values import as_count
from ..display.tables import number, unrounded
from .measures import MEASURES, Sample, Trial, write_bound, write_gap, write_seconds
from .records import Instance
from .runs import Runs, shortfall

TABLES = ("instances", "summary", "wide", "runs")
GROUPINGS = ("family", "vehicles", "size")
SIZES = (50, 100, 200, 500, 1000, 2000, 5000, math.inf)


class Cell(NamedTuple):
    text: str
    value: Any
    """What a program should see, and what a column is sorted by."""
    bold: bool = False


class Grid(NamedTuple):
    title: str
    headers: list[str]
    labels: int
    """So many columns hold text, and the rest numbers."""
    rows: list[list[Cell]]


class View(NamedTuple):
    table: str | None = None
    by: Sequence[str] = GROUPINGS
    columns: Sequence[str] | None = None
    pictures: int = 12
    """A page of more instances lists their routes without maps, which take 0.3 s each."""


_USUAL = {
    "summary": ("runs", "proven", "best found", "mean gap", "best gap", "root gap", "time"),
    "instances": ("proven", "profit", "bound", "mean gap", "best gap", "root gap", "time"),
}


def view_of(wishes: Mapping[str, Any]) -> View:
    """Read a view from flags or a study file. Lists may also be text with commas."""

    def listed(value: object) -> list[str]:
        words = value if isinstance(value, list) else str(value).split(",")
        names = (str(word).strip().replace("-", " ") for word in words)
        return [name for name in names if name not in ("", "none")]

    given: dict[str, Any] = {
        key: wishes[key] for key in View._fields if wishes.get(key) is not None
    }
    given.update((key, listed(given[key])) for key in ("by", "columns") if key in given)
    view = View(**given)
    check_view(view)
    return view


def check_view(view: View) -> None:
    as_count(view.pictures, "the number of pictures", ("pictures",), least=0)
    for key, kind, names, valid in (
        ("table", "table", [view.table or "summary"], TABLES),
        ("by", "grouping", view.by, GROUPINGS),
        ("columns", "column", view.columns or (), list(MEASURES)),
    ):
        for name in (name for name in names if name not in valid):
            raise InputError(unknown(kind, name, valid), place=(key,))


def grids(runs: Runs, view: View) -> list[Grid]:
    """Return the table that is asked for, or else the instances and their summary."""
    check_view(view)
    makers = {"instances": _instances, "summary": _summary, "wide": _wide, "runs": _runs}
    return [makers[name](runs, view) for name in ([view.table] if view.table else TABLES[:2])]


def legend(shown: Iterable[Grid]) -> list[str]:
    names = dict.fromkeys(name for grid in shown for name in grid.headers[grid.labels :])
    return [f"{n}: {MEASURES[n].meaning}" for n in names if n in MEASURES and MEASURES[n].meaning]


def _figure(value: float | None, write: Callable[[Any], str] = number) -> Cell:
    return Cell("-" if value is None else write(value), value)


def _label(value: object) -> Cell:
    return Cell(str(value), value)


def _method_rows(
    runs: Runs, labels: list[Cell], keys: list[str], columns: Sequence[str]
) -> dict[str, list[Cell]]:
    samples: dict[str, Sample] = defaultdict(list)
    for key in keys:
        first = None
        for setting, results in runs.results[key].items():
            trial = Trial([r for r in results if r.profit is not None], runs.reference(key), 0)
            first = trial.profit if first is None else first
            samples[setting] += [trial._replace(first=first)] * bool(trial.results)
    measures = [MEASURES[name] for name in columns]
    return {
        setting: [
            *labels,
            _label(name),
            *(_figure(m.of(samples[setting]), m.write) for m in measures),
        ]
        for setting, name in runs.methods.items()
        if setting in samples
    }


def _instances(runs: Runs, view: View) -> Grid:
    columns = view.columns or _USUAL["instances"]
    rows = [
        row
        for key, name in runs.names.items()
        for row in _method_rows(runs, [_label(name)], [key], columns).values()
    ]
    return Grid("Instances", ["instance", "method", *columns], 2, rows)


def _group(instance: Instance, grouping: str) -> Cell:
    if grouping != "size":
        return _label(getattr(instance, grouping))
    low, high = next(p for p in zip((0, *SIZES), SIZES, strict=False) if instance.nodes <= p[1])
    return Cell(f"{low + 1}+" if high == math.inf else f"{low + 1}-{high}", low + 1)


def _summary(runs: Runs, view: View) -> Grid:
    """A grouping in which all instances are alike is left out."""
    columns, instances = view.columns or _USUAL["summary"], runs.instances
    by = [g for g in view.by if len({_group(instance, g) for instance in instances.values()}) > 1]
    groups: dict[tuple[Cell, ...], list[str]] = defaultdict(list)
    for key, instance in instances.items():
        groups[tuple(_group(instance, grouping) for grouping in by)].append(key)
    ordered = sorted(groups.items(), key=lambda group: [cell.value for cell in group[0]])
    parts = [_method_rows(runs, [*labels], keys, columns) for labels, keys in ordered]
    rows = [row for part in parts for row in part.values()]
    if by:
        totals = _method_rows(runs, [_label("all")] * len(by), list(instances), columns)
        rows += (row for setting, row in totals.items() if sum(setting in p for p in parts) > 1)
    return Grid("Summary", [*by, "method", *columns], len(by) + 1, rows)


def _wide(runs: Runs, view: View) -> Grid:
    """A row for each instance, and for each method its best run: a proof's time, or the ends."""
    rows = [
        [
            _label(name),
            Cell(number(runs.best[key]), runs.best[key]),
            *(_outcome(runs.results[key].get(setting, [])) for setting in runs.methods),
        ]
        for key, name in runs.names.items()
    ]
    return Grid("Methods side by side", ["instance", "best", *runs.methods.values()], 1, rows)


def _runs(runs: Runs, view: View) -> Grid:
    rows = [
        [
            *map(_label, (runs.names[instance.key], runs.methods[setting], r.status)),
            *map(_figure, (r.seed, r.profit)),
            _figure(r.bound, write_bound),
            _figure(shortfall(runs.reference(instance.key), r), write_gap),
            *(_figure(seconds, write_seconds) for seconds in (r.seconds, r.seconds_to_best)),
        ]
        for instance, setting, r in runs.records
    ]
    headers = [
        "instance",
        "method",
        "status",
        "seed",
        "profit",
        "bound",
        "gap",
        "seconds",
        "to best",
    ]
    return Grid("Runs", headers, 3, rows)


def _outcome(results: list[Result]) -> Cell:
    best = max(results, key=lambda r: (r.profit or 0, -(r.gap or 0), -r.seconds), default=None)
    if best is None or best.profit is None:
        return _label(best.status if best else "-")
    if best.relaxed:
        return Cell(unrounded(best.bound), best.bound)
    if best.status == "optimal":
        return Cell(f"{best.seconds:.1f} s", f"{best.seconds:.1f} s", bold=True)
    return _label(" / ".join(number(v) for v in (best.profit, best.bound) if v is not None))
