"""Orienteer's own JSON problem file, which can hold any `Problem`."""

import json
import math
from typing import Any

import numpy as np

from ...core import InputError, Problem
from ...core.arrays import Floats
from ...core.errors import Place, brief
from ...core.travel import Measured, same_travel
from ...core.values import as_list, as_number, tidy
from .. import distances
from ..json_text import as_object, check_format, parsed
from ..read_options import checked
from ..source import MAX_BYTES, Source, check_node_count
from . import rules_json

FORMAT = "orienteer-problem/1"
FORMAT_WITH_RULES = "orienteer-problem/2"
"""It adds constraints, a fleet, demands, several windows and missing roads."""

_REQUIRED = ("budget", "start", "end", "nodes", "clusters")
_OPTIONAL = ("format", "name", "rule", "vehicles", "distance", "speed", "matrix")
_OPTIONAL += ("fleet", "constraints")
_AXES = ("x", "y", "z", "lon", "lat")

Node = dict[str, Any]


def parse(source: Source) -> Problem:
    with parsed(source) as data:
        if as_object(data, "a problem", (), ()).get("format") != FORMAT_WITH_RULES:
            check_format(data, FORMAT)
        if source.given.budget is not None:
            data["budget"] = source.given.budget
        as_object(data, "the problem", (), (), (*_REQUIRED, *_OPTIONAL))
        if "budget" not in data and "fleet" not in data:
            raise InputError("the problem lacks the key 'budget'; add it, or give --budget")
        as_object(data, "the problem", (), ("nodes", "clusters") if "fleet" in data else _REQUIRED)
        try:
            return _problem(source, data)
        except InputError as error:
            error.place = _in_file(error.place, data)
            raise


def dumps(problem: Problem, *, compact: bool = False) -> str:
    """Return `problem` as JSON, with one line for each node, cluster and matrix row.

    A store knows a problem by the hash of this text, so the text must not change between releases.
    That is why travel at a speed is written as a matrix, unless the matrix is too large to read
    back. With `compact`, every problem that holds no matrix is written with its speed instead.
    """
    head = {
        "format": FORMAT,
        **{key: getattr(problem, key) for key in ("name", "rule", "vehicles", "budget")},
        "start": problem.start,
        "end": problem.end,
    }
    if problem.rules or problem.demand:
        head["format"] = FORMAT_WITH_RULES
    if problem.fleet:
        head = {key: head[key] for key in ("format", "name", "rule")}
    tables: dict[str, list[Any]] = {
        "nodes": [_node_entry(problem, i) for i in range(len(problem.nodes))],
        "clusters": [cluster._asdict() for cluster in problem.clusters],
    }
    if follows_rule(problem):
        head["distance"] = problem.distance
    elif (rule := _rule_with_speed(problem)) and (compact or matrix_is_too_large(problem)):
        head |= {"distance": rule.name, "speed": rule.speed}
    else:
        tables["matrix"] = [list(map(_finite, row)) for row in problem.travel.tolist()]
    if problem.fleet:
        tables["fleet"] = list(map(rules_json.vehicle_entry, problem.fleet))
    if problem.constraints:
        tables["constraints"] = list(map(rules_json.constraint_entry, problem.constraints))
    encode = json.JSONEncoder(ensure_ascii=False).encode
    parts = [f'  "{key}": {encode(value)}' for key, value in head.items()]
    for key, rows in tables.items():
        parts.append(f'  "{key}": [' + ",".join(f"\n    {encode(row)}" for row in rows) + "\n  ]")
    return "{\n" + ",\n".join(parts) + "\n}\n"


def _problem(source: Source, data: dict[str, Any]) -> Problem:
    check_node_count(len(as_list(data["nodes"], "the nodes", ("nodes",))))
    nodes = _objects(data, "nodes", ("id",), (*_AXES, "service", "window", "windows", "demand"))
    if ("matrix" in data) == ("distance" in data):
        raise InputError("give either 'distance' or 'matrix'", place=("matrix",))
    speed = _speed(data)
    if "matrix" in data:
        travel, axes = travel_rows(data["matrix"], len(nodes)), _axes_given(nodes)
        distance = distances.ON_EARTH if "lat" in axes else "matrix"
        coordinates = _coordinates(nodes, axes)
    else:
        distance = distances.rule_named(data["distance"])
        axes = _axes_given(nodes) if distance == "euclidean" else ()
        coordinates = _coordinates(nodes, axes if "z" in axes else distances.axes(distance))
        measured = distances.measured(distance, coordinates, speed)
        travel, distance = measured["travel"], measured["distance"]
    name = data.get("name", source.name)
    if not isinstance(name, str):
        raise InputError(f"the name must be text, not {brief(name)}", place=("name",))
    clusters = _objects(data, "clusters", ("id", "profit", "nodes"), ())
    return Problem(
        name=name,
        nodes=[node["id"] for node in nodes],
        travel=travel,
        coordinates=coordinates if coordinates.size else None,
        distance=distance,
        clusters=[(c["id"], c["profit"], c["nodes"]) for c in clusters],
        service=[
            as_number(node.get("service", 0), "a service time", ("service", i))
            for i, node in enumerate(nodes)
        ],
        windows=[_windows(node, ("windows", i)) for i, node in enumerate(nodes)],
        fleet=rules_json.fleet(data["fleet"]) if "fleet" in data else None,
        demand=[node.get("demand") for node in nodes]
        if any("demand" in n for n in nodes)
        else None,
        constraints=rules_json.constraints(data.get("constraints", [])),
        rule=str(data.get("rule", "any")).strip().lower(),
        **{key: data[key] for key in ("start", "end", "budget", "vehicles") if key in data},
    )


