"""The subproblem at a node of the tree: its branching decisions, and what it inherits."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Paths
from ...core.solving.graph.network import Network
from ..options import BpOptions
from ..paths import keeps_to
from ..pricing.arc_decision import ArcDecision
from ..pricing.ng_routes import ng_sets
from ..subset_row_cuts import Cuts, no_cuts


@dataclass(frozen=True)
class Subproblem:
    allowed: Bools
    """For each arc, whether a route may use it."""
    required: Bools
    """For each site, whether some route must visit it."""
    pays: Bools
    """For each cluster, whether its profit counts."""
    arc_decisions: tuple[ArcDecision, ...]
    """For each, some route must take one of its arcs."""
    covering: bool
    ng: Bools
    cuts: Cuts
    paths: Paths
    """The master's first columns."""
    pool: Paths | None = None
    """After enumeration, all the routes that a better plan needs."""
    centre: Floats | None = None
    """The stability centre for dual smoothing."""
    fixing_gap: float = math.inf
    """Reduced-cost fixing waits for the gap to shrink to this."""


def profit_within_reach(net: Network, subproblem: Subproblem) -> float:
    """The bound that needs no pricing: all the clusters that pay, and whose sites have arcs."""
    open_nodes = np.flatnonzero(subproblem.allowed.any(axis=0)).tolist()
    return math.fsum(net.profit[net.won([tuple(open_nodes)]) & subproblem.pays])


def root_subproblem(net: Network, options: BpOptions, allowed: Bools, paths: Paths) -> Subproblem:
    return Subproblem(
        allowed=allowed,
        required=np.zeros(len(net.worth), dtype=bool),
        pays=np.ones(len(net.profit), dtype=bool),
        arc_decisions=(),
        covering=options.covering and not net.rules,  # dropping a visit could break a constraint
        ng=ng_sets(net, options.ng, by_node=options.ng_growth > 0),
        cuts=no_cuts(net),
        paths=paths[keeps_to(paths, allowed)],
    )
