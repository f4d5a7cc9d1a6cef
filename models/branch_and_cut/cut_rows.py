"""Cuts in a form that gives the coefficient of any link, in the relaxation or not."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Ints, Links
from ...core.solving.jit import kernel
from .links import LinkSet

INSIDE, ACROSS, ALONG = range(3)
"""A cut adds the links within a set, subtracts those that leave it, or adds those of a walk."""


class CutRows(NamedTuple):
    """Each says: its links + its weights times y <= 0. The depot's y is 1, and gives constants."""

    kind: Ints
    label: Links
    """For each node, 1 if it is in the set; or, on a walk, 1 more than the next node. Else 0."""
    weight: Links

    def only(self, chosen: Bools | Ints) -> "CutRows":
        return self._make(array[chosen] for array in self)

    def plus(self, *more: "CutRows") -> "CutRows":
        return CutRows(*map(np.concatenate, zip(self, *more, strict=True)))

    def on(self, links: LinkSet) -> Links:
        """Return the coefficients, with a column for each link."""
        table = np.empty((len(self.kind), len(links.tail)), np.int32)
        _tabulate(self, links, table)
        return table


def no_cuts(nodes: int) -> CutRows:
    return CutRows(np.zeros(0, np.int64), *np.zeros((2, 0, nodes), np.int32))


@kernel
def charge(rows: CutRows, duals: Floats, links: LinkSet, gains: Floats) -> None:
    """Subtract from each link's gain what the cuts charge for it."""
    for r in range(len(duals)):
        for e in range(len(gains) if duals[r] else 0):
            gains[e] -= duals[r] * _coefficient(rows, r, links, e)


@kernel
def _tabulate(rows: CutRows, links: LinkSet, table: Links) -> None:
    for r in range(table.shape[0]):
        for e in range(table.shape[1]):
            table[r, e] = _coefficient(rows, r, links, e)


@kernel
def _coefficient(rows: CutRows, r: int, links: LinkSet, e: int) -> int:
    tail, head = links.tail[e], links.head[e]
    one, other = rows.label[r, np.uint64(tail)], rows.label[r, np.uint64(head)]
    if rows.kind[r] == INSIDE:
        return one & other
    if rows.kind[r] == ACROSS:
        return -(one ^ other)
    return 1 if one == head + 1 or (links.two_way[e] and other == tail + 1) else 0
