"""A `Problem` from what a programmer has at hand."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, Literal, Required, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..core import InputError, Problem
from ..core.errors import brief, unknown
from ..core.travel import with_infinity
from ..core.values import Id, as_amount, as_id, as_ids, as_list
from . import distances
from .read_options import Headers, checked
from .source import Source
from .tables import table
from .tables.columns import Columns
from .tables.roles import PLACES, has_ids
from .tables.sheets import Row, Sheet, as_cell, as_text
from .tables.travel.times import Labels, Times, stated_unit


class Parts(TypedDict, total=False):
    """What `from_coordinates`, `from_matrix` and `from_graph` share."""

    profits: Required[Mapping[Id, float]]
    """The profit of each cluster; without `clusters`, of each customer."""
    start: Required[Id | Iterable[Id]]
    budget: Required[float]
    clusters: Mapping[Id, Iterable[Id]]
    end: Id | Iterable[Id] | Literal["anywhere"]
    """The start, by default."""
    vehicles: int
    rule: str
    service: Mapping[Id, float]
    windows: Mapping[Id, tuple[float, float] | Sequence[tuple[float, float]]]
    name: str


def from_coordinates(
    points: Mapping[Id, Sequence[float]] | ArrayLike,
    *,
    ids: Iterable[Id] | None = None,
    distance: str = "euclidean",
    speed: float | None = None,
    **parts: Unpack[Parts],
) -> Problem:
    """Build a problem from points: a mapping from ids, or rows whose `ids` count from 0.

    Under ``distance="haversine"`` a point is (longitude, latitude). With a `speed` per hour,
    travel is in minutes. `Parts` describes the other arguments.
    """
    if isinstance(points, Mapping):
        ids, points = list(points), list(points.values())
    rule, array = distances.rule_named(distance), _numbers(points, "the points")
    widths = (2, 3) if rule == "euclidean" else (len(distances.axes(rule)),)
    if array.shape[1] not in widths:
        raise InputError(f"a point has {widths[0]} coordinates under {rule}, not {array.shape[1]}")
    if rule == "haversine" and (np.abs(array[:, 1]) > 90).any():
        raise InputError("a point is (longitude, latitude), with a latitude from -90 to 90")
    if not np.isfinite(array).all():
        raise InputError("the points must be finite")
    travel = distances.measured(rule, array, checked(speed=speed).speed)
    return Problem(**_parts(_ids(ids, len(array)), parts), **travel)


def from_matrix(
    travel: ArrayLike, *, ids: Iterable[Id] | None = None, **parts: Unpack[Parts]
) -> Problem:
    """Build a problem from travel times, from row to column.

    The `ids` count from 0, or are a data frame's own labels. `Parts` describes the rest.
    """
    if ids is None and hasattr(travel, "loc"):
        ids = list(getattr(travel, "index"))  # noqa: B009 (pandas is not a dependency)
        travel = _between(travel, ids)
    matrix = _numbers(with_infinity(travel), "the travel times")
    return Problem(**_parts(_ids(ids, len(matrix)), parts), travel=matrix)


def from_graph(graph: Any, *, weight: str = "weight", **parts: Unpack[Parts]) -> Problem:
    """Build a problem on a NetworkX graph, with travel along shortest paths.

    Only depots and customers become nodes, and a path may pass through any other. Where there is
    no path, travel takes longer than the budget. `Parts` describes the other arguments.
    """
    import networkx as nx

    for a, b, time in graph.edges(data=weight):
        as_amount(time, f"the {weight!r} of the edge from {brief(a)} to {brief(b)}")
    names = {_graph_id(node): node for node in graph}
    rest = _parts(list(names), parts, _graph_id)
    used = {
        *rest["start"],
        *rest["end"],
        *(node for *_, nodes in rest["clusters"] for node in nodes),
    }
    ids = [name for name in names if name in used]
    far, travel = 2 * as_amount(rest["budget"], "the budget") + 1, np.empty((len(ids), len(ids)))
    for row, name in zip(travel, ids, strict=True):
        times = nx.single_source_dijkstra_path_length(graph, names[name], weight=weight)
        row[:] = [times.get(names[other], math.inf) for other in ids]
    travel[travel == math.inf] = max(far, distances.NO_ROAD)
    points = [graph.nodes[names[name]].get("pos") for name in ids]
    return Problem(
        **_parts(ids, parts, _graph_id),
        travel=travel,
        coordinates=None if any(point is None for point in points) else points,
        distance="shortest paths",
    )


def from_frame(
    frame: Any,
    *,
    budget: float | str | None = None,
    vehicles: int = 1,
    rule: str = "any",
    end_anywhere: bool = False,
    matrix: ArrayLike | None = None,
    profit: str | None = None,
    speed: float | str | None = None,
    name: str = "problem",
    columns: Headers | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    end_by_closing: bool = False,
) -> Problem:
    """Build a problem from a table of places: a pandas frame, or a mapping of columns.

    Columns and arguments are as for `read`. Without an id column, a pandas index gives the ids.
    `matrix` is an array in the order of the rows, or a frame with the ids as labels.
    """
    data = {str(key): list(frame[key]) for key in getattr(frame, "columns", frame)}
    given = checked(
        budget=budget,
        vehicles=vehicles,
        rule=rule,
        end_anywhere=end_anywhere,
        profit=profit,
        speed=speed,
        columns=columns,
        units=units,
        decimal=decimal,
        end_by_closing=end_by_closing,
    )
    if len(set(map(len, data.values()))) != 1:
        raise InputError("the table needs columns, all of one length")
    if hasattr(frame, "loc") and not has_ids(data, given.columns):
        data = {"id": list(frame.index), **data}
    source = Source("the table", as_text([data, *zip(*data.values(), strict=True)]), name, given)
    sheet = Sheet(source, ",", Row(1, list(map(as_cell, data))))
    try:
        places = Columns(sheet, PLACES)
        own = {
            as_cell(value): as_id(value, "an id")
            for column in ("cluster", "id" if "id" in places else "name")
            for value in (list(data.values())[places[column]] if column in places else ())
            if as_cell(value)
        }

        def times(labels: Labels) -> Times:
            travel = with_infinity(_between(matrix, [own[label] for label in labels.ids]))
            return Times(_numbers(travel, "the travel times"), stated_unit(source, 1, ""))

        return table.parse(sheet, None if matrix is None else times, own=own)
    except InputError as error:
        place = (error.line or 0) - 2
        row = f"the row at position {place}: " * (place >= 0)
        raise InputError(row + error.cause) from None


def _between(travel: Any, ids: list[Id]) -> Any:
    """A labelled frame may have its rows and columns in any order."""
    if not hasattr(travel, "loc"):
        return travel
    if missing := [name for name in ids if name not in travel.index or name not in travel.columns]:
        raise InputError(f"the matrix needs a row and a column labelled {brief(missing[0])}")
    return travel.loc[ids, ids]


def _graph_id(node: object) -> Id:
    """A graph's nodes may be tuples, say, which an id cannot be."""
    return as_id(node, "a node") if isinstance(node, str | Real) else str(node)