def _speed(data: dict[str, Any]) -> float | None:
    if "speed" not in data:
        return None
    if "matrix" in data:
        raise InputError("a matrix holds travel times, so it takes no speed", place=("speed",))
    return checked(speed=as_number(data["speed"], "the speed", ("speed",))).speed


def _in_file(place: Place, data: dict[str, Any]) -> Place:
    """Translate a place in `Problem` to the place in the file that gave it."""
    match place:
        case ("travel", *cell):
            return ("matrix", *cell) if "matrix" in data else ("nodes", *cell[-1:])
        case ("service", node):
            return ("nodes", node, "service")
        case ("windows", node):
            return ("nodes", node, "windows" if "windows" in data["nodes"][node] else "window")
        case ("demand", node):
            return ("nodes", node, "demand")
    return place


def _objects(
    data: dict[str, Any], key: str, required: tuple[str, ...], optional: tuple[str, ...]
) -> list[dict[str, Any]]:
    return [
        as_object(item, f"a {key[:-1]}", (key, at), required, optional)
        for at, item in enumerate(as_list(data[key], f"the {key}", (key,)))
    ]


def _axes_given(nodes: list[Node]) -> tuple[str, ...]:
    keys = set().union(*nodes)
    if keys & {"x", "y", "z"}:
        return ("x", "y", "z") if "z" in keys else ("x", "y")
    return ("lon", "lat") if keys & {"lon", "lat"} else ()


def _coordinates(nodes: list[Node], axes: tuple[str, ...]) -> Floats:
    points = np.empty((len(nodes), len(axes)))
    for i, node in enumerate(nodes):
        label = f"node {brief(node['id'])}"
        as_object(node, label, ("nodes", i), axes)
        for at, axis in enumerate(axes):
            place = ("nodes", i, axis)
            points[i, at] = as_number(node[axis], f"{axis} of {label}", place)
            if axis == "lat" and abs(points[i, at]) > 90:
                raise InputError(f"lat of {label} must be from -90 to 90", place=place)
    return points


def travel_rows(given: Any, n: int) -> list[list[float]]:
    """Check the rows of a matrix in JSON, where null is no road."""
    rows = as_list(given, "the matrix", ("matrix",))
    if len(rows) != n:
        raise InputError(f"the matrix has {len(rows)} rows for {n} nodes", place=("matrix",))
    for i, row in enumerate(rows):
        if len(as_list(row, "a matrix row", ("matrix", i))) != n:
            raise InputError(f"this row has {len(row)} entries for {n} nodes", place=("matrix", i))
        if not {*map(type, row)} <= {int, float}:
            rows[i] = [
                math.inf if entry is None else as_number(entry, "a travel time", ("matrix", i, j))
                for j, entry in enumerate(row)
            ]
    return rows


def _windows(node: Node, place: Place) -> Any:
    if "windows" not in node:
        return _window(node.get("window"), place)
    if "window" in node:
        raise InputError("give either 'window' or 'windows'", place=place)
    return [_window(each, place) for each in as_list(node["windows"], "the windows", place)]


def _finite(time: float) -> float | None:
    return None if time == math.inf else tidy(time)


def _window(given: Any, place: Place) -> tuple[float, float]:
    if given is None:
        return 0, math.inf
    if not isinstance(given, list) or len(given) != 2:
        raise InputError(f"a window is [opens, closes], not {brief(given)}", place=place)
    closes = math.inf if given[1] is None else as_number(given[1], "a closing time", place)
    return as_number(given[0], "an opening time", place), closes


def follows_rule(problem: Problem) -> bool:
    """Whether the coordinates and the named rule give back exactly the travel matrix."""
    points, rule = problem.coordinates, problem.distance
    if points is None or rule not in distances.RULES:
        return False
    if rule != "euclidean" and points.shape[1] != len(distances.axes(rule)):
        return False
    return same_travel(distances.travel_between(rule, points), problem.legs, len(points))


def matrix_is_too_large(problem: Problem) -> bool:
    """Whether the matrix, as text, would exceed the largest file that can be read.

    The size is estimated from a few rows.
    """
    places = np.arange(len(problem.nodes))
    sample = problem.legs[places[:: len(places) // 8 + 1, None], places[None, :]]
    characters = sum(len(str(tidy(time))) + 1 for time in sample.ravel().tolist())
    return characters / len(sample) * len(places) > MAX_BYTES


def _rule_with_speed(problem: Problem) -> distances.Rule | None:
    """Return the rule and speed that give the travel from the coordinates, if no matrix is held."""
    legs, points = problem.legs, problem.coordinates
    if points is None or not isinstance(legs, Measured):
        return None
    rule = legs.rule
    if not isinstance(rule, distances.Rule) or not rule.speed:
        return None
    same_axes = distances.is_on_earth(rule.name) == distances.is_on_earth(problem.distance)
    return rule if same_axes and np.array_equal(legs.points, points) else None


def _node_entry(problem: Problem, i: int) -> Node:
    entry: Node = {"id": problem.nodes[i]}
    if problem.coordinates is not None:
        axes = (*distances.axes(problem.distance)[:2], "z")
        entry.update(zip(axes, map(tidy, problem.coordinates[i]), strict=False))
    if problem.service[i]:
        entry["service"] = tidy(problem.service[i])
    windows = [list(map(_finite, window)) for window in problem.windows_of(problem.nodes[i])]
    if windows != [[0, None]]:
        entry |= {"windows": windows} if windows[1:] else {"window": windows[0]}
    if demand := {name: amounts[i] for name, amounts in problem.demand.items() if amounts[i]}:
        entry["demand"] = demand
    return entry
