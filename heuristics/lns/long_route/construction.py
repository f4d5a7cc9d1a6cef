"""A first route: a good tour through many customers, from which the poorest strings are cut."""

import numpy as np
from numpy.random import Generator

from ....core.arrays import Indices
from ....core.solving.jit import kernel
from ..parameters import LONG_ROUTE
from .graph import START, Graph
from .kicks import cut_poor_string
from .local_search import cheapest_place, improve, put_in, take_out
from .state import Workspace
from .tour import FORWARD, commit, load, step


def draw_customers(graph: Graph, stops: int, rng: Generator) -> Indices:
    """Return all customers, or somewhat more than `stops` near a few places, in random order.

    Where customers lie in remote groups, the choice of groups matters most, and this varies it.
    """
    customers = np.arange(1, graph.end, dtype=np.uint32)
    if rng.random() < LONG_ROUTE.in_regions:
        centres = rng.choice(customers, rng.integers(LONG_ROUTE.most_regions) + 1)
        apart = graph.time[centres, 1:].min(axis=0) + max(0, rng.uniform(-1, 1)) * graph.time[0, 1:]
        count = int(stops * rng.uniform(1, LONG_ROUTE.most_surplus))
        customers = customers[apart.argsort(kind="stable")[:count]]
    return rng.permutation(customers)


@kernel
def build(graph: Graph, work: Workspace, customers: Indices, rng: Generator) -> None:
    """Insert all `customers`. Then shorten the route and cut it, in turn, until it fits."""
    tour, totals = work.tour, work.tour.totals
    for u in customers:
        put_in(graph, work, u, cheapest_place(graph, tour, u, True)[1])
        commit(tour)
    load(graph, tour)
    while True:
        while work.changed.size[0] > 0:
            improve(graph, work, 0.0)
            commit(tour)
        excess = totals.length - graph.limit
        if excess <= 0 or totals.stops == 0:
            return
        if not cut_poor_string(graph, work, LONG_ROUTE.first_strings, excess, rng):
            take_out(graph, work, step(tour, START, FORWARD))
        commit(tour)
