"""The readers of .cops and TOPTW files."""

import math

import pytest

from orienteer.core import InputError
from orienteer.instances import read, write

COPS = """NAME: corner
TYPE: COPS
DIMENSION: 4
TMAX: 20
START_CLUSTER: 0
END_CLUSTER: 0
CLUSTERS: 3
SUBGROUPS: 3
EDGE_WEIGHT_TYPE: CEIL_2D
NODE_COORD_SECTION: id_vertex x y z
0 0 0
1 3 4
2 1 1
3 6 0
GTSP_SUBGROUP_SECTION: subgroup_id subgroup_profit id-vertex-list
0 0 0
1 7 1 2
2 5 2 3
GTSP_CLUSTER_SECTION: cluster_id id-subgroup-list
0 0
1 1
2 2
"""
CHOICES = (
    COPS.replace("SUBGROUPS: 3", "SUBGROUPS: 4")
    .replace("1 7 1 2\n2 5 2 3", "1 7 1\n2 7 2\n3 5 3")
    .replace("1 1\n2 2\n", "1 1 2\n2 3\n")
)
TOPTW = """4 9 2 1
0 200
 0 0.00 0.00 0.00 0.00 0 0 0 230
 1 1.00 1.00 10.00 12.00 1 1 1 5 20
 2 0.00 0.70 9.00 30.00 1 2 1 2 40 50
"""


@pytest.fixture
def parse(tmp_path):
    def parse(text):
        (tmp_path / "problem").write_text(text)
        return read(tmp_path / "problem")

    return parse


def test_one_subgroup_to_a_cluster_is_rule_all(parse):
    problem = parse(COPS)
    assert (problem.rule, problem.start, problem.end, problem.budget) == ("all", (0,), (0,), 20)
    assert problem.clusters == ((1, 7, (1, 2)), (2, 5, (2, 3)))
    assert problem.travel[0].tolist() == [0, 5, 2, 6]


def test_one_node_to_a_subgroup_is_rule_any(parse):
    problem = parse(CHOICES)
    assert (problem.rule, problem.clusters) == ("any", ((1, 7, (1, 2)), (2, 5, (3,))))
    assert parse(CHOICES.replace("0 0\n1 1 2\n2 3\n", "0 0 0\n1 7 1 2\n2 5 3\n")) == problem


def test_toptw_has_service_windows_and_the_depots_closing_as_budget(parse):
    problem = parse(TOPTW)
    assert (problem.budget, problem.vehicles, problem.service.tolist()) == (230, 1, [0, 10, 9])
    assert problem.windows.tolist() == [[0, math.inf], [5, 20], [40, 50]]
    assert problem.clusters == ((1, 12, (1,)), (2, 30, (2,)))
    assert parse(TOPTW.replace("4 9 2 1\n", "9\n4 2 1 ")) == problem


def test_toptw_distances_are_rounded_down_by_the_files_family(parse):
    assert parse(TOPTW).travel[0].tolist() == [0, 1.4, 0.7]
    assert parse(TOPTW.replace("4 9 2 1", "5 9 2 4")).travel[0].tolist() == [0, 1.41, 0.7]


@pytest.mark.parametrize("text", [COPS, CHOICES, TOPTW])
def test_they_survive_json(parse, tmp_path, text):
    write(parse(text), tmp_path / "copy.json")
    assert read(tmp_path / "copy.json") == parse(text)


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (CHOICES, "3 5 3", "3 5 3 1", 19, "Subgroups .COPS.*mixes the rules"),
        (CHOICES, "2 7 2", "2 6 2", 18, "subgroups of cluster 1 differ in profit"),
        (CHOICES, "1 1 2\n2 3", "1 1 2\n2 2", 23, "subgroup 2 is in cluster 1 already"),
        (CHOICES, "1 1 2\n2 3", "1 1\n2 3", 18, "subgroup 2 is in no cluster"),
        (COPS, "1 1\n2 2", "1 1\n2 9", 22, "subgroup 9, which does not exist"),
        (COPS, "2 5 2 3", "2 5 2 8", 18, "node 8, which does not exist"),
        (COPS, "0 0 0\n1 7", "0 3 0\n1 7", 16, "start or end"),
        (COPS, "\n2 2\n", "\n", 21, "calls for 3 clusters"),
        (TOPTW, "4 9 2 1", "4 9 3 1", 5, "a depot and 3 customers, but there are 3 points"),
        (TOPTW, "40 50", "40", 5, "expected 'id x y service"),
        (TOPTW, "40 50", "40 5", 5, "closes before it opens"),
        (TOPTW, "12.00", "-12", 4, "profit"),
        (TOPTW, "10.00", "ten", 4, "service time must be a finite number"),
        (TOPTW, " 2 0.00", " 1 0.00", 5, "twice"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_fault_is_named_with_its_line(parse, text, old, new, line, cause):
    assert old in text
    with pytest.raises(InputError, match=f"problem, line {line}: .*{cause}"):
        parse(text.replace(old, new))
