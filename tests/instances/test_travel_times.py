"""Travel times as route planners and spreadsheets give them."""

import json
import math

import pytest

from orienteer.core import InputError
from orienteer.instances import ReadWarning

PLACES = "id,name,profit,depot\n007,Yard,,x\n08,Mill,5,\n9,Farm,7,\n"
TIMED = "id,profit,service (min),depot\nh,,,x\na,5,10,\nb,7,10,\n"
EVEN = [[0, 2, 3], [2, 0, 6], [3, 6, 0]]


@pytest.mark.parametrize(
    "times",
    [
        ",7,8,9\n7,0,2,3\n8,2,0,6\n9,3,6,0\n",
        ";Farm;mill;Yard\nYard;3;2;0\nMill;6;0;2\nFarm;0;6;3\n",
        ",7,8,9\n7,0,2,3\n8,,0,6\n9,,,0\n",
        ",7,8,9\n7,0\n8,2,0\n9,3,6,0\n",
        "0\n2 0\n3 6 0\n",
        "2,3\n6\n",
        "0,0,0\n2,0,0\n3,6,0\n",
        "0,2,3\n2,0,6\n3,6,0\n\nExported on 3 May, by the office\n",
        ",7,8,9\n7,0,2,3\n8,2,0,6\n9,3,6,0\nAverage,1.7,2.7,3\n",
        "origin;destination;time\n7;8;2\n7;9;3\n8;9;6\n",
        "To,From,km,Duration\nMill,Yard,1,2\nYard,Farm,1,3\nFarm,Mill,1,6\nMill,Farm,1,6\n"
        "Yard,Mill,1,2\nFarm,Yard,1,3\n",
        "[[0, 2, 3], [2, 0, 6], [3, 6, 0]]",
    ],
)
def test_forms_of_one_matrix(load, times):
    assert load(PLACES, times, budget=9).travel.tolist() == EVEN


@pytest.mark.parametrize("gap", ["", "NULL", "Inf", "-", "n/a", "∞"])
def test_no_road(load, gap):
    problem = load(PLACES, f"0,2,3\n2,0,{gap}\n3,6,0\n", budget=9)
    assert (problem.travel[1, 2], problem.travel[2, 1]) == (math.inf, 6)


def test_a_triangle_is_mirrored_with_a_warning(load):
    with pytest.warns(ReadWarning, match="one direction only"):
        load(PLACES, "0\n2 0\n3 6 0\n", budget=9)


@pytest.mark.parametrize(
    ("times", "given"),
    [
        ("seconds,h,a,b\nh,0,120,180\na,120,0,360\nb,180,360,0\n", {}),
        ("Driving times (s)\n0,120,180\n120,0,360\n180,360,0\n", {}),
        ("0,120,180\n120,0,360\n180,360,0\nAll values are in seconds.\n", {}),
        ("0,120,180\n120,0,360\n180,360,0\n", {"units": {"matrix": "s"}}),
        ("0,0:02,3 min\n2 min,0,6 min\n0:03,360 s,0\n", {}),
        ("from,to,duration_s\nh,a,120\nh,b,180\na,b,360\n", {}),
        ("from,to,distance (m)\nh,a,200\nh,b,300\na,b,600\n", {"speed": "6km/h"}),
        (json.dumps({"code": "Ok", "durations": [[60 * t for t in row] for row in EVEN]}), {}),
        (json.dumps({"distances": EVEN, "metadata": {"query": {"units": "km"}}}), {"speed": 60}),
    ],
)
def test_a_matrix_states_its_own_unit(load, times, given):
    assert load(TIMED, times, budget="1h", **given).travel.round(9).tolist() == EVEN


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ("km,h,a,b\nh,0,2,3\na,2,0,6\nb,3,6,0\n", "--speed"),
        ("time (ticks),h,a,b\nh,0,2,3\na,2,0,6\nb,3,6,0\n", "--unit matrix="),
        ("from,to,minutes\nh,a,2\nh,b,3\nh,a,4\n", "line 4: .*was 2 above"),
        ("from,to,minutes\nh,a,2\na,h,2\n", "no row for 'b'"),
        ("from,to,car,bike\nh,a,2,5\nh,b,3,7\n", "--column matrix.time="),
        ('{"code": "NoTable", "message": "no route"}', "answered with an error"),
        ('{"durations": [[0, 1],\n [1, 0]]}', "2 rows for 3"),
    ],
)
def test_what_is_unclear_is_refused(load, times, cause):
    with pytest.raises(InputError, match=cause):
        load(TIMED, times, budget="1h")
