"""A problem and a plan as a picture: the map, and with windows a timeline below it."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from ...core import Problem, Solution, Vehicle, check
from ...core.arrays import Floats
from ...core.checker import service_starts
from ...core.solution import Routes
from ...core.values import Id
from ...instances.distances import is_on_earth
from ..display.tables import number
from .canvas import Picture, add_legend, colour, literal, tidy_axes

WON, LOST = "#333333", "#b5b5b5"
MOST_LABELS = 40


def draw_plan(problem: Problem, routes: Routes = (), types: Iterable[Id] | None = None) -> Picture:
    """Without the `types` that drive the routes, the checker chooses them."""
    routes, fleet = tuple(filter(None, routes)), {v.id: v for v in problem.vehicle_types}
    names = check(problem, Solution(routes, types)).vehicles or [""] * len(routes)
    vehicles = [fleet[name] for name in names]
    timed = (problem.has_windows or bool(problem.fleet)) and bool(routes)
    stops = sum(map(len, routes))
    heights = [5, min(8, 0.9 + 0.19 * stops)][: 1 + timed]
    picture = Picture(7.6, sum(heights))
    panels = picture.subplots(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    _map(panels[0], problem, routes, vehicles)
    if timed:
        _timeline(panels[1], problem, routes, vehicles)
    return picture


def points_of(problem: Problem) -> Floats:
    """Without coordinates, classical scaling lays the nodes out by their travel times."""
    if problem.coordinates is not None:
        return problem.coordinates[:, :2]
    times = np.minimum(np.minimum(problem.travel, problem.travel.T), 2 * problem.budget + 1) ** 2
    np.fill_diagonal(times, 0)
    times -= times.mean(axis=0)
    values, vectors = np.linalg.eigh((times.mean(axis=1)[:, None] - times) / 2)
    return np.pad(vectors * np.sqrt(np.maximum(values, 0)), [(0, 0), (1, 0)])[:, :-3:-1]


def draw_places(axes: Any, problem: Problem, routes: Routes = ()) -> dict[str, Any]:
    """Draw nodes, clusters and depots, and return the entries of their legend."""
    from matplotlib.collections import LineCollection

    points, at, entries = points_of(problem), problem.index, {}
    visited, wins = (
        {node for route in routes for node in route},
        all if problem.rule == "all" else any,
    )
    small = len(points) <= 300
    for won, name, shade in (
        (False, "cluster lost" if routes else "cluster", LOST),
        (True, "cluster won", WON),
    ):
        clusters = [c for c in problem.clusters if wins(n in visited for n in c.nodes) == won]
        groups = [points[[at[node] for node in cluster.nodes]] for cluster in clusters]
        if groups:
            spokes = [(group.mean(axis=0), point) for group in groups for point in group]
            axes.add_collection(LineCollection(spokes, colors=shade, lw=0.7, linestyles=":"))
            face = shade if won else "white"
            dots = {
                "s": 22 if small else 7,
                "facecolor": face,
                "edgecolor": shade,
                "zorder": 2 + won,
            }
            entries[name] = axes.scatter(*np.vstack(groups).T, **dots)
    depots = points[[at[node] for node in (*problem.start, *problem.end_nodes)]]
    entries["depot"] = axes.scatter(*depots.T, s=70, marker="s", color="black", zorder=5)
    earth = is_on_earth(problem.distance)
    aspect = 1 / max(0.05, math.cos(math.radians(points[:, 1].mean()))) if earth else 1
    if len(points) <= MOST_LABELS:
        names = list(map(literal, problem.nodes))
        corners = _corners(points * (1, aspect), names)
        for node, name, point, (dx, dy) in zip(problem.nodes, names, points, corners, strict=True):
            sides = {"ha": "left" if dx > 0 else "right", "va": "bottom" if dy > 0 else "top"}
            style = {
                "size": 7,
                "zorder": 7,
                "color": WON if node in visited or not routes else "#888888",
            }
            axes.annotate(
                name, point, (4 * dx, 3 * dy), textcoords="offset points", **sides, **style
            )
    axes.set_aspect(aspect, adjustable="datalim")
    axes.ticklabel_format(useOffset=False)
    return entries


def _corners(points: Floats, names: list[str]) -> list[tuple[int, int]]:
    """Give each name the corner of its node where it covers least, by a guess at its size."""
    unit = np.ptp(points, axis=0).max() / 100
    centres, halves = list(points), [np.array([unit, unit])] * len(points)
    corners = []
    for point, name in zip(points, names, strict=True):
        half, covered = unit * np.array([0.75 * len(name), 1.5]), {}
        for corner in (1, 1), (1, -1), (-1, 1), (-1, -1):
            depth = half + halves - np.abs(point + (half + unit) * corner - np.array(centres))
            covered[corner] = np.maximum(depth - 0.01 * unit, 0).prod(axis=1).sum()
        corners.append(min(covered, key=covered.__getitem__))
        centres.append(point + (half + unit) * corners[-1])
        halves.append(half)
    return corners


def _map(axes: Any, problem: Problem, routes: Routes, vehicles: list[Vehicle]) -> None:
    points, at, entries = points_of(problem), problem.index, draw_places(axes, problem, routes)
    for r, route in enumerate(routes):
        path = points[[at[node] for node in route]]
        name = f"route {r + 1}" + f": {literal(vehicles[r].id)}" * bool(problem.fleet)
        (entries[name],) = axes.plot(*path.T, color=colour(r), lw=1.7, zorder=2.5)
        arrow = {"arrowstyle": "-|>", "color": colour(r), "lw": 0, "mutation_scale": 15}
        for a, b in list(pairwise(path))[:: 1 + len(path) // 12]:
            axes.annotate(
                "",
                0.4 * a + 0.6 * b,
                0.5 * (a + b),
                arrowprops=arrow | {"shrinkA": 0, "shrinkB": 0},
            )
    earth = is_on_earth(problem.distance)
    title = problem.name + f": profit {number(check(problem, routes).profit)}" * bool(routes)
    x = "longitude" if earth else "laid out by travel times" * (problem.coordinates is None)
    tidy_axes(axes, title, x, "latitude" * earth)
    add_legend(axes, entries)


def _timeline(axes: Any, problem: Problem, routes: Routes, vehicles: list[Vehicle]) -> None:
    """A row for each stop: its windows, the travel to it, any wait, and its service."""
    names, entries = [], {}
    for r, (route, vehicle) in enumerate(zip(routes, vehicles, strict=True)):
        clock, before, first_row = 0.0, None, len(names)
        for node, start in zip(route, service_starts(problem, route, vehicle), strict=True):
            i, row, begin = problem.index[node], len(names), problem.departure + start
            for opens, closes in problem.windows_of(node):
                width = max(0, min(closes, problem.budget) - opens)
                entries["window"] = axes.barh(row, width, 0.8, opens, color="#e6e6e6", ec="#cccccc")
            if before is not None:
                arrival = clock + problem.legs[np.array([before]), np.array([i])][0]
                (entries["travel"],) = axes.plot(
                    [clock, arrival], [row - 1, row], color=colour(r), lw=1
                )
                if begin > problem.stretch(arrival):
                    (entries["wait"],) = axes.plot(
                        [arrival, begin], [row] * 2, ":", color=colour(r)
                    )
            clock, before = begin + problem.service[i], i
            bar = {"color": colour(r), "lw": 5, "solid_capstyle": "butt", "marker": "|", "ms": 6}
            (entries["service"],) = axes.plot([begin, clock], [row] * 2, **bar)
            names.append(literal(node))
        rows = first_row - 0.5, len(names) - 0.5
        (entries["budget"],) = axes.plot([vehicle.budget] * 2, rows, "--", color="black", lw=0.8)
    axes.set_yticks(range(len(names)), names, size=7)
    axes.set_ylim(len(names) - 0.4, -0.6)
    tidy_axes(axes, "", "time", "")
    add_legend(axes, entries)
