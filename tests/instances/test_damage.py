"""Seeded damage to a sample of each format. A reader may refuse, with a line and a cause."""

import numpy as np
import pytest
from test_classic import OPLIB, SOLOMON
from test_fleet_table import FLEET
from test_fleet_table import PLACES as WITH_DEMANDS
from test_op_vrplib import CLASSIC, VRPLIB
from test_recipes import GTSP
from test_table import BARE, CLOCK, PLACES

from orienteer.core import InputError
from orienteer.instances import read, write

MATRIX = ",1,2,3\n1,0,2,3.5\n2,4,0,6\n3,7,8,0\n"
PAIRS = "from,to,minutes\n1,2,2\n1,3,3.5\n2,3,6\n"
REPLY = '{"code": "Ok", "durations": [[0, 2, null],\n[4, 0, 6],\n[7, 8, 0]]}'
SCRAPS = ["", "", "\n", ",", ";", '"', "-", ":", " ", "1e999", "9" * 400, "nan", "é", "0", "-1"]


def damaged(text, rng):
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(text))
        text = text[:at] + rng.choice(SCRAPS) + text[at + rng.choice([0, 1, 1, 5, 999]) :] or "x"
    return text


@pytest.mark.parametrize(
    "text",
    [OPLIB, SOLOMON, GTSP, CLASSIC, VRPLIB, PLACES, CLOCK, MATRIX, PAIRS, REPLY, FLEET],
    ids=lambda text: text[:9],
)
def test_what_is_read_survives_a_round_trip_and_the_rest_names_a_line(tmp_path, text):
    rng, file, places = np.random.default_rng(0), tmp_path / "damaged", tmp_path / "places"
    places.write_text(WITH_DEMANDS if text is FLEET else BARE)
    lines = []
    for _ in range(300):
        file.write_text(damaged(text, rng), encoding="utf-8")
        try:
            if text in (MATRIX, PAIRS, REPLY):
                problem = read(places, matrix=file, budget=9)
            elif text is FLEET:
                problem = read(places, fleet=file, speed=5)
            else:
                problem = read(file, speed=5 if text is CLOCK else None)
        except InputError as error:
            lines.append(error.line or "for a table of places only" in error.cause)
            continue
        write(problem, tmp_path / "copy.json")
        assert read(tmp_path / "copy.json").replace(distance=problem.distance) == problem
    assert len(lines) > 100
    assert all(lines)
