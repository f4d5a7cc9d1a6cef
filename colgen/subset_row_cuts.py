"""Subset-row cuts: of any three sites, at most one route serves two.

    sum_r floor(visits of r to the three / 2) lambda_r <= 1

They are from Jepsen, Petersen, Spoorendonk and Pisinger. With the *limited memory* of Pecin,
Pessoa, Poggi and Uchoa, a route forgets an odd visit at any site outside the cut's memory. That
weakens the cut, but lets labels dominate each other again.
"""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Bools, Floats, Ints, Masks, Paths
from ..core.solving.graph.network import Network
from ..core.solving.jit import kernel
from .parameters import TUNING
from .paths import visits_of
from .pricing.labeling.memory import count_coefficients, to_masks


class Cuts(NamedTuple):
    """A row for each cut, and a column for each site."""

    members: Bools
    memory: Bools

    def plus(self, more: "Cuts") -> "Cuts":
        return Cuts(*map(np.vstack, zip(self, more, strict=True)))

    def only(self, chosen: Bools | Ints) -> "Cuts":
        return Cuts(self.members[chosen], self.memory[chosen])

    def masks(self, net: Network) -> tuple[Masks, Masks]:
        """For each node, the memory bits that it keeps, and those that it flips."""
        return to_masks(self.memory.T)[net.site], to_masks(self.members.T)[net.site]

    def coefficients(self, net: Network, paths: Paths) -> Floats:
        keep, flip = self.masks(net)
        counts = np.zeros((len(paths), 64 * keep.shape[1]))
        count_coefficients(keep, flip, paths, counts)
        return counts[:, : len(self.members)]


def no_cuts(net: Network) -> Cuts:
    return Cuts(*np.zeros((2, 0, len(net.worth)), dtype=bool))


def separate(net: Network, paths: Paths, weights: Floats, most: int, *, limited: bool) -> Cuts:
    """Return up to `most` violated cuts that have small memories and few sites in common."""
    visits = np.minimum(visits_of(net, paths), 1)
    violations, triples = (
        np.zeros(most * TUNING.shortlist),
        np.zeros((most * TUNING.shortlist, 3), np.int64),
    )
    _most_violated(
        np.ascontiguousarray(visits.T), weights, np.empty(len(paths)), violations, triples
    )
    triples, violations = triples[violations > 0], violations[violations > 0]
    members = np.zeros((len(triples), len(net.worth)), dtype=bool)
    np.put_along_axis(members, triples, True, axis=1)
    memory = members | (not limited)
    if limited:
        _remember(net.site[paths], members, memory)
    chosen, uses = [], np.zeros(len(net.worth))
    for k in np.argsort(-violations / memory.sum(axis=1), kind="stable"):
        if len(chosen) < most and uses[triples[k]].max() < 2 + most // 10:
            chosen.append(k)
            uses[triples[k]] += 1
    return Cuts(members, memory).only(np.array(chosen, np.int64))


@kernel
def _most_violated(
    visits: Floats, weights: Floats, odd: Floats, best: Floats, triples: Ints
) -> None:
    """Keep the most violated triples in a heap, with the least violated on top."""
    for a in range(1, len(visits)):
        for b in range(a + 1, len(visits)):
            sure, at_stake = -1.0, 0.0
            for r in range(len(weights)):
                both = visits[a, r] + visits[b, r]
                odd[r] = weights[r] if both == 1 else 0.0
                sure, at_stake = sure + (weights[r] if both == 2 else 0.0), at_stake + odd[r]
            if sure == -1 or sure + at_stake <= max(TUNING.least_violation, best[0]):
                continue
            for c in range(b + 1, len(visits)):
                violation = sure
                for r in range(len(weights)):
                    violation += odd[r] * visits[c, r]
                if violation > max(TUNING.least_violation, best[0]):
                    _replace_top(best, triples, violation, (a, b, c))


@kernel
def _replace_top(keys: Floats, triples: Ints, key: float, triple: tuple[int, int, int]) -> None:
    at = 0
    while 2 * at + 1 < len(keys):
        child = 2 * at + 1
        if child + 1 < len(keys) and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at] = keys[child]
        for k in range(3):
            triples[at, k] = triples[child, k]
        at = child
    keys[at] = key
    for k in range(3):
        triples[at, k] = triple[k]


@kernel
def _remember(routes: Ints, members: Bools, memory: Bools) -> None:
    """Give each cut the sites between two of its members on each route, where fewest are new."""
    for k in range(len(members)):
        for sites in routes:
            last, new, fewest, start, end = -1, 0, len(sites), 0, 0
            for at in range(len(sites)):
                if members[k, sites[at]]:
                    if last >= 0 and new < fewest:
                        fewest, start, end = new, last, at
                    last, new = at, 0
                elif not memory[k, sites[at]]:
                    new += 1
            for at in range(start, end):
                memory[k, sites[at]] = True
