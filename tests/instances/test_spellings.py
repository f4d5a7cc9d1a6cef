"""Headers, units, hours and cells as people write them. Each is read rightly, or refused."""

import csv
import datetime
import math
import re
import shlex
import warnings
from pathlib import Path

import pytest
from openpyxl import Workbook

from orienteer.core import InputError
from orienteer.instances import ReadWarning, from_frame, read

CASES = Path(__file__).parents[1] / "cases" / "tables"
with (CASES / "cases.csv").open(encoding="utf-8") as listing:
    SAMPLES = list(csv.DictReader(listing))


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["arguments"])
def test_each_sample_gives_its_profit_or_says_what_is_unclear(cli, monkeypatch, sample):
    monkeypatch.chdir(CASES)
    done = cli("solve", *shlex.split(sample["arguments"]), "-m", "lns", "-t", 0.3, "--json")
    if done.status or str(done.json["profit"]) != sample["profit"]:
        assert (sample["or"], done.status) in (("refuse", 2), ("warn", 0))
        assert sample["naming"] in done.err


def table(header, cell, depot="", other=None):
    """A depot and two places, with one more column."""
    rows = [("id", "x", "y", "profit", header), ("depot", 0, 0, "", depot), ("a", 3, 0, 5, cell)]
    rows.append(("b", 0, 4, 7, cell if other is None else other))
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def flags_in(error):
    """The first cure that a refusal offers for each column, as arguments of `read`."""
    columns = {}
    for flag in re.findall(r'add --column (\w+=(?:"[^"]*"|\S+))', str(error.value)):
        role, header = shlex.split(flag)[0].split("=")
        columns[role] = header
    return columns


@pytest.mark.parametrize(
    ("header", "cell", "role"),
    [
        ("Time needed", "45", "service"),
        ("Durée", "45", "service"),
        ("Aufenthalt", "45", "service"),
        ("tiempo de visita", "45", "service"),
        ("滞在時間", "45", "service"),
        ("Kesto", "45 min", "service"),
        ("Ziyaret (min)", "45", "service"),
        ("Avaa", "9:30", "opens"),
        ("Sulkee", "5 pm", "closes"),
        ("Last entry", "16:30", "closes"),
        ("Åbningstider", "10:00-16:00", "window"),
        ("Otevřeno", "10-16", "window"),
        ("Slot", "9-11", "window"),
        ("Ankunft", "9.30", "opens"),
        ("Nyitás", "0945", "opens"),
        ("Obligatorisch", "ja", "required"),
    ],
)
def test_an_unknown_column_that_matters_is_refused_with_a_flag_that_works(load, header, cell, role):
    text, given = table(header, cell), {"budget": 480, "speed": 5}
    with pytest.raises(InputError, match="line 1") as error:
        load(text, **given)
    assert flags_in(error) == {role: header}
    assert load(text, columns={"ignore": header}, **given) == load(table("note", ""), **given)
    if role == "service":
        assert load(text, columns={role: header}, **given).service.tolist() == [0, 45, 45]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Phone", "555-1234"), ("Best time", "morning"), ("Rating", "4.5"), ("Built", "1890-1912")],
)
def test_a_harmless_column_is_ignored_with_a_warning_at_the_callers_line(load, header, cell):
    with pytest.warns(ReadWarning, match=f"ignored the column '{header}'") as caught:
        load(table(header, cell), budget=9)
    assert Path(caught[0].filename).name == "conftest.py"


def test_a_plain_table_gives_no_warning(load):
    with warnings.catch_warnings(action="error"):
        assert load(table("service", 2), budget=9).service.tolist() == [0, 2, 2]


def test_flags_settle_a_table_in_another_language(cli, tmp_path):
    file = tmp_path / "касса.csv"
    roles = {"id": "Точка", "x": "Восток", "y": "Север", "profit": "Выручка", "depot": "База"}
    file.write_text(";".join(roles.values()) + ";Стоянка (ч)\n1;0;0;;да;\n2;3;0;5;;1,5\n", "utf-8")
    flags = [f"--column={role}={header}" for role, header in roles.items()]
    flags += "--column", "service=Стоянка", "--budget", "3h", "--speed", 6, "--json"
    assert "--unit service=" in cli("convert", file, *flags).err
    done = cli("convert", file, *flags, "--unit", "service=h")
    assert (done.json["budget"], done.json["nodes"][1]["service"]) == (180, 90)
    assert "service from 'Стоянка (ч)' in hours" in done.err
    assert "expected ROLE=HEADER" in cli("info", file, "--column", "service").err
    assert "did you mean 'service'" in cli("info", file, *flags, "--column", "servise=База").err


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("Service (h)", "1.5", 90),
        ("duration [hrs]", "2", 120),
        ("Visit duration (in hours)", "0,5", 30),
        ("service_seconds", "900", 15),
        ("ServiceTimeMin", "20", 20),
        ("Time on site", "1h 15m", 75),
        ("service", "1 hour 30 mins", 90),
        ("service", "PT45M", 45),
        ("service", "0:45:30", 45.5),
        ("service (h)", "30 min", 30),
        ("service", "n/a", 0),
    ],
)
def test_units_in_headers_and_cells(load, header, cell, minutes):
    assert load(table(header, cell), budget="8h", speed=5).service[1] == minutes


