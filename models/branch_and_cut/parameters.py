"""The tuned constants of branch-and-cut. What users may set is in `options`."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Constants that were set by experiment. They change the speed, and never a bound."""

    # Cuts
    least_violation: float = 0.01
    """A cut is added only if it is violated by this much."""
    cuts_per_round: int = 100
    """The most cuts that one round adds."""
    combs_below: int = 10
    """Combs are looked for in a round that has fewer other cuts than this."""
    blossoms_below: int = 4
    """The same for plain blossoms. In every round, they would crowd out the stronger combs."""
    idle_solves: int = 2
    """A cut is dropped once it has been slack for more solves in a row."""
    tailing_off: float = 0.03
    """A round of cuts has stalled if it closes less than this share of the gap."""
    stalled_rounds: int = 2
    """Branching begins after this many stalled rounds in a row."""
    root_patience: int = 4
    """The root is this many times as patient, on both counts."""

    # The links that the LP holds
    first_links: int = 4
    """The first LP has this many links at each node."""
    entering_links: float = 0.15
    """A round adds at most ten links, and this many for each node."""
    priced_out: float = 0.1
    """Pricing may end once the bound is within this share of the gap from the LP's value."""
    many_links: int = 5
    """The LP is cleaned up once it holds this many links for each node."""
    few_links: int = 3
    """It then keeps this many for each node."""

    # The simplex method
    pivots_per_factorisation: int = 100
    perturbation: float = 2e-7
    """The most that a link earns to break ties, as a share of the highest profit."""

    # Branching
    dive_length: int = 4
    """The search goes by depth for this many nodes, and then returns to the best bound."""
    most_open: int = 10_000
    """With so many nodes waiting, it goes by depth alone. Each takes some tens of kilobytes."""
    strong_branching_iterations: int = 40
    """The simplex iterations that strong branching gives each child."""
    candidates_per_trial: int = 3
    """Branching looks at this many times as many candidates as the option `strong` says."""
    reliability: int = 8
    """After this many trials of a variable, its pseudo-costs stand in for further ones."""
    least_fall: float = 1e-3
    """This share of the gap is added to each child's fall, so that no product is 0."""


TUNING = Tuning()
