"""Reading and writing problem files."""

import json
import math

import numpy as np
import pytest
from tiny import random_problem

from orienteer.core import InputError
from orienteer.instances import example_names, read, write
from orienteer.instances.distances import travel_between

SOP = """NAME: sample
DIMENSION: 4
TMAX: 12
START_SET: 0
END_SET: 0
SETS: 3
EDGE_WEIGHT_TYPE: CEIL_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 1.5 1
4 -2 0
GTSP_SET_SECTION: set_id set_profit id-vertex-list
0 0 1
1 5 2
2 7 3 4
"""
CHAO = "n 4\nm 2\ntmax 7.5\n0 0 0\n1 1 5\n2 0.5 8\n3 0 0\n"
JSON = """{"format": "orienteer-problem/1", "vehicles": 2, "budget": 12,
 "start": ["dépôt"], "end": ["dépôt"], "distance": "euclidean",
 "nodes": [{"id": "dépôt", "x": 0, "y": 0},
           {"id": "a", "x": 3, "y": 4, "service": 1, "window": [0, 8]},
           {"id": 2, "x": 9, "y": 9}],
 "clusters": [{"id": "north", "profit": 10,
               "nodes": ["a", 2]}]}
"""
MATRIX = """{"budget": 5, "start": [0], "end": "anywhere", "nodes": [{"id": 0}, {"id": 1}],
 "clusters": [{"id": 0, "profit": 1, "nodes": [1]}],
 "matrix": [[0, 1],
            [2.5, 0]]}
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "sample.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path)

    return load


def explicit(layout, weights):
    section = f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    return SOP[: SOP.index("CEIL_2D")] + section + SOP[SOP.index("GTSP") :]


def test_sop(load):
    problem = load(SOP)
    assert (problem.name, problem.nodes, problem.budget) == ("sample", (1, 2, 3, 4), 12)
    assert (problem.start, problem.end, problem.vehicles) == ((1,), (1,), 1)
    assert problem.clusters == ((1, 5, (2,)), (2, 7, (3, 4)))
    assert problem.travel[0].tolist() == [0, 5, 2, 2]


def test_msop_budget_is_per_vehicle(load):
    problem = load("VEHICLES: 3\n" + SOP)
    assert (problem.vehicles, problem.budget) == (3, 12)


def test_start_and_end_can_be_sets_of_their_own(load):
    problem = load(SOP.replace("END_SET: 0", "END_SET: 2").replace("2 7 3 4", "2 0 3 4"))
    assert (problem.start, problem.end, len(problem.clusters)) == ((1,), (3, 4), 1)


def test_chao(load):
    problem = load(CHAO)
    assert (problem.start, problem.end, problem.vehicles, problem.budget) == ((0,), (3,), 2, 7.5)
    assert problem.clusters == ((1, 5, (1,)), (2, 8, (2,)))
    assert (problem.travel[0, 1], problem.variant) == (math.sqrt(2), "TOP")


def test_json(load):
    problem = load(JSON)
    assert (problem.nodes, problem.travel[0, 1]) == (("dépôt", "a", 2), 5)
    assert (problem.service[1], problem.windows[1].tolist()) == (1, [0, 8])
    assert load(MATRIX).travel.tolist() == [[0, 1], [2.5, 0]]


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("UPPER_ROW", "1\n2 3 4\n\n5\n6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_a_triangle_is_the_same_matrix_however_it_is_wrapped(load, layout, weights):
    full = explicit("FULL_MATRIX", "0 1 2 3 1 0 4 5 2\n4 0 6 3 5 6 0")
    assert load(explicit(layout, weights)) == load(full)


def test_full_matrix_runs_from_row_to_column(load):
    problem = load(explicit("FULL_MATRIX", " ".join(map(str, range(16)))))
    assert (problem.travel[0, 1], problem.travel[1, 0]) == (1, 4)


@pytest.mark.parametrize("text", [SOP, CHAO, JSON])
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: "\n" + text.replace(" ", " \t").replace("\n", " \n\n"),
        lambda text: text.rstrip(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
    ],
)
def test_resaved_files_read_the_same(load, text, resave):
    assert load(resave(text)) == load(text)


def test_tsplib_headers_are_read_leniently(load):
    text = SOP.replace("COORD_SECTION", "COORD_SECTION:").replace("TMAX:", "CAPACITY : 3\nTMAX :")
    variants = (
        text.replace("\n", "\r\n") + "EOF",
        SOP.lower(),
        b"COMMENT: Gr\xf6tschel\n" + SOP.encode(),
    )
    assert [load(variant) for variant in variants] == [load(SOP)] * 3


def test_euc_2d_rounds_a_half_up_and_the_output_says_so(tmp_path, cli):
    text = SOP.replace("CEIL_2D", "EUC_2D").replace("TMAX: 12", "TMAX: 5")
    (tmp_path / "p.sop").write_text(text.replace("1.5 1", "2.5 0").replace("-2 0", "-2.5 0"))
    assert read(tmp_path / "p.sop").travel[0, 2] == 3
    result = cli("solve", tmp_path / "p.sop", "--json").json
    assert (result["status"], result["profit"], result["distance"]) == ("optimal", 0, "EUC_2D")
    assert "EUC_2D" in cli("solve", tmp_path / "p.sop").out


@pytest.mark.parametrize(
    ("rule", "point", "distance"),
    [
        ("CEIL_2D", (3, 4), 5),
        ("CEIL_2D", (1, 1), 2),
        ("EUC_3D", (2, 3, 6), 7),
        ("MAN_2D", (1.2, -1.3), 3),
        ("MAX_2D", (1, -2.5), 3),
        ("ATT", (10, 0), 4),
        ("GEO", (0, 0.30), 56),
        ("haversine", (90, 0), math.pi / 2 * 6371.0088),
    ],
)
def test_distance_rules(rule, point, distance):
    matrix = travel_between(rule, np.array([np.zeros(len(point)), point]))
    assert matrix == pytest.approx(np.array([[0, distance], [distance, 0]]))


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (SOP, SOP, "", 1, "empty"),
        (SOP, SOP, "\nhello", 2, "no problem begins with"),
        (SOP, "1 0 0", "1 0 \0", 9, "not a text file"),
        (SOP, "TMAX: 12\n", "", 7, "without TMAX"),
        (SOP, "TMAX: 12", "TMAX: -1", 3, "must not be negative"),
        (SOP, "TMAX: 12", "TMAX: 12\nTMAX: 13", 4, "was 12 earlier"),
        (SOP, "DIMENSION: 4", "DIMENSION: 5", 12, "calls for 5 nodes, but there are 4"),
        (SOP, "DIMENSION: 4", "DIMENSION: 900000000", 2, "1 to 30,000 nodes"),
        (SOP, "CEIL_2D", "CIEL_2D", 7, "did you mean 'CEIL_2D'"),
        (SOP, "3 1.5 1", "3 nan 1", 11, "finite number, not 'nan'"),
        (SOP, "3 1.5 1", "3 1,5 1", 11, "with a point"),
        (SOP, "3 1.5 1", "3 1.5", 11, "expected 'id x y'"),
        (SOP, "3 1.5 1", "2 1.5 1", 11, "node 2 is given twice"),
        (SOP, "END_SET: 0", "END_SET: 7", 5, "no set has that id"),
        (SOP, "0 0 1", "0 4 1", 14, "profit must be 0"),
        (SOP, "1 5 2", "1 -5 2", 15, "must not be negative"),
        (SOP, "7 3 4", "7 3 4 9", 16, "node 9, which does not exist"),
        (SOP, "7 3 4", "7 3 4 2", 16, "must not overlap"),
        (SOP, "2 7 3 4\n", "", 15, "calls for 3 sets"),
        (SOP, "7 3 4\n", "7 3", 16, "cut off"),
        (SOP, "7 3 4\n", "7 3 4\nTIME_WINDOW_SECTION\n1 0 9", 17, "TIME_WINDOW_SECTION"),
        (explicit("UPPER_ROW", "1 2 3\n4 5 6"), "4 5 6", "4 5", 11, "6 travel times"),
        (explicit("UPPER_ROW", "1 2 3\n4 5 6"), "4 5 6", "4 -5 6", 11, "negative"),
        (CHAO, "m 2", "m 0", 2, "vehicles"),
        (CHAO, "m 2\n", "", 3, "'n', 'm' and 'tmax'"),
        (CHAO, "3 0 0\n", "", 6, "calls for 4 points"),
        (CHAO, "0.5 8", "0.5 -8", 6, "must not be negative"),
        (CHAO, "3 0 0", "3 0 9", 7, "score must be 0"),
        (JSON, "problem/1", "problem/3", 1, "'orienteer-problem/1' is needed"),
        (JSON, '"vehicles"', '"vehicle"', 1, "did you mean 'vehicles'"),
        (JSON, '"vehicles": 2', '"budget": 2', 1, "twice"),
        (JSON, '"service"', '"servce"', 4, "did you mean 'service'"),
        (JSON, '"service": 1', '"service": -1', 4, "not negative"),
        (JSON, "[0, 8]", "[9, 8]", 4, "closes before it opens"),
        (JSON, '"x": 9', '"x": NaN', 5, "finite number"),
        (JSON, '"x": 9, ', "", 5, "node 2 lacks the key 'x'"),
        (JSON, '"id": 2', '"id": "a"', 5, "stands twice"),
        (JSON, '"profit": 10', '"profit": "10"', 6, "finite number"),
        (JSON, '["a", 2]', '["a", "2"]', 7, "does not exist"),
        (JSON, '["a", 2]', '["a" 2]', 7, "invalid JSON"),
        (JSON, "2]}]}", "2", 7, "ends before"),
        (JSON, JSON, "[" * 100_000, 1, "nests too deeply"),
        (MATRIX, "[2.5, 0]", "[2.5]", 4, "1 entries for 2 nodes"),
        (MATRIX, "2.5", "-2.5", 4, "not negative"),
        (MATRIX, "2.5", "true", 4, "finite number"),
        (MATRIX, '"budget"', '"distance": "ATT", "budget"', 3, "either"),
    ],
    ids=lambda value: repr(str(value)[:16]),
)
def test_bad_files_name_file_line_and_cause(load, tmp_path, cli, text, old, new, line, cause):
    assert old in text
    with pytest.raises(InputError) as caught:
        load(text.replace(old, new))
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value
    status, out, err = cli("solve", tmp_path / "sample.txt")
    assert (status, out) == (2, "")
    assert f"sample.txt, line {line}: " in err


def test_json_in_a_code_page_is_not_guessed_at(load):
    with pytest.raises(InputError, match=r"line 2: .*save the file as UTF-8"):
        load(JSON.encode("cp1252"))


@pytest.mark.parametrize("text", [SOP, CHAO, JSON, MATRIX], ids=["sop", "chao", "json", "matrix"])
def test_damaged_files_are_read_or_refused_with_a_line(load, text):
    rng = np.random.default_rng(0)
    junk = ["", "\n", "-", "null", "[]", "{}", '""', "1e999", "9" * 400, "x", ":", "0", "[[1]]"]
    lines = []
    for _ in range(600):
        at = rng.integers(len(text))
        try:
            load(text[:at] + rng.choice(junk) + text[at + rng.choice([0, 1, 2, 3, 999]) :])
        except InputError as error:
            lines.append(error.line)
    assert len(lines) > 300
    assert None not in lines


def test_written_problems_read_back_equal(load, tmp_path):
    earth = JSON.replace('"x"', '"lon"').replace('"y"', '"lat"').replace("euclidean", "haversine")
    problems = [
        *map(load, (SOP, CHAO, JSON, MATRIX, earth)),
        load(JSON).replace(rule="all", windows=[(0, math.inf), (2, math.inf), (0, 3.5)]),
        *map(read, example_names()),
        *map(random_problem, range(40)),
    ]
    for problem in problems:
        write(problem, tmp_path / "out.json")
        assert read(tmp_path / "out.json") == problem
    assert json.loads((tmp_path / "out.json").read_text())["format"] == "orienteer-problem/1"


def test_an_edited_matrix_is_written_rather_than_its_old_rule(load, tmp_path):
    problem = load(SOP).replace(travel=load(SOP).travel * 2)
    write(problem, tmp_path / "out.json")
    assert read(tmp_path / "out.json") == problem.replace(distance="matrix")


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "folder").mkdir()
    for target in "folder", "missing/out.json":
        with pytest.raises(InputError, match="cannot be written"):
            write(read("tiny"), tmp_path / target)
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]


def test_a_file_comes_before_an_example_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tiny").write_text(CHAO)
    assert read("tiny").variant == "TOP"
