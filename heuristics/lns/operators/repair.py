"""The repair step: insert each candidate site where it is worth more than the time it adds."""

import numpy as np
from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.ranking import sort
from ...kernels.tours import UNSERVED, Tours, detour, insert
from ..parameters import TUNING
from ..penalties import Price
from ..state import Workspace, push
from .insertion import Insertion, cheapest_insertion

NO_PLACE = 1.0
"""The sort key of a site that fits nowhere. It is above all others."""


@kernel
def repair_price(price: Price, strict: bool, rng: Generator) -> Price:
    """A price for one repair. As a rule it overfills the routes, and `drop_excess` then chooses."""
    if strict or rng.random() < TUNING.strict_repair:
        return Price(price.time * 1e-12, price.excess * 1e12, 0.0)
    time, excess = 2.3 * (1 - rng.random()), 0.27 + 0.36 * rng.random()
    return Price(price.time * time, price.excess * excess, 0.0)


@kernel
def repair(
    net: Network, tours: Tours, work: Workspace, price: Price, forced: int, rng: Generator
) -> None:
    """Try each listed site once. The site `forced`, unless it is 0, goes in first at any cost."""
    listed, order, noise = work.candidates, rng.random(), 1.3 * rng.random()
    at_random = order > 1 - work.parameters.at_random
    for at in range(listed.size[0]):
        k, draw = listed.sites[at], rng.random()
        listed.keys[at] = -draw if at_random else -work.value[k] * (1 + noise * draw)
        if k == forced:
            listed.keys[at] = -np.inf
        work.listed[k] = False
    for final in range(
        order >= work.parameters.order_by_ratio, 2
    ):  # a pass before the final one only ranks
        if final:
            sort(listed)
        for at in range(listed.size[0]):
            k = int(listed.sites[at])
            if tours.chosen[k] != UNSERVED or listed.keys[at] == NO_PLACE:
                continue
            most = np.inf if k == forced else work.value[k]
            place = cheapest_insertion(net, tours, work, k, price, most, rng)
            if place.node == 0:
                listed.keys[at] = NO_PLACE
            elif final:
                insert(net, tours, place.node, place.route, place.position)
                push(work.changed, place.node)
            else:
                listed.keys[at] /= _time_taken(net, tours, place)
    listed.size[0] = 0


@kernel
def _time_taken(net: Network, tours: Tours, place: Insertion) -> float:
    """Always above 0, since a site that lies on the way is not infinitely attractive."""
    added = detour(net, tours, place.node, place.route, place.position)
    return max(added, 0.0) + 1e-3 * net.limit + 1e-100
