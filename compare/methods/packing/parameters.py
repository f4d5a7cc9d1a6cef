"""The tuned constants of `packing`."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Constants that were set by experiment. They change the speed, and never a bound."""

    columns: int = 30
    """The most routes that a round of our own pricing adds."""
    least_gain: float = 1e-10
    """A route is added only if its reduced profit is this share of all profit."""
    highest_penalty: float = 1e6
    """The limit of the artificial variables' penalty, in multiples of all profit."""
    first_mip_share: float = 0.2
    """The share of the time left that the MIP over the generated routes may take."""


TUNING = Tuning()
