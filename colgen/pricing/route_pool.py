"""After enumeration, a node needs only the routes of its pool. Pricing is then a scan."""

import numpy as np

from ...core.arrays import Floats, Paths
from .labeling.memory import evaluate_paths
from .pricer import Priced, Prices


def values_of(paths: Paths, prices: Prices) -> Floats:
    values = prices.first[paths[:, 0]]
    evaluate_paths(prices.rules, paths, values)
    for decision, gain in prices.arc_decisions:
        values += gain * decision.uses(paths)
    return values


def price_pool(pool: Paths, prices: Prices, floor: float, most: int) -> Priced:
    values = values_of(pool, prices)
    above = np.flatnonzero(values > floor)
    best = above[np.argsort(-values[above], kind="stable")[:most]]
    return Priced(float(values.max(initial=floor)), pool[best])
