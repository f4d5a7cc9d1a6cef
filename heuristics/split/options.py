"""The options of `split`."""

from dataclasses import dataclass

from ...core.options import option


@dataclass(frozen=True)
class SplitOptions:
    """Sections 4.2 and 5.1.3 of "The Clustered Team Orienteering Problem"."""

    starts: int = option(5, "independent starts", low=1, high=10**6)
    ruin: int = option(3, "most clusters removed after a new best (d max)", low=1, high=10**6)
