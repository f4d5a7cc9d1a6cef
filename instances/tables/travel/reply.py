"""The saved reply of OSRM's table service, or of openrouteservice's matrix service."""

from typing import Any

import numpy as np

from ....core.errors import InputError, brief
from ...formats.problem_json import travel_rows
from ...json_text import as_object, parsed
from ...source import Source
from ...units import METRES, SECONDS, distance_unit
from .times import Times, stated_unit


def parse(source: Source, size: int) -> Times:
    """Rows and columns are in the order of the places. Bare rows of numbers are read too."""
    with parsed(source) as data:
        key, unit, rows = None, None, data
        if not isinstance(data, list):
            rows = data[key := _key(as_object(data, "a reply", (), ()))]
            unit = SECONDS if key == "durations" else distance_unit(_query(data).get("units", "m"))
        try:
            times = np.array(travel_rows(rows, size), dtype=np.float64)
        except OverflowError:
            raise InputError("a travel time is too large", place=(key,) if key else ()) from None
        except InputError as error:
            error.place = (*[key] * bool(key), *error.place[1:])  # pyright: ignore
            raise
        for row in np.flatnonzero((~(times >= 0)).any(axis=1)).tolist():
            place = (key, row) if key else (row,)
            raise InputError("a travel time must be a number and not negative", place=place)
    np.fill_diagonal(times, 0)
    source.tell("its rows and columns are taken to be in the order of the table's places")
    return Times(times, stated_unit(source, 1, "") or unit or (METRES if key else None), True)


def _key(reply: dict[str, Any]) -> str:
    if reply.get("code", "Ok") != "Ok" or "error" in reply:
        said = reply.get("message") or reply.get("error") or reply["code"]
        raise InputError(f"the service answered with an error: {brief(said)}")
    for key in "durations", "distances":
        if key in reply:
            return key
    raise InputError("a reply of OSRM or openrouteservice has the key 'durations' or 'distances'")


def _query(reply: dict[str, Any]) -> dict[str, str]:
    metadata = reply.get("metadata")
    query = metadata.get("query") if isinstance(metadata, dict) else None
    return {key: str(value) for key, value in query.items()} if isinstance(query, dict) else {}
