"""What a plan tells: its timetable, the reasons for what it loses, its files and its picture."""

import csv
import datetime
import json
from itertools import combinations
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from tiny import ruled_problem, variant_problem

from orienteer.compare import plot, solve
from orienteer.compare.plans.reasons import lost_clusters
from orienteer.core import Result, Solution, Vehicle, check, win
from orienteer.instances import from_coordinates, read

NAME = '=SUM(A1) <b>&"[red]'
WALK = """\
id,name,lat,lon,cluster,profit,service,window,depot
1,Inn,48.200,16.370,,,,22:00-1:00,yes
2,"=SUM(A1) <b>&""[red]",48.205,16.370,bars,9,150,22:20-2:00,
3,Far bar,48.230,16.370,bars,9,150,,
4,Museum,48.201,16.371,,8,30,10:00-18:00,
5,Lake,49.000,16.370,,7,10,,
6,Club,48.202,16.373,,6,90,,
"""


@pytest.fixture
def walk(tmp_path):
    (tmp_path / "walk.csv").write_text(WALK)
    return tmp_path / "walk.csv", "--speed", 4, "-m", "cpsat"


def test_solve_prints_a_timetable_with_names_and_clock_times(cli, walk):
    lines = [" ".join(line.split()) for line in cli("solve", *walk).out.splitlines()]
    assert "Route 1: from 22:00 to 0:58+1" in lines
    assert f"{NAME} 2 bars 9 22:08 22:20 0:50+1" in lines
    assert lines[-3:] == ["shut Museum (8)", "out of reach Lake (7)", "no time Club (6)"]


def test_json_has_the_timetable_in_the_problems_time(cli, walk):
    data = cli("solve", *walk, "--json").json
    first, bar, last = data["timetable"][0]
    assert first == {"node": 1, "arrives": 0, "starts": 0, "leaves": 0}
    assert bar == {"node": 2, "arrives": pytest.approx(8.34, abs=0.01), "starts": 20, "leaves": 170}
    assert last["arrives"] == pytest.approx(170 + bar["arrives"])
    assert data["lost"][0] == {"cluster": "4", "profit": 8, "reason": "shut"}
    assert Result.from_dict(data).to_dict() == data


def test_names_stay_text_in_each_file(cli, walk, tmp_path):
    def written(suffix):
        assert cli("solve", *walk, "-o", tmp_path / f"plan.{suffix}").status == 0
        return tmp_path / f"plan.{suffix}"

    row = list(csv.DictReader(written("csv").read_text("utf-8").splitlines()))[1]
    assert (row["name"], row["starts"], row["profit"]) == (f"'{NAME}", "22:20", "9")
    book = load_workbook(written("xlsx"))
    row = dict(zip(next(book["Timetable"].values), book["Timetable"][3], strict=True))
    assert (row["name"].value, row["name"].data_type) == (NAME, "s")
    assert row["starts"].value == datetime.time(22, 20)
    assert list(book["Left out"].values)[1] == ("4", "Museum", 8, "shut")
    line, _, bar, _ = json.loads(written("geojson").read_text("utf-8"))["features"]
    assert line["geometry"]["coordinates"][1] == bar["geometry"]["coordinates"] == [16.37, 48.205]
    assert bar["properties"]["name"] == NAME
    point = ElementTree.parse(written("gpx")).findall("{*}rte/{*}rtept")[1]
    assert (point.findtext("{*}name"), float(point.get("lat"))) == (NAME, 48.205)
    assert cli("check", walk[0], written("json"), "--speed", 4).status == 0


def test_an_output_that_cannot_be_written_is_refused_before_solving(cli, walk, tmp_path):
    for arguments, cause in [
        (("tiny", "-o", tmp_path / "plan.gpx"), "needs latitudes"),
        (("tiny", "-o", tmp_path / "plan.txt"), "must end in"),
        ((*walk, "-o", walk[0]), "overwrite the input"),
    ]:
        done = cli("solve", *arguments)
        assert (done.status, done.out, cause in done.err) == (2, "", True)