def _numbers(values: Any, what: str) -> np.ndarray:
    try:
        if (array := np.array(values, dtype=np.float64)).ndim == 2:
            return array
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must be rows of numbers, all of one length")


def _ids(ids: Iterable[Id] | None, count: int) -> Sequence[Id]:
    names = range(count) if ids is None else as_ids(ids, "the ids")
    if len(names) != count:
        raise InputError(f"there are {len(names)} ids for {count} rows")
    return names


def _parts(ids: Sequence[Id], parts: Parts, name: Any = lambda node: node) -> dict[str, Any]:
    """Return the arguments of `Problem`. `name` gives the id of one of the caller's nodes."""
    for key in parts.keys() - Parts.__annotations__:
        raise InputError(unknown("argument", key, Parts.__annotations__))
    for key in sorted(Parts.__required_keys__ - parts.keys()):
        raise InputError(f"the argument {key} is needed")
    known = set(ids)

    def several(nodes: Any, what: str) -> list[Id]:
        single = isinstance(nodes, str | Real) or (isinstance(nodes, tuple) and str(nodes) in known)
        names = [name(node) for node in ([nodes] if single else as_list(nodes, what))]
        for node in (node for node in names if as_id(node, what) not in known):
            raise InputError(f"{what} names node {brief(node)}, which does not exist")
        return names

    def keyed(key: str) -> dict[Any, Any]:
        values: Any = parts.get(key, {})
        if hasattr(values, "items"):
            return dict(values.items())
        if key == "clusters" or (key == "profits" and "clusters" in parts):
            return dict(enumerate(as_list(values, key)))
        if len(values := as_list(values, key)) != len(ids):
            raise InputError(f"{key} must map ids to values, or have one for each node")
        return dict(zip(ids, values, strict=True))

    def by_node(key: str, default: object) -> list[Any]:
        values = keyed(key)
        values = dict(zip(several(list(values), key), values.values(), strict=True))
        return [values.get(node, default) for node in ids]

    start, end = several(parts["start"], "the start"), parts.get("end", parts["start"])
    end = end if isinstance(end, str) and end == "anywhere" else several(end, "the end")
    profits, depots = keyed("profits"), {*start, *(() if end == "anywhere" else end)}
    clusters = {key: [key] for key, profit in profits.items() if profit or name(key) not in depots}
    if "clusters" in parts:
        clusters = keyed("clusters")
        for key in clusters.keys() ^ profits.keys():
            raise InputError(f"{brief(key)} must be a key of both clusters and profits")
    return {
        **{key: parts.get(key) for key in ("budget", "vehicles", "rule", "name") if key in parts},
        "nodes": ids,
        "clusters": [
            (name(key), profits[key], several(nodes, f"cluster {brief(key)}"))
            for key, nodes in clusters.items()
        ],
        "start": start,
        "end": end,
        "service": by_node("service", 0),
        "windows": by_node("windows", (0, math.inf)),
    }
