"""The price of a route's length, which takes the place of the budget.

It is the exponential method of multipliers: a unit of time costs `rate` at the budget, and e times
as much for each `width` beyond it. The rate rises while routes are too long, and falls otherwise.
"""

import math
from typing import NamedTuple

from ....core.solving.jit import kernel
from .graph import Graph


class Price(NamedTuple):
    rate: float
    width: float


@kernel
def rate_at(graph: Graph, price: Price, length: float) -> float:
    """What one more unit of time costs a route of this length."""
    return price.rate * math.exp(min((length - graph.limit) / price.width, 50.0))


@kernel
def score(graph: Graph, price: Price, profit: float, length: float) -> float:
    """The profit that a route is expected to have once it is brought to the budget."""
    return profit - price.rate * price.width * math.expm1((length - graph.limit) / price.width)
