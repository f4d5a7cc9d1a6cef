"""From files to a problem: find the places, the travel times and the fleet among the sheets."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ...core import InputError, Problem
from ..notes import some
from ..source import Source
from . import table
from .fleet import find_fleet, is_surely_a_fleet
from .roles import find_any_table, find_places, names_a_profit
from .sheets import Sheet
from .travel import reading as travel
from .xlsx.workbook import load_sources


def main_source(sources: list[Source], path: Path) -> Source:
    """Of several sheets, take the one that has a table of places."""
    others = [source for source in sources if not _is_fleet(source)]
    for is_wanted in _has_whole_header, find_places, find_any_table:
        if found := list(filter(is_wanted, others) if len(sources) > 1 else sources):
            return _only(found, "places", path)
    return _only([], "places", path)


def parse(source: Source, sources: list[Source]) -> Problem:
    """Read the places in `source`, which is one of its file's `sources`."""
    given, sheet = source.given, find_places(source) or find_any_table(source)
    assert sheet
    source.refuse_garbled()
    spare = [other for other in sources if other is not source]

    def pick(file: str | os.PathLike[str], what: str, test: Callable[[Source], object]) -> Source:
        found = load_sources(Path(file), given)
        if len(found) > 1:
            found = [other for other in found if other.text != source.text and test(other)]
        chosen = _only(found, what, file)
        spare[:] = [other for other in spare if other.text != chosen.text]
        return chosen

    fleet = None
    if given.fleet is not None:
        fleet = _fleet_in(pick(given.fleet, "fleet", find_fleet))
    elif found := list(filter(_is_fleet, spare)):
        fleet = _fleet_in(_only(found, "fleet", source.file))
        spare.remove(found[0])
    matrix = None
    if given.matrix is not None:
        taken = fleet.source.text if fleet else None
        times = pick(given.matrix, "matrix", lambda s: s.text != taken and not find_places(s))
        matrix = partial(travel.parse, times)
    if spare:
        sheets = f"sheet{'s' * (len(spare) > 1)} {some([other.title for other in spare])}"
        source.warn(f"ignored the {sheets}; --matrix or --fleet may name this file too")
    return table.parse(sheet, matrix, fleet)


def _has_whole_header(source: Source) -> bool:
    sheet = find_places(source)
    return bool(sheet and names_a_profit(sheet.header.cells))


def _is_fleet(source: Source) -> bool:
    sheet = find_fleet(source)
    return bool(sheet and is_surely_a_fleet(sheet))


def _fleet_in(source: Source) -> Sheet:
    source.refuse_garbled()
    if not (sheet := find_fleet(source) or find_any_table(source)):
        cause = "a fleet needs a header such as vehicle,count,start,end,leaves,budget,capacity"
        raise source.error(1, f"{cause}; --column fleet.budget=HEADER names a column")
    return sheet


def _only(sources: list[Source], what: str, file: str | os.PathLike[str]) -> Source:
    if len(sources) != 1:
        cause = f"{len(sources)} sheets could hold the {what}, but exactly one must"
        raise InputError(f"{cause}; hide the others", file=os.fspath(file))
    return sources[0]
