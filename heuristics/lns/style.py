"""The settings of the search that differ between kinds of problem."""

from typing import NamedTuple

from ...core.network import Network


class Style(NamedTuple):
    grouped: bool
    """Whether any cluster needs more than one site."""
    hot: float
    cold: float
    """The first and the last temperature, in mean cluster profits."""
    steps_per_site: float
    """Of a walk in the first round. Later walks of that round take more."""
    most_removed: int
    singles: float
    """The chance of removing the nearest stops one by one, rather than strings through them."""
    at_random: float
    """The chance of refilling in random order."""
    graft: float
    """The chance that a step is a graft."""
    time_share: float
    most_time: float
    """The price of all time: a share of the penalty, up to a cap."""


PLAIN = Style(
    grouped=False,
    hot=3.0,
    cold=0.04,
    steps_per_site=4.0,
    most_removed=16,
    singles=0.5,
    at_random=0.4,
    graft=0.1,
    time_share=0.18,
    most_time=0.14,
)
WINDOWS = PLAIN._replace(
    hot=0.9,
    cold=0.06,
    most_removed=9,
    singles=0.3,
    at_random=0.2,
    graft=0.25,
    time_share=0.22,
    most_time=0.22,
)
GROUPED = WINDOWS._replace(
    grouped=True,
    hot=0.75,
    cold=0.13,
    steps_per_site=25.0,
    singles=0.5,
    graft=0.02,
    time_share=0.5,
    most_time=0.26,
)


def style_of(net: Network) -> Style:
    if len(net.table.sites) > len(net.profit):
        return GROUPED
    return WINDOWS if net.windows else PLAIN
