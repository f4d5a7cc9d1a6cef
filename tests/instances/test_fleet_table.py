"""A fleet from a second table, or from a second sheet."""

import pytest
from test_table import save

from orienteer.core import InputError, Vehicle
from orienteer.instances import read

PLACES = """\
id,x,y,profit,demand (kg),window
airport,0,0,,,
hotel,1,0,,,
mill,2,0,5,4,10:00-12:00
farm,3,0,7,6,
"""
FLEET = """\
day,count,start,end,leaves,back by,capacity (kg),max stops,excludes
Monday,1,airport,hotel,13:00,18:00,8,,
Tuesday,2,hotel,,9:00,5 pm,,1,mill; farm
"""
VEHICLES = (
    Vehicle("Monday", "airport", "hotel", 540, leaves=240, capacity={"kg": 8}),
    Vehicle(
        "Tuesday", "hotel", "hotel", 480, count=2, capacity={"stops": 1}, excludes=["mill", "farm"]
    ),
)


def test_a_second_table_gives_the_fleet(load):
    problem = load(PLACES, fleet=FLEET, speed=5)
    assert (problem.fleet, problem.clock) == (VEHICLES, 540)
    assert (problem.windows_of("mill"), problem.demand) == (((60, 180),), {"kg": (0, 0, 4, 6)})


def test_a_second_sheet_gives_the_fleet(tmp_path):
    places, fleet = ([line.split(",") for line in text.splitlines()] for text in (PLACES, FLEET))
    file = save(tmp_path / "trip.xlsx", Vehicles=fleet, Places=places)
    assert read(file, speed=5).fleet == read(file, speed=5, fleet=file).fleet == VEHICLES


def test_a_vehicle_takes_from_the_places_what_its_row_leaves_open(load):
    places = "id,x,y,profit,demand\ndepot,0,0,,\nmill,2,0,5,4\n"
    problem = load(places, fleet="vehicle,capacity\nvan,9\n", budget=30)
    assert problem.fleet == (Vehicle("van", "depot", "depot", 30, capacity={"load": 9}),)


@pytest.mark.parametrize(
    ("old", "new", "given", "cause"),
    [
        ("Monday,1,airport", "Monday,1,airprot", {}, "line 2: .*did you mean 'airport'"),
        ("Tuesday", "Monday", {}, "line 3: .*given twice"),
        ("capacity (kg)", "capacity (l)", {}, "line 1: .*same name and unit"),
        ("capacity (kg)", "Nutzlast", {}, "line 1: .*--column fleet.capacity=Nutzlast"),
        ("", "", {"vehicles": 2}, "line 1: .*no --vehicles"),
        ("", "", {"budget": 99}, "line 1: .*no --budget"),
    ],
)
def test_a_bad_fleet_names_its_own_file(load, old, new, given, cause):
    with pytest.raises(InputError, match=rf"fleet\.csv, {cause}"):
        load(PLACES, fleet=FLEET.replace(old, new), speed=5, **given)