def test_what_rules_keep_out_is_ruled_out():
    points = {"home": (0, 0), **{name: (1, at) for at, name in enumerate("abcde")}}
    profits = {"a": 9, "b": 5, "c": 4, "d": 3, "e": 0}
    van = Vehicle("van", "home", "home", 99, capacity={"kg": 5}, excludes=["c"])
    problem = from_coordinates(points, profits=profits, start="home", budget=99)
    problem = problem.replace(fleet=[van], demand={"kg": {"a": 4, "d": 2}})
    result = solve(problem.subject_to(win("a") + win("b") <= 1), "lns", time_limit=0.2)
    reasons = {entry["cluster"]: entry["reason"] for entry in result.lost}
    assert reasons.pop("e", "not chosen") == "not chosen"
    assert reasons == dict.fromkeys("bcd", "ruled out")


def with_one_more(problem, result, node):
    """Yield each plan that has `node` put into a route, or on an unused vehicle."""
    routes, types = list(result.routes), result.route_vehicles
    for r, route in enumerate(routes):
        for at in range(1, len(route) + 1):
            yield Solution([*routes[:r], (*route[:at], node, *route[at:]), *routes[r + 1 :]], types)
    for vehicle in problem.vehicle_types:
        for start in vehicle.start:
            for end in [[end] for end in vehicle.end_nodes] or [[]]:
                kinds = None if types is None else [*types, vehicle.id]
                yield Solution([*routes, (start, node, *end)], kinds)


def plain_problem(seed):
    return variant_problem(seed, ("any", "all")[seed % 2], windows=seed % 4 < 2)


@pytest.mark.parametrize("make", [plain_problem, ruled_problem])
def test_a_cluster_is_called_not_chosen_exactly_if_it_could_be_added(make):
    """The plans have lost a route, so that there is room."""
    seen = set()
    for seed in range(60):
        problem = make(seed)
        result = solve(problem, "auto", time_limit=2)
        if result.profit is None:
            continue
        types = result.route_vehicles and result.route_vehicles[1:]
        fewer = Result(**vars(result) | {"routes": result.routes[1:], "route_vehicles": types})
        for plan in result, fewer:
            if not check(problem, Solution(plan.routes, plan.route_vehicles)).feasible:
                continue
            nodes = {cluster.id: cluster.nodes for cluster in problem.clusters}
            for entry in lost_clusters(problem, plan, None):
                missing = set(nodes[entry["cluster"]]).difference(*plan.routes)
                if problem.rule == "any" or len(missing) == 1:
                    plans = (p for node in missing for p in with_one_more(problem, plan, node))
                    fits = any(check(problem, each).feasible for each in plans)
                    assert fits == (entry["reason"] == "not chosen"), (seed, entry)
                    seen.add(entry["reason"])
    assert {"not chosen", "no time"} <= seen


def test_a_picture_has_clock_times_and_tells_visited_nodes_apart(walk):
    figure = plot(read(walk[0], speed=4), [[1, 2, 1]])
    figure.draw_without_rendering()
    places, timeline = figure.axes
    assert {"22:00", "0:30+1"} <= {label.get_text() for label in timeline.get_xticklabels()}
    assert f"{NAME} 22:20" in {label.get_text() for label in places.texts}
    legend = {label.get_text().strip() for label in places.get_legend().get_texts()}
    assert {"visited", "not visited, cluster won", "cluster lost"} <= legend


def test_labels_keep_apart_in_a_crowd():
    points = {f"Market stall number {at}": (at % 4 / 20, at // 4 / 20) for at in range(20)}
    points |= {"home": (5, 5), "out": (-5, -4)}
    figure = plot(from_coordinates(points, profits={"out": 1}, start="home", budget=1))
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[0].texts]
    assert len(boxes) == 22
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_missing_glyphs_give_one_warning(cli, tmp_path):
    (tmp_path / "a.csv").write_text("id,x,y,profit\ndepot,0,0,\n東京,1,1,5\n", "utf-8")
    done = cli("plot", tmp_path / "a.csv", "--budget", 9, "-o", tmp_path / "a.png")
    assert done.err.count("lacks the glyphs '東', '京'") == 1
