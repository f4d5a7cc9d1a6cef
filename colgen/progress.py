"""What a search has measured, and from that whether a stronger relaxation is worth its price.

If a branching lowers the bound by d, a gap g takes about 2^(g / d) nodes to close. So a round of
cuts and longer memories pays if the branchings that it saves outnumber the times that it doubles
the work of pricing.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from .parameters import TUNING


class Standing(NamedTuple):
    """Where column generation ended."""

    gap: float
    work: float
    """Of an exact pricing pass."""


@dataclass
class Progress:
    tie: float
    """Gains below this count as equal. In a degenerate master, nothing lowers the bound at once."""
    fixing_gap: float = math.inf
    enumeration_gap: float = math.inf
    """The widest gaps at which reduced-cost fixing, and route enumeration, are tried."""
    _branchings: int = 0
    _roots: float = 0.0
    """The sum of the square roots of their gains. A tree's size depends most on the small ones."""

    def branched(self, gain: float) -> None:
        """Record by how much a child's bound fell below its parent's."""
        self._branchings += 1
        self._roots += math.sqrt(max(0.0, gain))

    def worth(self, before: Standing, after: Standing) -> float:
        """Return how many times a round has halved the expected work of closing the gap."""
        guess = math.sqrt(TUNING.branching_gain * before.gap)
        gain = ((self._roots + 2 * guess) / (self._branchings + 2)) ** 2
        slowdown = (after.work + TUNING.pass_overhead) / (before.work + TUNING.pass_overhead)
        saved = (before.gap - after.gap + self.tie) / (gain + self.tie or math.inf)
        return saved - math.log2(slowdown)
