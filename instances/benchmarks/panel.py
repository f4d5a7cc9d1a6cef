"""Panels: CSV lists of benchmark cases, with the best profit known for each."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from ...core import InputError, Problem
from ...core.errors import brief
from ...core.options import SWITCHES
from ...core.values import as_amount, as_count
from ..files import example_names, read
from ..public_sets import fetched
from ..source import Source
from ..tables.cells import Numbers
from ..tables.sheets import find_sheet

COLUMNS = ("file", "vehicles", "split_budget", "best_known", "proven", "family")


class Case(NamedTuple):
    file: str
    """A path, or the name of a bundled example or a fetched instance."""
    vehicles: int | None = None
    split_budget: bool = False
    best_known: float | None = None
    proven: bool = False
    family: str = ""
    """What reports group the case under."""

    def problem(self, **reading: Any) -> Problem:
        problem = read(self.file, **reading)
        vehicles = self.vehicles or problem.vehicles
        if self.split_budget:
            return problem.split_budget(vehicles)
        return problem if vehicles == problem.vehicles else problem.replace(vehicles=vehicles)


def read_panel(file: str | os.PathLike[str]) -> list[Case]:
    """Read a panel. The files that it names must exist, but are not read yet."""
    source = Source.load(Path(file))
    sheet = find_sheet(source, lambda cells: "file" in _names(cells))
    if not sheet:
        raise source.error(1, "a panel needs a header row with a column named file")
    names = _names(sheet.header.cells)
    if twice := [name for name in COLUMNS if names.count(name) > 1]:
        raise source.error(sheet.header.line, f"the column {twice[0]} is there twice")
    rows = [(line, dict(zip(names, cells, strict=False))) for line, cells in sheet.rows()]
    numbers = Numbers(source, sheet.separator, (row.get("best_known", "") for _, row in rows))
    cases = []
    for line, row in rows:
        with source.locating(lambda place, line=line: line):
            cases.append(_case(source, line, row, numbers))
    if not cases:
        raise source.error(sheet.header.line, "the panel has no cases below its header")
    return cases


def _names(cells: list[str]) -> list[str]:
    return [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells]


def _case(source: Source, line: int, cells: dict[str, str], numbers: Numbers) -> Case:
    def switch(name: str) -> bool:
        word = cells.get(name) or "no"
        if word.lower() not in SWITCHES:
            raise InputError(f"{name} must be yes or no, not {brief(word)}")
        return SWITCHES[word.lower()]

    def number(name: str) -> float:
        return numbers.number(line, cells[name], name)

    case = Case(
        _locate(Path(source.file).parent, cells.get("file", "")),
        as_count(number("vehicles"), "vehicles") if cells.get("vehicles") else None,
        switch("split_budget"),
        as_amount(number("best_known"), "best_known") if cells.get("best_known") else None,
        switch("proven"),
        cells.get("family", ""),
    )
    if case.proven and case.best_known is None:
        raise InputError("proven is yes, but best_known is empty")
    return case


def _locate(folder: Path, name: str) -> str:
    """A panel that was written on Windows may have backslashes."""
    if not name:
        raise InputError("the file is missing from this row")
    for path in folder / name, folder / name.replace("\\", "/"):
        if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            return str(path)
    if name in example_names() or fetched(name):
        return name
    raise InputError(f"there is no file {name!r}; paths are relative to the panel")
