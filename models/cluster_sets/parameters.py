"""The tuned constants of the search over sets of clusters."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Constants that were set by experiment. They change the speed, and never a bound.

    Work and effort are counted in matrix entries. A second has about `work_per_second`.
    """

    patience: int = 3
    """The subgradient steps between two looks at the progress."""
    leaf_patience: int = 4
    """The factor on that for the total length of a set above the floor."""
    hope: float = 4.0
    """The ascent stops if so many more such stretches would not reach the limit at its pace."""
    first_pace: float = 1.3
    slowdown: float = 0.3
    """The factor on the pace after a whole stretch of steps without gain."""
    momentum: float = 0.5
    overshoot: float = 0.01
    """Steps aim this share above the limit."""
    longest_reach: float = 0.1
    """They aim at most this share of the limit above the best bound."""

    depot_weight: float = 0.3
    """In choosing the farthest customer, the distance to the depot counts with this factor."""
    tight_total: float = 0.9
    """Above this share of all budgets, each assignment has the total length bounded anew."""

    overhead: int = 60
    """The work for each customer of a forest, beside its row of the matrix."""
    step_work: int = 300
    """The work of going from one set to the next."""
    batch: int = 30_000_000
    """The work between two looks at the clock."""
    first_effort: int = 20_000_000
    """The effort on the assignments of a set above the floor."""
    parent_share: float = 0.3
    """The effort on those of another set, as a share of what its children have cost."""
    least_effort: int = 100_000
    most_parent_effort: int = 100_000_000
    cache_bits: int = 22
    most_conflicts: int = 1000

    first_step: float = 0.2
    """The first floor lies this share of the gap below the bound."""
    quick_pass: float = 0.05
    least_growth: float = 2.5
    most_growth: float = 10.0
    step_growth: float = 1.5
    """The step grows after a pass that was quick, or little slower than the last; or it shrinks."""
    pass_slice: float = 0.03
    """The seconds that threads work on a pass before they meet."""
    shared_levels: int = 2
    """Threads divide the sets this many clusters short of the fewest that pass the floor."""

    first_turns: tuple[float, float, float] = (0.015, 0.05, 0.4)
    """The seconds of an open set's first turn with the bounds, the heuristic, the exact method."""
    turn_growth: float = 3.0
    most_bounding_turns: int = 5
    shares: tuple[float, float, float, float] = (1.0, 0.6, 2.0, 3.0)
    """How those three and the passes share the time. A turn that settles a set is not counted."""
    work_per_second: float = 3e9


TUNING = Tuning()
