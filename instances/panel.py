"""Panels: CSV lists of benchmark cases, with the best profit known for each."""

import csv
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..core import InputError, Problem
from ..core.errors import brief
from ..core.options import SWITCHES
from ..core.values import as_amount, as_count
from .files import example_names, read
from .source import Source

COLUMNS = ("file", "vehicles", "split_budget", "best_known", "proven")


class Case(NamedTuple):
    file: str
    """A path, or the name of a bundled example."""
    vehicles: int | None = None
    split_budget: bool = False
    best_known: float | None = None
    proven: bool = False

    def problem(self) -> Problem:
        problem = read(self.file)
        vehicles = self.vehicles or problem.vehicles
        if self.split_budget:
            return problem.split_budget(vehicles)
        return problem.replace(vehicles=vehicles)


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_panel(file: str | os.PathLike[str]) -> list[Case]:
    """Read a panel. The files that it names must exist, but are not read yet."""
    source = Source.load(Path(file))
    for separator in ",;\t":
        rows = _rows(source, separator)
        if header := next((row for row in rows if "file" in _names(row)), None):
            break
    else:
        raise source.error(1, "a panel needs a header row with a column named file")
    names = _names(header)
    if twice := [name for name in COLUMNS if names.count(name) > 1]:
        raise source.error(header.line, f"the column {twice[0]} is there twice")
    cases = []
    for line, cells in rows:
        if any(cells[len(names) :]) or len(cells) < len(names) - names.count(""):
            cause = f"this row has {len(cells)} cells, but the header has {len(names)}"
            raise source.error(line, cause)
        with source.locating(lambda place, line=line: line):
            cases.append(_case(source, line, dict(zip(names, cells, strict=False)), separator))
    if not cases:
        raise source.error(header.line, "the panel has no cases below its header")
    return cases


def _rows(source: Source, separator: str) -> Iterator[_Row]:
    """Yield the rows that are not blank, trimmed."""
    reader = csv.reader(io.StringIO(source.text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                yield _Row(reader.line_num, cells)
    except csv.Error as error:
        raise source.error(reader.line_num, f"not valid CSV: {error}") from None


def _names(header: _Row) -> list[str]:
    return [re.sub(r"[\s-]+", "_", cell.lower()) for cell in header.cells]


def _case(source: Source, line: int, cells: dict[str, str], separator: str) -> Case:
    def switch(name: str) -> bool:
        word = cells.get(name) or "no"
        if word.lower() not in SWITCHES:
            raise InputError(f"{name} must be yes or no, not {brief(word)}")
        return SWITCHES[word.lower()]

    def number(name: str) -> float:
        word = cells[name]
        if re.fullmatch(r"[1-9]\d{0,2}" + ("[.,]" if separator == ";" else ",") + r"\d{3}", word):
            raise InputError(
                f"{name} {brief(word)} could be thousands or decimals; "
                "drop the separator, or add a 0 to the decimals"
            )
        return source.number(line, re.sub(r"^(\d+),(\d+)$", r"\1.\2", word), name)

    case = Case(
        _locate(Path(source.file).parent, cells.get("file", "")),
        as_count(number("vehicles"), "vehicles") if cells.get("vehicles") else None,
        switch("split_budget"),
        as_amount(number("best_known"), "best_known") if cells.get("best_known") else None,
        switch("proven"),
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
    if name in example_names():
        return name
    raise InputError(f"there is no file {name!r}; paths are relative to the panel")
