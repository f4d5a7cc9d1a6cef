"""The price of time. A chain maximises profit less that price, and may exceed the budget.

Prices are multiples of the profit that the chain earns per unit of the fleet's time. The penalty
on time over the budget adapts, so that a set share of the chain's plans are feasible. All time
also has a lower price, which shortens routes and so makes room for more stops. That price is
capped, since otherwise the empty plan would look as good as any. With soft windows, the excess
time is the time warp. With hard ones no plan is ever late, and the penalty stays at 1.
"""

import math
from typing import Any, NamedTuple

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.tours import Tours, excess, stop_count
from .parameters import TUNING
from .state import Workspace


class Price(NamedTuple):
    time: float
    excess: float
    square: float
    """On each unit of a route's length, on each unit over the budget, and on the square of that."""


@kernel
def price_of(net: Network, tours: Tours, work: Workspace, state: Any, profit: float) -> Price:
    """The price for a chain whose current plan has this `profit`."""
    budget = net.limit if net.limit > 0 else 1.0
    earned = max(profit, state.best) - work.surplus
    rate = max(earned, work.mean_profit) / (net.vehicles * budget)
    time = min(work.parameters.time_share * state.penalty, work.parameters.most_time)
    legs = 1 + stop_count(tours) / net.vehicles
    return Price(
        time * rate, state.penalty * rate, work.parameters.quadratic_penalty * rate * legs / budget
    )


@kernel
def adapt_penalty(net: Network, tours: Tours, state: Any, step: float) -> None:
    """Raise the penalty by the share `step`, which may be negative."""
    if tours.soft or not net.windows:
        state.penalty = min(
            max(state.penalty * (1 + step), TUNING.least_penalty), TUNING.most_penalty
        )


@kernel
def temperature_factor(state: Any) -> float:
    """Lower the temperature where time is cheap, since routes would not get short otherwise."""
    state.level += 0.001 * (math.log(state.penalty) - state.level)
    return math.exp(min(0.0, state.level))


@kernel
def cost_of(price: Price, length: float, over: float) -> float:
    """What a route costs that has this length, and is so much `over` its time."""
    return price.time * length + (price.excess + price.square * over) * over


@kernel
def total_cost(net: Network, tours: Tours, price: Price) -> float:
    cost = 0.0
    for r in range(net.vehicles):
        cost += cost_of(price, tours.length[r], excess(net, tours, r))
    return cost


@kernel
def cost_of_adding(net: Network, tours: Tours, price: Price, r: int, added: float) -> float:
    """What route `r` costs more if it gets longer by `added`, leaving out the quadratic term."""
    slack = max(0.0, net.limit - tours.length[r])
    return price.time * added + price.excess * max(0.0, added - slack)


@kernel
def affordable(net: Network, tours: Tours, price: Price, r: int, cost: float) -> float:
    """The inverse of `cost_of_adding`."""
    slack = max(0.0, net.limit - tours.length[r])
    return min(cost / price.time, (cost + price.excess * slack) / (price.time + price.excess))
