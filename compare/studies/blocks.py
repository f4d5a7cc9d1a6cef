"""What a study consists of, from arguments or from a TOML file."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...core import InputError, Limits, Problem
from ...core.errors import brief, unknown
from ...core.values import as_count, as_list
from ...instances import generate
from ...instances.benchmarks.panel import OF_THE_PANEL, Case, read_panel
from ...instances.files import example_names, fetched
from ...instances.read_options import ReadOptions, checked
from ...instances.source import Source
from ..methods.naming import choose_all
from ..methods.registry import DEFAULT_COMPARISON, DEFAULT_RELAXATIONS
from ..reports.formats import FORMATS
from ..reports.summary import View, view_of
from .tasks import Origin, Setting
from .toml_text import parse_toml

FORMAT = "orienteer-study/1"
READING = ReadOptions._fields
RUN_KEYS = (
    *("files", "panel", "generate", "match", "methods", "time_limit", "threads", "memory"),
    *("seed", "seeds", "relax", "warm_start", "split_budget", *READING),
)
"""What a block of runs may say."""
PLACE_KEYS = ("store", "jobs", "scheduler")
REPORT_KEYS = ("format", *View._fields)
MOST_RUNS = 1_000_000
"""A study holds all its runs in memory, at some kilobytes each."""

_NOT_PROBLEMS = (".md", ".sol", ".tour", ".toml", ".db", ".sqlite", ".db-journal")
_TYPES = dict.fromkeys(
    ["relax", "warm_start", "split_budget", "end_anywhere", "end_by_closing"], bool
)
_TYPES |= dict.fromkeys(
    ["panel", "match", "matrix", "fleet", "store", "scheduler", "encoding"], str
)


class Block(NamedTuple):
    """Every problem, by every setting, with every seed."""

    origins: list[Origin]
    settings: list[Setting]
    seeds: range

    @property
    def size(self) -> int:
        """The number of runs."""
        return len(self.origins) * len(self.settings) * len(self.seeds)


class StudyFile(NamedTuple):
    blocks: list[Block]
    place: dict[str, Any]
    report: dict[str, Any]


def block_of(given: Mapping[str, Any]) -> Block:
    """Check the `RUN_KEYS`. One that is None counts as not given."""
    keys = {key: value for key, value in given.items() if value is not None and value is not False}
    for key in keys.keys() - RUN_KEYS:
        raise InputError(unknown("key", key, RUN_KEYS), place=(key,))
    modes = {mode: bool(keys.get(mode)) for mode in ("relax", "warm_start")}
    if all(modes.values()):
        raise InputError("a relaxation takes no warm start", place=("warm_start",))
    limits = Limits(
        keys.get("time_limit", Limits.seconds), keys.get("threads", 1), keys.get("memory")
    )
    usual = DEFAULT_RELAXATIONS if modes["relax"] else DEFAULT_COMPARISON
    choices = {choice.label: choice for choice in choose_all(keys.get("methods", usual))}
    checked(**{key: keys[key] for key in READING if key in keys})
    first = as_count(keys.get("seed", 0), "the seed", ("seed",), least=0)
    seeds = range(first, first + as_count(keys.get("seeds", 1), "the number of seeds", ("seeds",)))
    settings = [Setting(choice, limits, **modes) for choice in choices.values()]
    block = Block(_origins(keys), settings, seeds)
    _check_size([block])
    as_count(seeds[-1], "the last seed", ("seeds",), least=0)
    return block


def read_study(file: str | os.PathLike[str], overrides: Mapping[str, Any]) -> StudyFile:
    """The top of the file holds for each ``[[runs]]`` block. Paths are relative to the file."""
    source = Source.load(Path(file))
    top = parse_toml(source)
    with source.locating(lambda place: _line(source, place, "runs", 0)):
        if top.pop("format", FORMAT) != FORMAT:
            raise InputError(f"the format must be {FORMAT!r}", place=("format",))
        report, runs = top.pop("report", {}), as_list(top.pop("runs", [{}]), "runs", ("runs",))
        if not all(isinstance(table, dict) for table in (report, *runs)):
            raise InputError("write the tables as [[runs]] and [report]")
        for keys, valid in (top, (*RUN_KEYS, *PLACE_KEYS)), (report, REPORT_KEYS):
            for key in keys.keys() - valid:
                raise InputError(unknown("key", key, valid), place=(key,))
        top = _resolved(top, Path(file).parent)
        as_count(top.get("jobs", 1), "the number of jobs", ("jobs",))
    with source.locating(lambda place: _line(source, place, "report", 1)):
        view_of(report)
        if report.get("format", "table") not in FORMATS:
            raise InputError(unknown("format", report["format"], FORMATS), place=("format",))
    place = {key: top.pop(key) for key in PLACE_KEYS if key in top}
    blocks = []
    for at, keys in enumerate(runs, 1):
        with source.locating(lambda place, at=at: _line(source, place, "runs", at)):
            blocks.append(block_of(top | _resolved(keys, Path(file).parent) | dict(overrides)))
            _check_size(blocks)
    return StudyFile(blocks, place, report)


def _check_size(blocks: Iterable[Block]) -> None:
    if (runs := sum(block.size for block in blocks)) > MOST_RUNS:
        cause = f"a study has at most {MOST_RUNS:,} runs, but these problems, methods and seeds"
        raise InputError(f"{cause} make {runs:,}", place=("seeds",))


def _several(value: Any, what: str) -> list[Any]:
    single = isinstance(value, str | os.PathLike | Problem)
    return [value] if single else as_list(value, what, (what,))


def _origins(keys: dict[str, Any]) -> list[Origin]:
    files = [file for given in _several(keys.get("files", ()), "files") for file in _files(given)]
    files += [_generated(keys["generate"])] if "generate" in keys else []
    reading = {key: keys[key] for key in READING if key in keys}
    if "panel" in keys:
        if reading.keys() - OF_THE_PANEL or keys.keys() & {"split_budget", "generate"}:
            cause = "a panel sets vehicles and budgets itself, to match its best known profits"
            raise InputError(cause, place=("panel",))
        origins = [
            Origin(case)
            for case in _cases(read_panel(keys["panel"], **reading), keys["panel"], files)
        ]
    else:
        split = "split_budget" in keys
        origins = [
            Origin(Case(file.name), given=file)
            if isinstance(file, Problem)
            else Origin(Case(file, split_budget=split), reading)
            for file in files
        ]
    try:
        wanted = re.compile(keys.get("match", ""))
    except (re.error, OverflowError, RecursionError, ValueError) as error:
        raise InputError(f"match is no regular expression: {error}", place=("match",)) from None
    origins = [o for o in origins if wanted.search(f"{Path(o.case.file).stem} x{o.case.vehicles}")]
    if not origins:
        cause = "no case matches" if "match" in keys else "give a FILE or a --panel to compare on"
        raise InputError(cause, place=("match",))
    return origins


def _generated(recipe: Any) -> Problem:
    try:
        arguments = {"recipe": "random"} | recipe
        return generate(arguments.pop("recipe"), **arguments)
    except TypeError:
        cause = "generate takes a recipe's arguments, as in {nodes = 100, seed = 1}"
        raise InputError(cause, place=("generate",)) from None
    except InputError as error:
        error.place = ("generate",)
        raise


def _files(given: Any) -> Iterable[Any]:
    """A folder stands for the files in it and below it, but for notes, solutions and stores."""
    if isinstance(given, Problem):
        return [given]
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a file is named by text, not {brief(given)}", place=("files",))
    if not os.path.isdir(given):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return [os.fspath(given)]
    files = [
        str(path)
        for path in sorted(Path(given).rglob("*"))
        if path.is_file() and path.suffix.lower() not in _NOT_PROBLEMS
        if not any(part.startswith(".") for part in path.relative_to(given).parts)
    ]
    if not files:
        raise InputError("this folder holds no problems", file=os.fspath(given))
    return files


def _cases(cases: list[Case], panel: str, files: list[str]) -> list[Case]:
    paths = [os.path.realpath(case.file) for case in cases]
    wanted = {os.path.realpath(file): file for file in files}
    if strangers := [file for path, file in wanted.items() if path not in paths]:
        raise InputError(f"is not in the panel {panel}", file=strangers[0])
    return [case for case, path in zip(cases, paths, strict=True) if path in wanted or not wanted]


def _resolved(keys: dict[str, Any], folder: Path) -> dict[str, Any]:
    def path(name: Any, key: str) -> Any:
        if not isinstance(name, str):
            return name
        if "\0" in name:
            raise InputError(f"{brief(name)} has a null character", place=(key,))
        name = os.path.expandvars(name)
        if unset := re.search(r"\$\{?(\w+)", name):
            raise InputError(f"the environment variable {unset[1]} is not set", place=(key,))
        named = key == "files" and (name in example_names() or fetched(name))
        return name if named else str(folder / name)

    def method(name: Any) -> Any:
        return path(name, "methods") if ".py:" in str(name) else name

    for key, kind in _TYPES.items():
        if key in keys and not isinstance(keys[key], kind):
            wanted = "true or false" if kind is bool else "text"
            raise InputError(f"{key} must be {wanted}, not {brief(keys[key])}", place=(key,))
    paths = {
        key: path(keys[key], key) for key in ("panel", "matrix", "fleet", "store") if key in keys
    }
    if "files" in keys:
        paths["files"] = [path(name, "files") for name in _several(keys["files"], "files")]
    if isinstance(methods := keys.get("methods"), dict):
        paths["methods"] = {label: method(name) for label, name in methods.items()}
    elif methods is not None:
        paths["methods"] = list(map(method, _several(methods, "methods")))
    return keys | paths


def _line(source: Source, place: tuple[Any, ...], table: str, block: int) -> int:
    """Find a key's line in the given block, or else at the top. TOML keeps no positions."""
    starts = [
        0,
        *(m.start() for m in re.finditer(rf"^[ \t]*\[+{table}", source.text, re.MULTILINE)),
    ]
    start = starts[min(block, len(starts) - 1)]
    key = re.compile(
        rf"^[ \t]*{re.escape(str(place[0] if place else 'methods'))}\s*=", re.MULTILINE
    )
    match = key.search(source.text, start) or key.search(source.text)
    return source.line_at(match.start() if match else start)