@pytest.mark.parametrize(
    ("header", "cell", "cure"),
    [
        ("service (days)", "1", "--unit service="),
        ("service", "2 fortnights", "such as 1:30"),
        ("service (h)", "1.30", "write a colon"),
        ("service", "30-45 min", "such as 1:30"),
    ],
)
def test_a_duration_that_is_unclear_is_refused(load, header, cell, cure):
    with pytest.raises(InputError, match=cure):
        load(table(header, cell), budget="8h", speed=5)


def test_distances_are_never_added_to_times(load):
    earth = "id,lat,lon,profit,service\ndepot,48,16,,\na,48.1,16,5,{}\n"
    assert load(earth.format(""), budget="10 miles").budget == pytest.approx(16.09344)
    for text, budget in (earth.format(20), 100), (earth.format(""), "2h"):
        with pytest.raises(InputError, match="--speed"):
            load(text, budget=budget)
    metres = "id,x (m),y (m),profit\ndepot,0,0,\na,3000,0,5\n"
    assert load(metres, budget=90, speed="6 km/h").travel[0, 1] == pytest.approx(30)
    with pytest.warns(ReadWarning, match="distances between x and y are read as minutes"):
        assert load(table("note", ""), budget="1:30").budget == 90
    with pytest.raises(InputError, match="not in kilometres"):
        read("tiny", budget="12km")


def test_degrees_under_x_and_y_are_noticed(load):
    text = "id,x,y,profit\ndepot,-122.419,37.775,\na,-122.478,37.820,5\n"
    with pytest.warns(ReadWarning, match="--column lon=x --column lat=y"):
        load(text, budget=9)
    problem = load(text, budget=9, columns={"lon": "x", "lat": "y"})
    assert problem.travel[0, 1] == pytest.approx(7.2, abs=0.05)


@pytest.mark.parametrize(
    ("hours", "windows"),
    [
        ("1-4 pm", [(240, 420)]),
        ("11-2pm", [(120, 300)]),
        ("11:30\u202fAM\u2009\u2013\u20092:00\u202fPM", [(150, 300)]),
        ("10 a.m. to 6 p.m.", [(60, 540)]),
        ("noon - midnight", [(180, 900)]),
        ("10h30-18h", [(90, 540)]),
        ("10.30 - 18.00 Uhr", [(90, 540)]),
        ("10-17", [(60, 480)]),
        ("1000-1700", [(60, 480)]),
        ("18:00-02:00", [(540, 1020)]),
        ("20:00-0:00", [(660, 900)]),
        ("18:00-24:00", [(540, 900)]),
        ("10:00-12:00, 14:00-18:00", [(60, 180), (300, 540)]),
        ("10am-12pm & 2-6pm", [(60, 180), (300, 540)]),
        ("7:00-8:00 / 15:00-16:00", [(360, 420)]),
        ("from 14:00", [(300, math.inf)]),
        ("24/7", [(0, math.inf)]),
        ("Open 24 hours", [(0, math.inf)]),
    ],
)
def test_opening_hours(load, hours, windows):
    problem = load(table("opening hours", hours, "9:00-23:00", ""), speed=5)
    assert list(problem.windows_of("a")) == windows


@pytest.mark.parametrize("hours", ["Closed", "fermé", "6:00-8:30", "23:30-23:45"])
def test_a_place_that_is_shut_all_trip_is_left_out(load, hours):
    with pytest.warns(ReadWarning, match="shut for the whole trip: 'a'"):
        problem = load(table("window", hours, "9:00-23:00", ""), speed=5)
    assert problem.windows_of("a")[0][0] > problem.budget


@pytest.mark.parametrize(
    ("hours", "cause"),
    [("Mon-Fri 9:00-17:00", "names days"), ("14:00-9:00", "closes before"), ("dusk", "reads like")],
)
def test_unclear_hours_are_refused(load, hours, cause):
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        load(table("window", hours, "9:00-23:00"), speed=5)


@pytest.mark.parametrize(
    ("depot", "place"), [("8.30-17.00", "9.30-12.00"), ("830-1700", "930-1200"), ("8-17", "9-12")]
)
def test_bare_times_of_day_are_refused_until_the_unit_is_given(load, depot, place):
    with pytest.raises(InputError, match="--unit window=clock"):
        load(table("window", place, depot), speed=5)
    problem = load(table("window", place, depot), speed=5, units={"window": "clock"})
    assert problem.windows_of("a")[0][0] == 60
    assert load(table("window", "0930-1200", "0830-1700"), speed=5).budget == 510


def test_times_that_lost_their_format_are_shares_of_a_day(load):
    text = "id,x,y,profit,opens,closes\ndepot,0,0,,0.375,0.75\na,1,0,5,0.416667,0.5\n"
    assert load(text, speed=5, units={"window": "clock"}).windows.tolist() == [[0, 540], [60, 180]]


