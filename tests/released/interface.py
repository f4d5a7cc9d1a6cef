"""Describe the installed Orienteer as plain data, using only public names and the command line.

`record.py` saves these descriptions for a release, and `test_released.py` compares them with
today's. Each is a nested dictionary, to which a later version may add keys.
"""

import dataclasses
import inspect
import io
import json
import re
from contextlib import redirect_stdout
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from orienteer import compare, core, instances

Facts = dict[str, Any]

PACKAGES = ("colgen", "compare", "core", "heuristics", "instances", "models")
STEPS = ("CutRound", "Point", "PricingRound", "TreeNode")
"""The manual documents these classes of `orienteer.core.steps`."""
PROTOCOLS = ("__getitem__", "__iter__", "__len__", "__rich__", "_repr_html_", "_repr_markdown_")
FORMULATIONS = ("mtz", "mtz:lifted=on", "flow", "cuts")
QUICK = "lns:iterations=20"


def run(*arguments: object) -> str:
    """Run the ``orienteer`` command in this process, and return its output. It must succeed."""
    main = entry_points(group="console_scripts")["orienteer"].load()
    with redirect_stdout(io.TextIOWrapper(data := io.BytesIO(), "utf-8")) as output:
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    assert status == 0, arguments
    output.flush()
    return data.getvalue().decode()


def names() -> Facts:
    """Return the signature of every public function, and the members of every public class."""
    facts = {}
    for package in PACKAGES:
        module = import_module(f"orienteer.{package}")
        # The classes of `compare` are only returned, so their constructors are not public.
        facts[package] = {
            name: _described(getattr(module, name), constructor=package != "compare")
            for name in module.__all__
        }
    steps = import_module("orienteer.core.steps")
    facts["core.steps"] = {n: _described(getattr(steps, n), constructor=False) for n in STEPS}
    return facts


def commands() -> Facts:
    """Return each command's flags and fixed choices, as its ``--help`` lists them."""
    top = run("--help")
    listed = re.findall(r"(?m)^    (\w+)\b", top)
    return {"orienteer": _flags(top)} | {name: _flags(run(name, "--help")) for name in listed}


def methods() -> Facts:
    """Return each method's kind, backends, and options with their defaults."""
    return {
        method["name"]: {
            "keys": _keys(method),
            "exact": method["exact"],
            "backends": _keys(method["backends"]),
            "options": {name: option["default"] for name, option in method["options"].items()},
        }
        for method in json.loads(run("methods", "--json"))
    }


def statistics(method: str, *, relax: bool = False) -> Facts:
    """Return the names of the statistics that `method` reports."""
    problem = "districts" if method == "split" else "classroom"
    (result,) = compare.compare(problem, [method], relax=relax)
    assert result.status in ("optimal", "feasible"), result.message
    return _keys(result.stats)


def outputs(folder: Path) -> Facts:
    """Return the keys of JSON output, the columns of tables, and the attributes of results.

    `folder` holds the released files.
    """
    problem, store = folder / "windows.json", folder / "runs.db"
    printed = {
        "solve": ("solve", "tiny", "-m", QUICK),
        "compare": ("compare", "tiny", "-m", QUICK),
        "report": ("report", store),
        "check": ("check", problem, folder / "result.json"),
        "info": ("info", problem),
        "explain": ("explain", "mtz"),
        "export": ("export", "tiny", "-m", "mtz", "-o", folder / "tiny.lp"),
        "convert": ("convert", "tiny", "-o", folder / "tiny.json"),
    }
    keys = {}
    for command, arguments in printed.items():
        data = json.loads(run(*arguments, "--json"))
        keys[command] = {"rows": _keys(data[0])} if isinstance(data, list) else _keys(data)
    comparison, results = compare.compare("tiny", [QUICK]), compare.load(store)
    examination = compare.examine("mtz", features=["plain"], trials=1)
    returned = [
        comparison,
        results,
        examination,
        compare.observe("tiny", "cuts", relax=True),
        compare.export("tiny", "mtz", folder / "tiny.lp"),
        instances.read("tiny"),
        core.InputError("a cause"),
    ]
    return {
        "json": keys | {"examination": _keys(examination.to_dict())},
        "frames": {
            "Comparison": _keys(comparison.to_frame().columns),
            "Results": _keys(results.to_frame().columns),
        },
        "csv": {
            table: _keys(results.report("csv", table=table).splitlines()[0].split(","))
            for table in ("runs", "instances", "summary")
        },
        "attributes": {
            type(value).__name__: _keys(filter(_is_public, dir(value)), without=dir(Exception))
            for value in returned
        },
    }


def lp_names(method: str, problem: Path) -> Facts:
    """Return the names of the rows and variables in an exported LP file."""
    compare.export(problem, method, file := problem.with_suffix(".lp"))
    rows, _, bounds = file.read_text().partition("\nbounds\n")
    return {
        "rows": _keys(re.findall(r"(?m)^(\S+):$", rows)),
        "variables": _keys(re.findall(r"<= (\S+) <=", bounds)),
    }


def contents(problem: core.Problem) -> Facts:
    """Return all that a problem holds, as JSON would give it back."""
    plain = "name nodes clusters start end budget vehicles rule distance".split()  # noqa: SIM905
    facts = {name: getattr(problem, name) for name in plain}
    for name in "travel", "service", "windows", "coordinates":
        array = getattr(problem, name)
        facts[name] = None if array is None else str(array.round(9).tolist())
    return json.loads(json.dumps(facts))


def _keys(names: Any, without: Any = ()) -> Facts:
    return {name: True for name in names if name not in without}


def _is_public(name: str) -> bool:
    return not name.startswith("_") or name in PROTOCOLS


def _described(value: Any, *, constructor: bool) -> Facts:
    if not inspect.isclass(value):
        return _signature(value)
    members: Facts = {}
    if dataclasses.is_dataclass(value):
        members |= {field.name: "attribute" for field in dataclasses.fields(value)}
    for name in filter(_is_public, dir(value)):
        member = getattr(value, name)
        if inspect.isfunction(member) or inspect.ismethod(member):
            members[name] = _signature(member) if name not in PROTOCOLS else {}
        elif not callable(member) and not hasattr(Exception, name):
            members[name] = "attribute"
    bases = (base.__name__ for base in value.__mro__[1:] if base.__module__ == "builtins")
    facts = {"members": members, "bases": _keys(bases)}
    if constructor and not issubclass(value, Warning):  # that of a warning is built in
        facts["constructor"] = _signature(value)
        facts["positions"] = {name: at for at, name in enumerate(getattr(value, "_fields", ()))}
    return facts


def _signature(function: Any) -> Facts:
    """The required parameters are one list, so that a new one counts as a change."""
    parameters, required = {}, []
    for at, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            parameters["*" if parameter.kind is parameter.VAR_POSITIONAL else "**"] = {}
            continue
        facts = parameters[name] = {}
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts["position"] = at
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            facts["keyword"] = True
        if parameter.default is parameter.empty:
            required.append(name)
        else:
            facts["default"] = repr(parameter.default)
    return {"parameters": parameters, "required": required}


def _flags(text: str) -> Facts:
    facts: Facts = {}
    for entry in re.findall(r"(?m)^  ([-{]\S*(?: \S+)*)", text):
        choices = _keys(",".join(re.findall(r"\{(.*?)\}", entry)).split(","), without=[""])
        flags = re.findall(r"(?:^|, )(--?[\w-]+)", entry)
        for flag in flags or ["positional"]:
            facts[flag] = {"takes a value": " " in entry.split(", ")[-1], "choices": choices}
    return facts
