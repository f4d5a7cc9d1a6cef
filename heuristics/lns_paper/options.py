"""The options of `lns-paper`."""

from dataclasses import dataclass

from ...core.options import option


@dataclass(frozen=True)
class PaperOptions:
    """Table 1 of "The Set Team Orienteering Problem"."""

    iterations: int = option(20_000, "iterations to run")
    removal: float = option(0.3, "largest share of all clusters removed at once", high=1)
    ruin: int = option(2, "largest removal, where that share comes to less", low=2, high=10**6)
    temperature: float = option(0.327, "share of the first profit that is lost with chance 1/2")
    cooling: float = option(0.99948, "factor on the temperature per iteration", high=1)
    noise: float = option(0.011, "noise on insertion costs, as a share of the longest leg")
