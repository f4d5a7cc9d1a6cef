"""Reading any problem file, whatever its extension, and writing JSON and ``.sop``."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..core import InputError, Problem
from ..core.errors import brief
from .formats import chao, cops, problem_json, solomon, sop, toptw, tsp_oplib
from .public_sets import fetched
from .read_options import ReadOptions, checked
from .source import FORMATS, Source
from .tables import columns, matrix, table
from .tables.sheets import find_sheet
from .tables.workbook import load_sources
from .writing import write_file

_EXAMPLES = Path(__file__).with_name("examples")
_TSPLIB_FAMILY: dict[str, Callable[[Source], Problem]] = {
    "|".join(tsp_oplib.TOUR_SECTIONS): tsp_oplib.refuse_tour,
    "GTSP_SUBGROUP_SECTION|SUBGROUPS|START_CLUSTER": cops.parse,
    "COST_LIMIT|NODE_SCORE_SECTION": tsp_oplib.parse_oplib,
    "TMAX|SETS|START_SET|END_SET": sop.parse,
    "NAME|DIMENSION": tsp_oplib.refuse_layout,
}
"""The keywords that tell each kind of file. The first that is found decides."""


def example_names() -> list[str]:
    """Return the names of the bundled examples, which `read` takes in place of a path."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.json"))


def locate(file: str | os.PathLike[str]) -> Path:
    """Return the path of a file, or else of the bundled example or fetched instance so named."""
    name = os.fspath(file)
    if not os.path.isfile(name):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        if name in example_names():
            return _EXAMPLES / f"{name}.json"
        if path := fetched(name):
            return path
    if not os.path.exists(name):  # noqa: PTH110
        cause = f"no such file, fetched instance or bundled example ({', '.join(example_names())})"
        raise InputError(cause, file=name)
    return Path(name)


def read(
    file: str | os.PathLike[str],
    *,
    budget: float | None = None,
    vehicles: int | None = None,
    rule: str | None = None,
    end_anywhere: bool = False,
    matrix: str | os.PathLike[str] | None = None,
    profit: str | None = None,
    speed: float | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a problem file, a table of places, a bundled example or a fetched instance.

    The content decides the format. Bad input raises `InputError` with file, line and cause.

    Parameters
    ----------
    budget, vehicles, rule, end_anywhere
        Supply what the file lacks, or change what it says.
    matrix
        For a table: a second file, with the travel times.
    profit
        For a table: ``"per-row"`` adds up the rows of a cluster, ``"per-cluster"`` does not.
    speed
        For a table: the distance covered in an hour. Travel is then in minutes.
    encoding
        That of a text file which is neither Unicode nor Windows-1252, such as ``"cp1250"``.
    """
    given = checked(ReadOptions(budget, rule, end_anywhere, matrix, profit, speed, encoding))
    try:
        problem = parse(_one_source(locate(file), given, places=True))
    except MemoryError:
        raise InputError("there is not enough memory to read it", file=str(file)) from None
    changes = {"budget": budget, "vehicles": vehicles, "rule": rule}
    changes = {key: value for key, value in changes.items() if value is not None}
    changes |= {"end": "anywhere"} if end_anywhere else {}
    return problem.replace(**changes) if changes else problem


def parse(source: Source) -> Problem:
    parser, given = _parser(source), source.given
    if parser is not _parse_table and (given.matrix or given.profit or given.speed):
        raise source.error(None, "--matrix, --profit and --speed are for a table of places only")
    return parser(source)


def read_example(name: str) -> Problem:
    return problem_json.parse(Source.load(_EXAMPLES / f"{name}.json"))


def read_layout(file: str | os.PathLike[str]) -> tsp_oplib.Layout:
    source = Source.load(locate(file))
    if _parser(source) is not tsp_oplib.refuse_layout:
        raise source.error(None, "this recipe needs a TSP, ATSP or GTSP file")
    return tsp_oplib.parse_layout(source)


def write(problem: Problem, file: str | os.PathLike[str]) -> None:
    """Write `problem` as ``.sop`` or ``.msop`` if the name ends so, and otherwise as JSON.

    What the format cannot hold raises `InputError`, and so does a read-only file or a run store.
    Any other file is replaced once the new one is whole, and keeps its owner and permissions.
    """
    write_file(file, encoded(problem, Path(file).suffix))


def encoded(problem: Problem, suffix: str = ".json") -> bytes:
    """Return the content of a problem file whose name ends in `suffix`."""
    is_sop = suffix.lower() in (".sop", ".msop")
    text = (
        "".join(f"{line}\n" for line in sop.lines_of(problem))
        if is_sop
        else problem_json.dumps(problem, compact=True)
    )
    return text.encode(errors="backslashreplace")


def _one_source(path: Path, given: ReadOptions, *, places: bool) -> Source:
    """Of several sheets, take the one that has a table of places, or the one that has none."""
    sources = load_sources(path, given)
    if len(sources) > 1:
        sources = [s for s in sources if bool(find_sheet(s, columns.is_header)) == places]
    if len(sources) != 1:
        cause = f"{len(sources)} sheets could hold the {'places' if places else 'matrix'}"
        raise InputError(f"{cause}, but exactly one must; hide the others", file=str(path))
    return sources[0]


def _parse_table(source: Source) -> Problem:
    sheet, file, times = find_sheet(source, columns.is_header), source.given.matrix, None
    assert sheet
    source.refuse_garbled()
    if file is not None:
        times = partial(matrix.parse, _one_source(Path(file), source.given, places=False))
    return table.parse(sheet, times)


def _parser(source: Source) -> Callable[[Source], Problem]:
    def has(keywords: str) -> bool:
        pattern = rf"^[ \t]*({keywords})([ \t]*:|[ \t]*$|[ \t]+\d)"
        return bool(re.search(pattern, source.text, re.IGNORECASE | re.MULTILINE))

    lines = (line for line in source.lines() if not line.text.startswith("#"))
    line, text = next(lines, (1, ""))
    if text.startswith("{"):
        return problem_json.parse
    if chao.HEADER.fullmatch(text):
        return chao.parse
    if toptw.HEADER.match(source.text):
        return toptw.parse
    if solomon.HEADER.search(source.text):
        return solomon.parse
    if not has(r"DIMENSION|\w+_SECTION") and find_sheet(source, columns.is_header):
        return _parse_table
    if text.startswith("["):
        return problem_json.parse
    for keywords, parser in _TSPLIB_FAMILY.items():
        if has(keywords):
            return parser
    cause = f"no problem begins with {brief(text)}; the formats read are {FORMATS}"
    raise source.error(line, f"{cause}, under a header such as id,x,y,cluster,profit,depot")
