"""The tuned constants of the cutting-plane method."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Constants that were set by experiment. They change the speed, and never a bound."""

    cuts_per_subtour: int = 8
    """The most cuts that one integer subtour yields."""
    test_share: float = 0.1
    """The share of the time left that tests for incompatible or mandatory clusters may take."""
    held_karp_steps: int = 25
    """The subgradient steps of one Held-Karp bound."""
    cliques_tried: int = 100
    """The cliques of incompatible customers that one test looks at."""
    largest_exact_graph: int = 60
    """With more clusters in conflict than this, no best independent set is sought."""


TUNING = Tuning()
