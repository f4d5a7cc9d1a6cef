"""Insert the listed sites wherever they are worth their time."""

import numpy as np
from numpy.random import Generator

from ...core.jit import kernel
from ...core.network import Network
from ..ranking import sort
from ..tours import UNSERVED, Tours, detour, insert
from .places import Place, cheapest_place
from .prices import Price
from .state import Work, push

BY_RATIO = 0.4
"""The chance of taking sites by value for the time they add, rather than by value or at random."""
STRICT = 0.05
"""The chance of a refill that takes all that fits, however long, and nothing that does not."""
HOPELESS = 1.0
"""A key above all others."""


@kernel
def bargain(price: Price, strict: bool, rng: Generator) -> Price:
    """A price for one refill. As a rule it overfills the routes, and `shed` then chooses."""
    if strict or rng.random() < STRICT:
        return Price(price.time * 1e-12, price.excess * 1e12, 0.0)
    time, excess = 2.3 * (1 - rng.random()), 0.27 + 0.36 * rng.random()
    return Price(price.time * time, price.excess * excess, 0.0)


@kernel
def refill(
    net: Network, tours: Tours, work: Work, price: Price, forced: int, rng: Generator
) -> None:
    """Try each listed site once. The site `forced`, unless it is 0, goes in first at any cost."""
    listed, order, noise = work.candidates, rng.random(), 1.3 * rng.random()
    at_random = order > 1 - work.style.at_random
    for at in range(listed.size[0]):
        k, luck = listed.sites[at], rng.random()
        listed.keys[at] = -luck if at_random else -work.value[k] * (1 + noise * luck)
        if k == forced:
            listed.keys[at] = -np.inf
        work.listed[k] = False
    for final in range(order >= BY_RATIO, 2):  # a pass before the final one only ranks
        if final:
            sort(listed)
        for at in range(listed.size[0]):
            k = int(listed.sites[at])
            if tours.chosen[k] != UNSERVED or listed.keys[at] == HOPELESS:
                continue
            most = np.inf if k == forced else work.value[k]
            place = cheapest_place(net, tours, work, k, price, most, rng)
            if place.node == 0:
                listed.keys[at] = HOPELESS
            elif final:
                insert(net, tours, place.node, place.route, place.position)
                push(work.changed, place.node)
            else:
                listed.keys[at] /= _time_taken(net, tours, place)
    listed.size[0] = 0


@kernel
def _time_taken(net: Network, tours: Tours, place: Place) -> float:
    """Always above 0, since a site that lies on the way is not infinitely attractive."""
    added = detour(net, tours, place.node, place.route, place.position)
    return max(added, 0.0) + 1e-3 * net.limit + 1e-100