def test_a_visit_may_have_to_end_by_closing_time(load):
    text = "id,x,y,profit,service,window\ndepot,0,0,,,9:00-17:00\na,1,0,5,45,10:00-12:00\n"
    assert load(text, speed=5).windows_of("a") == ((60, 180),)
    assert load(text, speed=5, end_by_closing=True).windows_of("a") == ((60, 135),)
    assert load(text.replace("45", "121"), speed=5, end_by_closing=True).windows[1, 0] > 480


@pytest.mark.parametrize(
    ("one", "other", "profit"),
    [
        ("€ 12,50", "€3", 12.5),
        ("$1,200", "$40", 1200),
        ("1 200 kr", "4 kr", 1200),
        ("1.234,56 EUR", "1 EUR", 1234.56),
        ("1'200", "4", 1200),
    ],
)
def test_money(load, one, other, profit):
    text = f"id;x;y;profit\ndepot;0;0;\na;1;0;{one}\nb;2;0;{other}\n"
    assert load(text, budget=9).clusters[0].profit == profit


def test_doubtful_numbers_and_mixed_currencies_are_refused(load):
    text = "id;x;y;profit\ndepot;0;0;\na;1;0;4.500\nb;2;0;750\n"
    with pytest.raises(InputError, match="--decimal comma for thousands"):
        load(text, budget=9)
    assert load(text, budget=9, decimal="comma").clusters[0].profit == 4500
    assert load(text, budget=9, decimal="point").clusters[0].profit == 4.5
    with pytest.raises(InputError, match=r"line 4: .*one currency"):
        load(text.replace("4.500", "£4").replace("750", "$7"), budget=9)


@pytest.mark.parametrize("word", ["N/A", "none", "#N/A", "\u2014", "NULL"])
def test_a_word_for_nothing_is_no_cluster(load, word):
    assert len(load(table("cluster", word), budget=9).clusters) == 2


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Location", "41.9, 12.5"),
        ("lat/lng", "(41.9 12.5)"),
        ("lon,lat", "12.5,41.9"),
        ("WKT", "POINT (12.5 41.9)"),
        ("GPS", "41°54'00\u2033N 12°30'00\u2033E"),
    ],
)
def test_both_coordinates_in_one_cell(load, header, cell):
    problem = load(f"id;{header};profit\ndepot;{cell};\na;{cell};5\n", budget=9)
    assert problem.coordinates[1].tolist() == pytest.approx([12.5, 41.9])


def test_names_duties_and_demands(load):
    text = "ID;Name;x;y;profit;Mandatory;Demand (kg);depot\n1;Yard;0;0;;;;oui\n"
    problem = load(text + "2;Mill;1;0;;Ja;4;non\n3;Farm;2;0;5;nein;1,5;\n", budget=9)
    assert problem.names == {1: "Yard", 2: "Mill", 3: "Farm"}
    assert [str(c.id) for c in problem.constraints] == ["must visit 2"]
    assert problem.demand == {"kg": (0, 4, 1.5)}
    assert problem == problem.replace(names={})


def test_a_frame_takes_the_same_arguments():
    data = {"Ort": [7, 8], "x": [0, 3], "y": [0, 0], "Wert": [None, 5], "Dauer": [None, 0.5]}
    roles = {"id": "Ort", "profit": "Wert", "service": "Dauer"}
    given = {"columns": roles, "units": {"service": "h"}, "budget": "2h", "speed": 6}
    problem = from_frame(data | {"depot": ["ja", ""]}, **given)
    assert (problem.nodes, problem.budget, problem.service[1]) == ((7, 8), 120, 30)


def workbook(path, rows, *merged):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path)
    return path


def test_merged_cells_cover_their_rows(tmp_path):
    rows = [
        ["Round of the shops"],
        ["id", "Position", None, "cluster", "profit", "service"],
        [None, "x", "y"],
        ["depot", 0, 0],
        ["a", 1, 0, "north", 4, 2],
        ["b", 2, 0],
        ["c", 3, 0, None, None, 1],
    ]
    header = "A1:F1", "A2:A3", "B2:C2", "D2:D3", "E2:E3", "F2:F3"
    file = workbook(tmp_path / "a.xlsx", rows, *header, "D5:D7", "E5:E7", "F5:F6")
    problem = read(file, budget=9, profit="per-row")
    assert problem.clusters == (("north", 4, ("a", "b", "c")),)
    assert problem.service.tolist() == [0, 2, 2, 1]
    with pytest.raises(InputError, match=r"line 6: .*merged"):
        read(workbook(tmp_path / "b.xlsx", rows, *header, "E5:E7"), budget=9)


@pytest.mark.parametrize(
    "midnight", [datetime.timedelta(days=1), datetime.datetime(1900, 1, 1), datetime.time(0)]
)
def test_midnight_in_excel(tmp_path, midnight):
    rows = [["id", "x", "y", "profit", "opens", "closes"]]
    rows.append(["depot", 0, 0, None, datetime.time(18), midnight])
    assert read(workbook(tmp_path / "a.xlsx", rows), speed=5).budget == 360
