"""The options of `masop`."""

from dataclasses import dataclass

from ...core.options import option


@dataclass(frozen=True)
class MasopOptions:
    """Section 3.2 of "The Set Orienteering Problem"."""

    mip: bool = option(True, "make the MIP move; without it, this is HSOP")
    patience: int = option(500, "iterations without improvement before it stops")
    tenure: float = option(0.1, "longest tabu, as a share of the clusters (lambda)", high=1000)
    period: int = option(5, "iterations between tour improvements (alpha)", low=1)
    tolerance: float = option(0.08, "shake softly within this share of the best (beta)", high=1)
