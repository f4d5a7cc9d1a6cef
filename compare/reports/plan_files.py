"""A plan as a file for a spreadsheet, a map or a navigation device. Names stay text in each."""

import csv
import datetime
import io
import json
import math
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...core import InputError, Problem, Result
from ...core.values import Id, tidy
from ...instances.distances import axes, is_on_earth
from ..display.markup import in_csv, in_xml
from ..display.timetable import label_of, name_of, time_of, winning_stops

Writer = Callable[[Problem, Result], bytes]
Row = dict[str, Any]

_TIMES = ("arrives", "starts", "leaves")
_LOST = ("cluster", "name", "profit", "reason")


def writer_for(problem: Problem, file: str) -> Writer:
    """Choose by the name's ending. Ask before solving, so that no run is done in vain."""
    writers = {".csv": _csv, ".xlsx": _xlsx, ".geojson": _geojson, ".gpx": _gpx, ".json": _json}
    if (suffix := Path(file).suffix.lower()) not in writers:
        raise InputError("the name must end in .csv, .xlsx, .geojson, .gpx or .json", file=file)
    has_map = problem.coordinates is not None and is_on_earth(problem.distance)
    if suffix in (".geojson", ".gpx") and not has_map:
        cause = "a map needs latitudes and longitudes, and this problem has none; write .csv or "
        cure = ".xlsx, or name a table's columns by --column lat=HEADER --column lon=HEADER"
        raise InputError(cause + cure, file=file)
    return writers[suffix]


def _columns(problem: Problem) -> list[str]:
    vehicle = ["vehicle"] * bool(problem.fleet)
    place = axes(problem.distance)[:2] if problem.coordinates is not None else ()
    return ["route", *vehicle, "stop", "node", "name", "wins", "profit", *_TIMES, *place]


def _point(problem: Problem, node: Id) -> list[float]:
    points = problem.coordinates
    return [] if points is None else list(map(tidy, points[problem.index[node], :2]))


def _stops(problem: Problem, result: Result, clock: Callable[[float], Any]) -> Iterator[Row]:
    """Yield a row for each stop. If the problem has times of day, `clock` writes them."""
    wins = winning_stops(problem, result)
    for r, stops in enumerate(result.timetable):
        vehicle = [result.route_vehicles[r]] if result.route_vehicles else []
        for at, stop in enumerate(stops):
            node, won = stop["node"], wins[stop["node"]]
            times = (stop[key] if problem.clock is None else clock(stop[key]) for key in _TIMES)
            names = ", ".join(label_of(problem, cluster) for cluster in won)
            profit = tidy(math.fsum(cluster.profit for cluster in won))
            cells = r + 1, *vehicle, at, node, name_of(problem, node), names, profit, *times
            yield dict(zip(_columns(problem), (*cells, *_point(problem, node)), strict=True))


def _json(problem: Problem, result: Result) -> bytes:
    return f"{json.dumps(result.to_dict())}\n".encode()


def _csv(problem: Problem, result: Result) -> bytes:
    text, rows = io.StringIO(), _stops(problem, result, lambda time: time_of(problem, time))
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_columns(problem))
    writer.writerows(map(in_csv, row.values()) for row in rows)
    return text.getvalue().encode()


def _xlsx(problem: Problem, result: Result) -> bytes:
    from openpyxl import Workbook

    def clock(time: float) -> datetime.time | datetime.timedelta:
        span = datetime.timedelta(seconds=round(60 * ((problem.clock or 0) + time)))
        return span if span.days else (datetime.datetime.min + span).time()

    clusters = {cluster.id: cluster for cluster in problem.clusters}
    lost = (
        [
            each["cluster"],
            label_of(problem, clusters[each["cluster"]]),
            each["profit"],
            each["reason"],
        ]
        for each in result.lost
    )
    stops = (list(row.values()) for row in _stops(problem, result, clock))
    book, file = Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    _fill(book.create_sheet("Timetable"), [_columns(problem), *stops])
    _fill(book.create_sheet("Left out"), [list(_LOST), *lost])
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, rows: list[list[Any]]) -> None:
    from openpyxl.styles import Font

    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            is_text = isinstance(value, str) or (isinstance(value, int) and abs(value) >= 10**15)
            cell = sheet.cell(r, c, in_xml(value) if is_text else value)
            if is_text:
                cell.data_type = "s"  # openpyxl would take =A1 for a formula
            elif isinstance(value, datetime.time | datetime.timedelta):
                cell.number_format = "h:mm" if isinstance(value, datetime.time) else "[h]:mm"
    for cell, column in zip(sheet[1], zip(*rows, strict=True), strict=True):
        cell.font = Font(bold=True)
        width = max(len(value) if isinstance(value, str) else 8 for value in column)
        sheet.column_dimensions[cell.column_letter].width = min(width, 50) + 2
    sheet.freeze_panes = "A2"


def _routes(problem: Problem, result: Result) -> list[tuple[str, list[Row]]]:
    """Return each route's title and stops, with longitudes from -180 to 180."""
    rows = list(_stops(problem, result, lambda time: time_of(problem, time)))
    for row in rows:
        row["lon"] = row["lon"] if -180 <= row["lon"] < 180 else (row["lon"] + 180) % 360 - 180
    routes = [list(stops) for _, stops in groupby(rows, key=lambda row: row["route"])]
    by = [f": {name}" for name in result.route_vehicles or ()] or [""] * len(routes)
    return [(f"Route {r + 1}{by[r]}", stops) for r, stops in enumerate(routes)]


def _geojson(problem: Problem, result: Result) -> bytes:
    def feature(kind: str, coordinates: Any, properties: Row) -> Row:
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = []
    for r, (title, stops) in enumerate(_routes(problem, result), 1):
        line = [[stop.pop("lon"), stop.pop("lat")] for stop in stops]
        features.append(feature("LineString", line, {"route": r, "name": title}))
        features += (feature("Point", *pair) for pair in zip(line, stops, strict=True))
    text = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
    return f"{text}\n".encode(errors="backslashreplace")


def _gpx(problem: Problem, result: Result) -> bytes:
    """A time in GPX needs a date, so the times of day are in each stop's description."""
    root = Element(
        "gpx", version="1.1", creator="Orienteer", xmlns="http://www.topografix.com/GPX/1/1"
    )

    def add_point(parent: Element, tag: str, stop: Row) -> None:
        point = SubElement(parent, tag, {axis: f"{stop[axis]:.8f}" for axis in ("lat", "lon")})
        SubElement(point, "name").text = in_xml(stop["name"])
        shown = (
            stop[key] if problem.clock is not None else time_of(problem, stop[key])
            for key in _TIMES
        )
        SubElement(point, "desc").text = "arrives {}, starts {}, leaves {}".format(*shown)

    routes = _routes(problem, result)
    for stop in {stop["node"]: stop for _, stops in routes for stop in stops}.values():
        add_point(root, "wpt", stop)
    for title, stops in routes:
        SubElement(route := SubElement(root, "rte"), "name").text = in_xml(title)
        for stop in stops:
            add_point(route, "rtept", stop)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"
