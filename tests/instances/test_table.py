"""Tables of places, in CSV and xlsx, and their matrices."""

import datetime
import math
import re
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook

from orienteer.core import InputError
from orienteer.instances import distances, read, write
from orienteer.instances.tables.xlsx import empty_cells, workbook

PLACES = """\
id,x,y,cluster,profit,service,opens,closes,depot
home,0,0,,,,0,40,yes
Café Süd,3,4.5,coffee,10,2,5,20,
kiosk,1.25,9,coffee,10,,,,
mill,-3,0,,4.5,1.5,,30,
"""
CLOCK = """\
Name,Latitude,Longitude,Score,Service (min),Window,Type,Notes
hotel,48.201,16.372,,,9:00-5:00 pm,Depot,
tower,48.208,16.373,7,0:45,8h30 - 12:30,sight,"steep, narrow"
park,48.204,16.380,3,20,,sight,
"""
BARE = "id,profit,depot\n1,,x\n2,5,\n3,7,\n"
TIMES = [[0, 2, 3.5], [4, 0, 6], [7, 8, 0]]


def test_a_table_gives_the_problem_that_it_describes(load):
    problem = load(PLACES)
    assert problem.nodes == ("home", "Café Süd", "kiosk", "mill")
    assert problem.clusters == (("coffee", 10, ("Café Süd", "kiosk")), ("mill", 4.5, ("mill",)))
    assert (problem.start, problem.end, problem.budget) == (("home",), ("home",), 40)
    assert problem.service.tolist() == [0, 2, 0, 1.5]
    assert problem.windows.tolist() == [[0, 40], [5, 20], [0, math.inf], [0, 30]]
    assert problem.travel[0, 3] == 3


def test_clock_times_count_in_minutes_from_the_opening_of_the_depot(load, tmp_path):
    problem = load(CLOCK, speed=6)
    assert (problem.budget, problem.service.tolist()) == (480, [0, 45, 20])
    assert problem.windows.tolist() == [[0, 480], [0, 210], [0, math.inf]]
    assert problem.travel[0, 1] == pytest.approx(7.82, abs=0.01)
    write(problem, tmp_path / "day.json")
    assert '"lat": 48.201' in (tmp_path / "day.json").read_text()
    assert (read(tmp_path / "day.json").travel == problem.travel).all()


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("cp1252"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "sep=;\nMy trip, 2nd draft;;\n;;\n" + text.replace(",", " ; "),
        lambda text: text.replace("\n", "\n,,,\n\n"),
        lambda text: text.replace("id,x,y,cluster", "ID,X,Y,Cluster").replace("yes", "TRUE"),
        lambda text: text.replace("é", "e\u0301").replace("-3", "\u22123"),
        lambda text: "".join(line.rstrip(",") + "\n" for line in text.splitlines()),
        lambda text: text.replace("coffee,10,,", "coffee,,,").replace("4.5", '"4,5"'),
    ],
)
def test_resaved_tables_read_the_same(load, resave):
    assert load(resave(PLACES)) == load(PLACES)


def test_another_code_page_is_asked_for_rather_than_garbled(load):
    data = PLACES.replace("Café Süd", "Москва").encode("cp1251")
    with pytest.raises(InputError, match=r"line 3: .* give --encoding"):
        load(data)
    assert load(data, encoding="cp1251").nodes[1] == "Москва"


def test_profit_is_per_row_or_per_cluster_as_stated(load):
    def coffee(text, **given):
        return load(text, **given).clusters[0].profit

    assert coffee(PLACES, profit="per-row") == coffee(PLACES.replace("profit", "row profit")) == 20
    assert coffee(PLACES, rule="all", profit="per-cluster") == 10
    assert coffee(PLACES.replace("profit", "Cluster_Profit"), rule="all") == 10
    with pytest.raises(InputError, match=r"line 4: .*per-row.*per-cluster"):
        coffee(PLACES, rule="all")


def test_rule_all_takes_a_row_for_each_cluster_of_a_place(load):
    text = "id,x,y,cluster,profit\ndepot,0,0,,\n7,1,0,a,3\n8,2,0,a,\n8,2,0,b,4\n"
    assert load(text, rule="all", budget=9).clusters == (("a", 3, ("7", "8")), ("b", 4, ("8",)))
    with pytest.raises(InputError, match=r"line 5: .*--rule all"):
        load(text, budget=9)


