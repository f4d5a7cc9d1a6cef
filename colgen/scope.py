"""A node of the tree: the plans that it stands for, and all that it inherits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.arrays import Bools, Floats, Paths
from ..core.network import Network
from .memory import ng_sets
from .options import BpOptions
from .paths import keeps_to
from .subset_rows import Cuts, no_cuts


class Passage(NamedTuple):
    """The arcs from some customers to some others, and perhaps back."""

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


@dataclass(frozen=True)
class Scope:
    allowed: Bools
    """For each arc, whether a route may use it."""
    required: Bools
    """For each site, whether some route must visit it."""
    pays: Bools
    """For each cluster, whether its profit counts."""
    passages: tuple[Passage, ...]
    """Some route must take each."""
    covering: bool
    ng: Bools
    cuts: Cuts
    paths: Paths
    """The master's first columns."""
    pool: Paths | None = None
    """After enumeration, all the routes that a better plan needs."""
    centre: Floats | None = None
    """Duals that were good a moment ago."""


def root_scope(net: Network, options: BpOptions, allowed: Bools, paths: Paths) -> Scope:
    return Scope(
        allowed=allowed,
        required=np.zeros(len(net.worth), dtype=bool),
        pays=np.ones(len(net.profit), dtype=bool),
        passages=(),
        covering=options.covering,
        ng=ng_sets(net, options.ng, by_node=options.ng_growth > 0),
        cuts=no_cuts(net),
        paths=paths[keeps_to(paths, allowed)],
    )
