"""The classic OP files, VRPLIB files with prizes, and headers that are not read."""

import pytest
from test_classic import OPLIB

from orienteer.core import InputError, Vehicle
from orienteer.instances import ReadWarning

CLASSIC = "15\t2\n0 0 0\n1 0 0\n3 0 10\n0 4.5 5\n"
VRPLIB = """\
NAME: three
TYPE: PCVRPTW
DIMENSION: 3
VEHICLES: 2
CAPACITY: 5
SERVICE_TIME: 1
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
3 0 4
DEMAND_SECTION
1 0
2 4
3 3
TIME_WINDOW_SECTION
1 0 20
2 5 9
3 0 15
PRIZE_SECTION
1 0
2 5
3 7
MUTUALLY_EXCLUSIVE_GROUP_SECTION
1 2 3
DEPOT_SECTION
1
-1
EOF
"""


@pytest.mark.parametrize("text", [CLASSIC, CLASSIC.replace(" ", ",").replace("\t", ",")])
def test_a_classic_file_starts_at_its_first_point_and_ends_at_its_second(load, text):
    problem = load(text)
    assert (problem.budget, problem.vehicles, problem.start, problem.end) == (15, 2, (0,), (1,))
    assert (problem.clusters, problem.travel[0, 3]) == (((2, 10, (2,)), (3, 5, (3,))), 4.5)


def test_a_title_above_a_team_file_is_named(load):
    with pytest.warns(ReadWarning, match="'Set 9, by hand' on line 1"):
        assert load("Set 9, by hand\nn 2\nm 1\ntmax 5\n0 0 0\n1 1 0\n").budget == 5


def test_a_vrplib_file_with_prizes(load):
    problem = load(VRPLIB)
    assert problem.fleet == (Vehicle("vehicle", 1, 1, 20, count=2, capacity={"load": 5}),)
    assert problem.clusters == ((2, 5, (2,)), (3, 7, (3,)))
    assert (problem.service.tolist(), problem.windows_of(2)) == ([0, 1, 1], ((5, 9),))
    assert (problem.demand, problem.constraints[0].at_most) == ({"load": (0, 4, 3)}, 1)
    changed = load(VRPLIB, vehicles=1, budget=12)
    assert (changed.vehicles, changed.budget) == (1, 12)
    assert load(VRPLIB.replace("CAPACITY: 5", "CAPACITY: 7")).fleet is None


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (CLASSIC, "1 0 0", "1 0 3", "line 3: the first and second points"),
        (CLASSIC, "3 0 10", "3 0", "line 4: expected 'x y score'"),
        (VRPLIB, "2 5\n3 7", "2 5", "line 22: .*calls for 3 nodes"),
        (VRPLIB, "2 5 9", "2 9 5", "line 18: .*closes before"),
        (VRPLIB, "1\n-1", "1\n2\n-1", "line 29: .*several depots"),
        (VRPLIB, "TYPE: PCVRPTW", "VEHICLES_MAX_DISTANCE: 9", "line 2: .*second limit"),
        (VRPLIB, "VEHICLES:", "NUM_VEHICLES:", "line 4: .*call it VEHICLES"),
        (VRPLIB, "DEMAND_SECTION", "BACKHAUL_SECTION", "line 12: .*no BACKHAUL_SECTION"),
        (OPLIB, "DIMENSION", "VEHICULES: 2\nDIMENSION", "call it VEHICLES"),
        (OPLIB, "DIMENSION", "SERVICE_TIME: 2\nDIMENSION", "seems to matter"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_files_name_line_and_cause(load, text, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load(text.replace(old, new))


def test_a_harmless_header_is_named(load):
    with pytest.warns(ReadWarning, match="ignored the header 'AUTHOR'"):
        assert load(OPLIB.replace("DIMENSION", "AUTHOR: us\nDIMENSION")) == load(OPLIB)
