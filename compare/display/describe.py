"""What ``methods`` and ``info`` say, as data for JSON and as tables."""

import math
import platform
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy as np
from rich.console import Group, RenderableType

from ...core import Problem
from ...core.options import declared
from ...core.solving.graph.preprocessing import preprocess
from ...core.values import tidy
from ...instances import example_names, read
from ...models.backends.catalogue import BACKENDS, DEFAULT_BACKEND
from ..methods.registry import METHODS
from .tables import counted, make_table, number, plain

Facts = dict[str, Any]

_LIBRARIES = ("orienteer", "pyomo", "highspy", "ortools", "numba", "numpy", "networkx", "rich")
_EXTRAS = ("pyscipopt", "gurobipy", "cplex", "pyvrp")


def methods() -> list[Facts]:
    backends = {
        name: {"available": entry.installed, "install": entry.install}
        for name, entry in BACKENDS.items()
    }
    return [
        {
            "name": method.name,
            "summary": method.summary,
            "exact": method.exact,
            "backends": backends if method.load_formulation else {},
            "available": method.missing() is None,
            "message": method.missing(),
            "options": {
                name: {"default": option.default, "meaning": option.metadata["meaning"]}
                for name, option in declared(method.options).items()
            },
        }
        for method in METHODS.values()
    ]


def methods_table(entries: list[Facts]) -> RenderableType:
    overview = make_table("method", "kind", "installed", "what it is")
    users: dict[tuple[str, str], list[str]] = {}
    for entry in entries:
        name = entry["name"] + f"@{DEFAULT_BACKEND}" * bool(entry["backends"])
        kind = "exact" if entry["exact"] else "heuristic"
        overview.add_row(name, kind, entry["message"] or "yes", entry["summary"])
        for key, option in entry["options"].items():
            setting = f"{key}={option['default']}".lower()
            users.setdefault((setting, option["meaning"]), []).append(entry["name"])
    overview.add_row(
        "FILE.py:NAME", "your own", "", "a formulation, a pricing, a heuristic or a program"
    )
    backends = make_table("backend", "installed", "to install")
    for name, backend in next(e["backends"] for e in entries if e["backends"]).items():
        there = backend["available"]
        backends.add_row(f"@{name}", "yes" if there else "no", "" if there else backend["install"])
    options = make_table("for", "option=default", "meaning")
    options.columns[1].no_wrap = True
    for (setting, meaning), names in users.items():
        options.add_row(", ".join(names), setting, meaning)
    notes = (
        "Any other solver name of Pyomo's may follow the @, as may a solver's own options.",
        "For example: -m bp:ng=12,lns=false -m flow@highs:gap=0.01,presolve=off",
    )
    return Group(overview, "", backends, "", options, "", *(plain(note, "dim") for note in notes))


def problem(problem: Problem) -> Facts:
    travel = problem.travel
    facts = {
        "name": problem.name,
        "variant": problem.variant,
        "rule": problem.rule,
        "nodes": len(problem.nodes),
        "clusters": len(problem.clusters),
        "total_profit": tidy(math.fsum(cluster.profit for cluster in problem.clusters)),
        "vehicles": problem.vehicles,
        "budget": problem.budget,
        "start": problem.start,
        "end": problem.end,
        "distance": problem.distance,
        "symmetric": np.array_equal(travel, travel.T),
        "whole_times": bool(
            (travel == np.floor(travel)).all() and (problem.service % 1 == 0).all()
        ),
        "service_times": bool(problem.service.any()),
        "windows": problem.has_windows,
    }
    if problem.fleet:
        facts["fleet"] = {str(vehicle.id): vehicle.count for vehicle in problem.fleet}
    if problem.constraints:
        facts["constraints"] = {str(each.id): str(each) for each in problem.constraints}
    if missing := int(np.isinf(travel).sum()):
        facts["missing_roads"] = missing
    net = preprocess(problem)
    facts["after_preprocessing"] = {
        "customers": len(set(net.origin[1:].tolist())),
        "clusters": len(net.clusters),
        "arcs": int(net.usable.sum()),
        "profit": tidy(math.fsum(net.profit)),
    }
    return facts


def installation() -> Facts:
    examples = {name: read(name) for name in example_names()}
    return {
        "examples": {
            name: f"{example.variant}, {counted(len(example.nodes), 'node')}"
            for name, example in examples.items()
        },
        "versions": versions(),
    }


def versions() -> dict[str, str | None]:
    extras = {name: found for name in _EXTRAS if (found := _version(name))}
    return {"python": platform.python_version(), **{n: _version(n) for n in _LIBRARIES}, **extras}


def facts_table(facts: Facts, *, as_given: bool = False) -> RenderableType:
    table = make_table("", "")
    table.show_header = False
    for key, value in facts.items():
        name = plain(key if as_given else key.replace("_", " "))
        is_by_id = isinstance(value, dict) and key in ("fleet", "constraints")
        table.add_row(name, facts_table(value, as_given=True) if is_by_id else _cell(value))
    return table


def _cell(value: Any) -> RenderableType:
    if isinstance(value, dict):
        return facts_table(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return plain(", ".join(map(str, value)))
    return plain(value if isinstance(value, str) else number(value))


def _version(package: str) -> str | None:
    try:
        return version(package)
    except PackageNotFoundError:
        return None
