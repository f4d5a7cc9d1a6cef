"""A branching decision on arcs, which the master and the pricing problem both need."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Paths


class ArcDecision(NamedTuple):
    """The arcs from some customers to some others, and perhaps back. One branch must use one."""

    tails: range
    heads: range
    two_way: bool

    def write(self, matrix: np.ndarray, value: float) -> None:
        matrix[np.ix_(self.tails, self.heads)] = value
        if self.two_way:
            matrix[np.ix_(self.heads, self.tails)] = value

    def holds(self, tails: np.ndarray, heads: np.ndarray) -> Bools:
        """For each arc, whether it is one of these."""

        def among(nodes: np.ndarray, span: range) -> Bools:
            return (nodes >= span.start) & (nodes < span.stop)

        back = self.two_way and among(heads, self.tails) & among(tails, self.heads)
        return among(tails, self.tails) & among(heads, self.heads) | back

    def uses(self, paths: Paths) -> Floats:
        """How often each path takes one of the arcs."""
        return self.holds(paths[:, :-1], paths[:, 1:]).sum(axis=1, dtype=np.float64)