def test_starts_and_ends(load):
    text = "id,x,y,profit,depot\n1,0,0,,start\n2,1,0,5,\n3,2,0,,end\n"
    assert load(text, budget=9).end == (3,)
    assert load(text[: text.index("3,2")], budget=9, end_anywhere=True).end == "anywhere"


@pytest.mark.parametrize(
    "times",
    [
        "0,2,3.5\n4,0,6\n7,8,0\n",
        "Minutes\n0  2 3.5\n4  0 6\n7  8 0\n",
        ",1,2,3\n1,,2,3.5\n2,4,,6\n3,7,8,-\n",
        "1\t2\t3\n1\t0\t2\t3.5\n2\t4\t0\t6\n3\t7\t8\t0\n",
        "Times\nfrom;3;9;1;2\n2;6;1;4;0\n9;1;0;1;1\n1;3,5;1;0;2\n3;0;1;0:07;8\n",
    ],
)
def test_a_matrix_is_bare_or_labelled_in_any_order(load, times):
    assert load(BARE, times, budget=9).travel.tolist() == TIMES


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ("0,2,3\n4,0,6\n", "line 2: there are 2 rows for 3"),
        ("0,2,3\n4,0,6\n7,8,0\n1,1,1\n1,1,1\n", "line 4: this is row 4 for 3"),
        ("0,2,3\n4,0\n7,8,0\n", "line 2: this row has 2 cells"),
        ("0,2,#N/A\n4,0,6\n7,8,0\n", "line 1: .*'#N/A'"),
        ("0,2,3\n4,0,-6\n7,8,0\n", "line 2: .*negative"),
        (",1,2,3\n1,0,2,3\n2,4,0,6\n", "line 3: there is no row for '3'"),
        (",1,2,3\n1,0,2,3\n2,4,0,6\n2,4,0,6\n3,1,1,0\n", "line 4: there are two rows"),
        (",1,2,3\n1,0,2,3\n2,4,0,NaN\n3,1,1,0\n", "line 3: .*finite"),
    ],
)
def test_a_bad_matrix_names_its_own_file(load, times, cause):
    with pytest.raises(InputError, match=rf"times\.csv, {cause}"):
        load(BARE, times, budget=9)


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (PLACES, "kiosk", "Café Süd", 4, "on line 3 too"),
        (PLACES, "9,coffee,10", "9,coffee,7", 4, "--profit per-row"),
        (PLACES, "9,coffee", "9,Coffee", 4, "write both cells alike"),
        (PLACES, ",,4.5,", ",,-4.5,", 5, "negative"),
        (PLACES, ",,4.5,", ",,,", 5, "has no profit"),
        (PLACES, ",,4.5,", ',,"4,500",', 5, "thousands or decimals"),
        (PLACES, "1.25", "NaN", 4, "finite number"),
        (PLACES, "1.25", "1,25", 4, "10 cells"),
        (PLACES, "1.5,,30", "-1.5,,30", 5, "service .* not negative"),
        (PLACES, "5,20", "25,20", 3, "closes before it opens"),
        (PLACES, "5,20", "9:30,20", 3, "write all windows alike"),
        (PLACES, "1.5,,30,\n", "1.", 5, "6 cells"),
        (PLACES, "kiosk", '"kiosk', 4, "not closed"),
        (PLACES, "9,coffee", "9,coffee.", 4, "write both cells alike"),
        (PLACES, "mill", "Total", 5, "looks like a total"),
        (PLACES, "yes", "", 1, "no place is marked"),
        (PLACES, "yes", "start", 2, "no end"),
        (PLACES, "0,40", "0,", 2, "--budget"),
        (PLACES, "service", "servce", 1, "call it service"),
        (PLACES, "closes", "tw_end", 1, "seems to matter"),
        (PLACES, "service", "score", 1, "mean the same"),
        (CLOCK, "9:00-5:00 pm", "-17:00", 2, "needs the opening time"),
        (CLOCK, "48.204", "148.204", 4, "not on Earth"),
        (CLOCK, "(min)", "(ticks)", 1, "--unit service="),
        (CLOCK, "", "", 1, "--speed"),
    ],
)
def test_bad_tables_name_line_and_cause(load, text, old, new, line, cause):
    with pytest.raises(InputError, match=rf"places\.csv, line {line}: .*({cause})"):
        load(text.replace(old, new), speed=None if "--speed" in cause or text is PLACES else 5)


