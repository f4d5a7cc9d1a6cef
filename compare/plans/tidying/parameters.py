"""The tuned constants of tidying."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """They keep tidying to a small part of a second for routes of some dozen stops."""

    time_share: float = 0.03
    most_seconds: float = 0.5
    """The share of the time limit that a method must leave for tidying, and its upper limit."""
    neighbours: int = 8
    """A stop is tried beside so many of the nearest stops."""
    longest_string: int = 3
    """The most stops that Or-opt moves at once."""
    kicks_per_stop: int = 5
    """The most kicks for each stop."""
    kick_effort: int = 400
    """The kicks end once the local search has looked at so many stops on their account."""
    stored_rows: int = 1024
    """The number of rows of the travel matrix that are kept at hand."""


TUNING = Tuning()
