"""The arrays in which one thread improves a route."""

from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Indices, Ints
from ..parameters import LONG_ROUTE
from ..state import NodeStack, make_stack
from .graph import Graph
from .tour import Tour, make_tour

BEST = np.dtype([("profit", float), ("stops", int)], align=True)


class Workspace(NamedTuple):
    tour: Tour
    changed: NodeStack
    """The stops that the local search has yet to look at."""
    region: NodeStack
    """The nodes that a kick is about."""
    joined: Ints
    """The edges that the current Lin-Kernighan chain has added."""
    best_route: Indices
    best: Any
    """The best route so far that fits, and one record of `BEST` on it."""


def make_workspace(graph: Graph) -> Workspace:
    nodes = graph.end + 1
    return Workspace(
        tour=make_tour(graph),
        changed=make_stack(nodes),
        region=make_stack(nodes),
        joined=np.zeros((2 * LONG_ROUTE.depth, 2), dtype=np.int64),
        best_route=np.zeros(nodes, dtype=np.uint32),
        best=np.zeros(1, BEST).view(np.recarray)[0],
    )