def save(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_holds_places_times_of_day_and_a_matrix(tmp_path):
    time, span = datetime.time, datetime.timedelta
    places = [
        ["Day trip"],
        [],
        ["id", "profit", "service", "opens", "closes", "depot"],
        [1, None, None, time(9), time(17), True],
        [2.0, 1.234, span(minutes=15), time(9, 30), time(10), False],
        [3, 7],
    ]
    file = save(tmp_path / "trip.dat", places=places, times=TIMES)
    problem = read(file, matrix=file)
    assert (problem.name, problem.nodes, problem.budget) == ("trip", (1, 2, 3), 480)
    assert (problem.clusters[0].profit, problem.service[1]) == (1.234, 15)
    assert (problem.windows[1].tolist(), problem.travel.tolist()) == ([30, 60], TIMES)


def test_bad_workbooks(tmp_path, monkeypatch):
    rows = [["id", "x", "y", "profit", "service"], ["depot", 0, 0], ["a", 1, 1, 5, "=1+1"]]
    with pytest.raises(InputError, match=r"line 3: .*'=1\+1'"):
        read(file := save(tmp_path / "a.xlsx", one=rows), budget=9)
    with pytest.raises(InputError, match="2 sheets could hold the places"):
        read(save(tmp_path / "b.xlsx", one=rows, two=rows), budget=9)
    (tmp_path / "c.xlsx").write_bytes(file.read_bytes()[:900])
    with zipfile.ZipFile(tmp_path / "d.xlsx", "w") as other:
        other.writestr("notes.txt", "no workbook")
    for name in "c.xlsx", "d.xlsx":
        with pytest.raises(InputError, match="no xlsx workbook"):
            read(tmp_path / name)
    monkeypatch.setattr(workbook, "MAX_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(file)


def rewrite_sheet(file, change):
    """Change the XML of the sheet that `save` made."""
    with zipfile.ZipFile(file) as old:
        members = {name: old.read(name) for name in old.namelist()}
    name = "xl/worksheets/sheet2.xml"
    members[name] = change(members[name].decode()).encode()
    with zipfile.ZipFile(file, "w") as new:
        for name, data in members.items():
            new.writestr(name, data)


@pytest.mark.parametrize("prefix", ["", "x:"])
@pytest.mark.parametrize(
    "empty",
    [
        '<row r="{0}" s="0" customFormat="1"/>',
        '<row r="{0}"><c r="A{0}" s="0"/><c r="Z{0}" s="0"/></row>',
        '<row spans="1:2" r="{0}">\n <c s="0"></c>\n <c s="0" />\n</row>',
    ],
)
def test_empty_formatted_cells_are_not_read_and_move_nothing(tmp_path, monkeypatch, empty, prefix):
    def pad(xml):
        rows = "".join(map(empty.format, range(3, 2000)))
        rows += '<row r="2000"><c><v>7</v></c><c s="0"/><c><v>3</v></c><c><v>4</v></c>'
        rows += "<c><v>5</v></c>" + '<c s="0"/>' * 900 + "</row>"
        xml = xml.replace("</sheetData>", rows + "</sheetData>")
        xml = xml.replace("xmlns=", "xmlns:x=") if prefix else xml
        return re.sub(r"<(/?)(?=\w)", rf"<\1{prefix}", xml)

    file = save(tmp_path / "a.xlsx", one=[["id", "note", "x", "y", "profit"], ["depot", "", 0, 0]])
    rewrite_sheet(file, pad)
    monkeypatch.setattr(workbook, "MAX_CELLS", 2400)  # each row also counts as one
    monkeypatch.setattr(empty_cells, "CHUNK_BYTES", 2**15)
    problem = read(file, budget=9)
    assert (problem.clusters, problem.travel[0, 1]) == (((7, 5, ("7",)),), 5)
    rewrite_sheet(file, lambda xml: xml.replace(">5<", ">-5<"))
    with pytest.raises(InputError, match=r"line 2000: .*negative"):
        read(file, budget=9)


@pytest.mark.parametrize("rule", ["any", "all"])
def test_a_table_is_refused_at_its_first_place_too_many(load, rule):
    """The faulty row after it is never reached."""
    rows = "".join(f"{at},0,0,1\n" for at in range(30_001))
    with pytest.raises(InputError, match=r"line 30002: .*30,000 nodes"):
        load(f"id,x,y,profit\n{rows}1,2,3,4,5,6\n", budget=9, rule=rule)


def test_the_limit_counts_places_and_not_their_rows(load, monkeypatch):
    monkeypatch.setattr("orienteer.instances.tables.places.MAX_NODES", 2)
    text = "id,x,y,cluster,profit\ndepot,0,0,,\n8,2,0,a,3\n8,2,0,b,4\n"
    assert len(load(text, rule="all", budget=9).clusters) == 2


def test_a_workbook_is_refused_before_its_end_but_may_have_other_long_sheets(tmp_path, monkeypatch):
    for module in "places", "xlsx.workbook":
        monkeypatch.setattr(f"orienteer.instances.tables.{module}.MAX_NODES", 5)
    rows = [["id", "x", "y", "profit"], ["depot", 0, 0], *([at, 1, 1, 1] for at in range(300))]
    assert len(read(save(tmp_path / "a.xlsx", one=rows[:6], log=rows[2:]), budget=9).nodes) == 5
    monkeypatch.setattr(workbook, "MAX_CELLS", 1000)
    with pytest.raises(InputError, match=r"sheet 'one', line 7: .*one too many"):
        read(save(tmp_path / "b.xlsx", one=rows), budget=9)


@pytest.mark.parametrize(
    ("head", "row", "line"),
    [
        ("n 9\nm 1\ntmax 5\n", "1 1 1\n", 30_004),
        ("CUST NO. XCOORD.\n", "1 1 1 1 1 1 1\n", 30_002),
        ("4 1 9 1\n", "1 1 1 1 1 1 0 1 1\n", 30_002),
        ("NAME: a\nDIMENSION: 30001\nTMAX: 5\n", "?\n", 2),
    ],
)
def test_other_formats_stop_at_the_limit_too(load, head, row, line):
    with pytest.raises(InputError, match=rf"line {line}: .*30,000 nodes"):
        load(head + row * 30_001 + "?\n")


MANY = "id,lat,lon,profit\ndepot,48,16,\n" + "".join(
    f"{at},{48 + at / 1e5:.5f},16.5,1\n" for at in range(12_000)
)


@pytest.mark.parametrize("speed", [None, 4.123456789])
def test_many_places_are_written_without_measuring_every_pair(load, tmp_path, monkeypatch, speed):
    haversine, pairs = distances.RULES["haversine"], []

    def counting(a, b):
        pairs.append((times := haversine(a, b)).size)
        assert sum(pairs) < 10**6
        return times

    monkeypatch.setitem(distances.RULES, "haversine", counting)
    problem = load(MANY, budget=9, speed=speed)
    write(problem, tmp_path / "many.json")
    assert read(tmp_path / "many.json") == problem
    assert problem != load(MANY, budget=9, speed=5).replace(distance=problem.distance)
    with pytest.raises(InputError, match=r"over 2 GiB for 12,001 nodes; write JSON"):
        write(problem, tmp_path / "many.sop")


@pytest.mark.parametrize(
    ("travel", "cause"),
    [
        ('"distance": "euclidean", "speed": 0', "more than 0"),
        ('"distance": "euclidean", "speed": "fast"', "finite number"),
        ('"matrix": [[0]], "speed": 4', "takes no speed"),
    ],
)
def test_a_bad_speed_in_json_names_its_line(load, travel, cause):
    text = '{"budget": 1, "start": [1], "end": [1], "nodes": [{"id": 1, "x": 0, "y": 0}],\n'
    with pytest.raises(InputError, match=rf"line 2: .*{cause}"):
        load(f'{text}"clusters": [], {travel}}}')


def test_the_example_table_is_solved_from_the_command_line(cli):
    file = Path(__file__).parents[2] / "examples" / "sights.csv"
    result = cli("solve", file, "--speed", 4.5, "--budget", "3:00", "--end-anywhere", "--json").json
    assert (result["status"], result["budget"], result["routes"][0][0]) == ("optimal", 180, "Hotel")
    assert result["routes"][0][-1] != "Hotel"
    assert cli("info", "tiny", "--speed", 4).status == 2


def test_a_large_table_at_a_speed_is_written_without_a_matrix(tmp_path):
    rows = "".join(f"{at},{at % 50},{at // 50},1\n" for at in range(2100))
    (tmp_path / "many.csv").write_text(f"id,x,y,profit\ndepot,0,0,\n{rows}")
    problem = read(tmp_path / "many.csv", budget=90, speed=5)
    write(problem, tmp_path / "many.json")
    assert "matrix" not in (tmp_path / "many.json").read_text()
    assert read(tmp_path / "many.json") == problem
