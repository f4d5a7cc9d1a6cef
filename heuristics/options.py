"""Options of the heuristics. Importing this module does not load numba."""

from dataclasses import dataclass

from ..core.options import option

_COOLING = "factor on the temperature"


@dataclass(frozen=True)
class LnsOptions:
    iterations: int = option(-1, "iterations to run; -1 fits them to problem and time", low=-1)


@dataclass(frozen=True)
class PaperOptions:
    """Table 1 of "The Set Team Orienteering Problem"."""

    iterations: int = option(20_000, "iterations to run")
    removal: float = option(0.3, "largest share of all clusters removed at once", high=1)
    ruin: int = option(2, "largest removal, where that share comes to less", low=2, high=10**6)
    temperature: float = option(0.327, "share of the first profit that is lost with chance 1/2")
    cooling: float = option(0.99948, f"{_COOLING} per iteration", high=1)
    noise: float = option(0.011, "noise on insertion costs, as a share of the longest leg")


@dataclass(frozen=True)
class AlnsOptions:
    """As named in "Set Team Orienteering Problem with Time Windows", which gives no values."""

    ruin: int = option(8, "most nodes removed at once (pi)", low=1)
    temperature: float = option(0.5, "first temperature, in mean cluster profits (T0)")
    cooling: float = option(0.9, f"{_COOLING} (alpha)", high=1)
    plateau: int = option(200, "iterations at each temperature (eta SA)", low=1)
    patience: int = option(30, "temperatures without a new best before it stops (theta)")
    segment: int = option(100, "iterations between changes of weights (eta ALNS)", 1, 10**9)
    reaction: float = option(0.2, "how far weights follow recent scores (gamma)", high=1)


@dataclass(frozen=True)
class SplitOptions:
    """Sections 4.2 and 5.1.3 of "The Clustered Team Orienteering Problem"."""

    starts: int = option(5, "independent starts", low=1, high=10**6)
    ruin: int = option(3, "most clusters removed after a new best (d max)", low=1, high=10**6)


@dataclass(frozen=True)
class MasopOptions:
    """Section 3.2 of "The Set Orienteering Problem"."""

    mip: bool = option(True, "make the MIP move; without it, this is HSOP")
    patience: int = option(500, "iterations without improvement before it stops")
    tenure: float = option(0.1, "longest tabu, as a share of the clusters (lambda)", high=1000)
    period: int = option(5, "iterations between tour improvements (alpha)", low=1)
    tolerance: float = option(0.08, "shake softly within this share of the best (beta)", high=1)


@dataclass(frozen=True)
class PyvrpOptions:
    prizes: float = option(4.0, "all prizes together, in fleet budgets", low=0.1, high=10**4)
    penalty: float = option(0.25, "first penalty on excess time, times prizes", 0.01, 1000)
    updates: int = option(100, "iterations between changes of the penalty", low=1)
    neighbours: int = option(50, "size of each client's neighbourhood", low=1, high=10**6)
    ruin: int = option(25, "most perturbations per iteration", low=1, high=10**6)
    patience: int = option(300, "iterations without a new best before it stops, per customer")
