"""What time costs. A walk maximises profit less this cost, and may pass through plans over budget.

Prices are multiples of the *rate*: the profit that the walk earns per unit of the fleet's time. The
penalty for time over the budget follows the walk, so that a set share of its plans fit. All time
has a lower price, which makes routes short and so makes room. It is capped, since a price near the
rate makes staying at home look as good as driving. With windows no plan is ever late, and the
penalty stays at 1.
"""

import math
from typing import Any, NamedTuple

from ...core.jit import kernel
from ...core.network import Network
from ..tours import Tours, stop_count
from .state import Work

SQUARE = 0.03
"""What the penalty grows by with each mean leg of excess."""
LEAST_PENALTY, MOST_PENALTY = 0.03, 1e6


class Price(NamedTuple):
    time: float
    excess: float
    square: float
    """On each unit of a route's length, on each unit over the budget, and on the square of that."""


@kernel
def price_of(net: Network, tours: Tours, work: Work, gauges: Any, profit: float) -> Price:
    """The price for a walk whose current plan has this `profit`."""
    budget = net.limit if net.limit > 0 else 1.0
    rate = max(profit, gauges.best, work.mean_profit) / (net.vehicles * budget)
    time = min(work.style.time_share * gauges.penalty, work.style.most_time)
    legs = 1 + stop_count(tours) / net.vehicles
    return Price(time * rate, gauges.penalty * rate, SQUARE * rate * legs / budget)


@kernel
def steer(net: Network, gauges: Any, step: float) -> None:
    """Raise the penalty by the share `step`, which may be negative."""
    if not net.windows:
        gauges.penalty = min(max(gauges.penalty * (1 + step), LEAST_PENALTY), MOST_PENALTY)


@kernel
def coolness(gauges: Any) -> float:
    """A factor on the temperature. Where time is cheap, routes get short only in greater cold."""
    gauges.level += 0.001 * (math.log(gauges.penalty) - gauges.level)
    return math.exp(min(0.0, gauges.level))


@kernel
def cost_of(net: Network, price: Price, length: float) -> float:
    """What a route of this length costs."""
    over = max(0.0, length - net.limit)
    return price.time * length + (price.excess + price.square * over) * over


@kernel
def total_cost(net: Network, tours: Tours, price: Price) -> float:
    cost = 0.0
    for length in tours.length:
        cost += cost_of(net, price, length)
    return cost


@kernel
def cost_of_adding(net: Network, tours: Tours, price: Price, r: int, added: float) -> float:
    """What route `r` costs more if it gets longer by `added`, but for the square."""
    slack = max(0.0, net.limit - tours.length[r])
    return price.time * added + price.excess * max(0.0, added - slack)


@kernel
def affordable(net: Network, tours: Tours, price: Price, r: int, cost: float) -> float:
    """The inverse of `cost_of_adding`."""
    slack = max(0.0, net.limit - tours.length[r])
    return min(cost / price.time, (cost + price.excess * slack) / (price.time + price.excess))
