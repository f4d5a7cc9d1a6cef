"""The tuned constants of branch-and-cut. What users may set is in `options`."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Constants that were set by experiment. They change the speed, and never a bound."""

    # Cuts
    least_violation: float = 0.01
    """A cut is added only if it is violated by this much."""
    cuts_per_round: int = 100
    """The most cuts that one round adds."""
    tailing_off: float = 0.03
    """A round of cuts has stalled if it closes less than this share of the gap."""
    stalled_rounds: int = 2
    """Branching begins after this many stalled rounds in a row."""
    root_patience: int = 4
    """The root is this many times as patient, on both counts."""

    # The links that the LP holds
    first_links: int = 4
    """The first LP has this many links at each node."""
    many_links: int = 5
    """The LP is cleaned up once it holds this many links for each node."""
    few_links: int = 3
    """It then keeps this many for each node."""

    # Branching
    dive_length: int = 4
    """The search goes by depth for this many nodes, and then returns to the best bound."""
    strong_branching_iterations: int = 40
    """The simplex iterations that strong branching gives each child."""
    reliability: int = 8
    """After this many trials of a variable, its pseudo-costs stand in for further ones."""
    most_open: int = 10_000
    pivots_per_factorisation: int = 60
    perturbation: float = 2e-7
    idle_solves: int = 2
    few_cuts: int = 10
    comb_modes: int = 2
    entering: float = 0.15
    count_all: int = 1
    cand: int = 3
    tiers: int = 0
    learn: int = 1
    power: float = 1.0
    floor: float = 1e-3
    optimism: float = 1.0
    lookahead: int = 8


TUNING = Tuning()
