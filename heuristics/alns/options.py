"""The options of `alns`."""

from dataclasses import dataclass

from ...core.options import option


@dataclass(frozen=True)
class AlnsOptions:
    """As named in "Set Team Orienteering Problem with Time Windows", which gives no values."""

    ruin: int = option(8, "most nodes removed at once (pi)", low=1)
    temperature: float = option(0.5, "first temperature, in mean cluster profits (T0)")
    cooling: float = option(0.9, "factor on the temperature (alpha)", high=1)
    plateau: int = option(200, "iterations at each temperature (eta SA)", low=1)
    patience: int = option(30, "temperatures without a new best before it stops (theta)")
    segment: int = option(100, "iterations between changes of weights (eta ALNS)", 1, 10**9)
    reaction: float = option(0.2, "how far weights follow recent scores (gamma)", high=1)
