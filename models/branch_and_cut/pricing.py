"""The Lagrangian bound over all links, and what their reduced costs say.

No bound is the value of a linear programme. Since all variables are boxed, any duals of the right
signs give a bound, whatever the tolerances and rounding errors of the simplex method.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...core.solving.jit import kernel
from .cuts.terms import TermIndex, lowest, words_of
from .model import Model, VariableBounds
from .simplex.factors import dot
from .simplex.pivoting import Programme


class Prices(NamedTuple):
    gains: Floats
    """The reduced cost of each variable that is not ruled out."""
    entering: Ints
    """The links that gain, but are not held."""
    is_held: Bools
    at_node: Floats
    at_term: Floats
    """What a link pays for each of its ends, and for each term that has both."""


def make_prices(model: Model, terms: int) -> Prices:
    count, nodes = model.variables, len(model.oriented)
    per_variable = np.zeros(count), np.zeros(count, np.int64), np.zeros(count, bool)
    return Prices(*per_variable, np.zeros(nodes), np.zeros(terms))


class Request(NamedTuple):
    duals: Floats
    is_ray: bool
    """A ray is priced without profits. A bound below 0 then shows that there is no solution."""
    target: float
    """Variables are fixed where their other value would take the bound under this."""
    least_gain: float
    """What a link must gain to enter."""


@kernel
def price(
    model: Model,
    bounds: VariableBounds,
    held: Ints,
    written: tuple[TermIndex, Programme],
    request: Request,
    prices: Prices,
) -> tuple[float, int]:
    """Return the bound, and how many links could enter. Tighten `bounds`."""
    (index, lp), duals, gains = written, request.duals, prices.gains
    bound, size = 0.0, 0.0
    for i in range(len(duals)):
        if duals[i] < 0 and not (i < len(model.equal) and model.equal[i]):
            duals[i] = 0
        bound += duals[i] * lp.limit[i]
        size += abs(duals[i]) * (1 + abs(lp.limit[i]) / len(model.oriented))
    for j in range(len(model.profit)):
        gains[j] = (0 if request.is_ray else model.profit[j]) - dot(lp.columns, j, duals)
        size += (0 if request.is_ray else model.profit[j]) / len(model.oriented)
    size += _price_links(model, bounds, index, duals, prices)
    for j in range(len(gains)):
        if bounds.upper[j] and (gains[j] > 0 or bounds.lower[j]):
            bound += gains[j]
    bound += 1e-13 * len(model.oriented) * size  # for the rounding errors of these sums
    room = max(bound - request.target + 1e-11 * abs(bound), 0.0)
    return bound, _fix_and_list(bounds, held, prices, room, request.least_gain)


@kernel
def _price_links(
    model: Model, bounds: VariableBounds, index: TermIndex, duals: Floats, prices: Prices
) -> float:
    """Rule out the links of lost nodes, and price the others. Return the sum of the terms' duals.

    A link crosses the border of a set by the number of its ends within it, less 2 if both are.
    """
    nodes, links, total = len(model.oriented), model.links, 0.0
    for term in range(index.counts[0]):
        prices.at_term[term] = duals[index.row[term]]
        total += prices.at_term[term]
    for v in range(nodes):
        prices.at_node[v] = duals[v]
        for word in range(words_of(index)):
            prices.at_node[v] -= _sum(prices, word, index.as_tail[v, word] & index.across[word]) / 2
    per_time = duals[model.budget_row] * model.time_scale
    for e in range(len(links.tail)):
        j = len(model.profit) + e
        if not bounds.upper[j]:
            continue
        tail, head = np.uint64(links.tail[e]), np.uint64(links.head[e])
        bounds.upper[j] = bounds.lower[j] or (bounds.upper[tail] and bounds.upper[head])
        cost = prices.at_node[tail] + prices.at_node[head] + per_time * links.time[e]
        if model.oriented[tail]:
            cost += duals[nodes + links.tail[e]]
        for word in range(words_of(index)):
            cost += _sum(prices, word, index.as_tail[tail, word] & index.as_head[head, word])
        prices.gains[j] = -cost
    return total


@kernel
def _sum(prices: Prices, word: int, terms: np.uint64) -> float:
    total = 0.0
    while terms:
        total += prices.at_term[np.uint64(64 * word + lowest(terms))]
        terms &= terms - np.uint64(1)
    return total


@kernel
def _fix_and_list(
    bounds: VariableBounds, held: Ints, prices: Prices, room: float, least_gain: float
) -> int:
    """Fix the variables whose gain or loss is above `room`, and list the links that could enter."""
    count, gains = 0, prices.gains
    for j in held:
        prices.is_held[j] = True
    for j in range(len(gains)):
        if bounds.upper[j] and not bounds.lower[j]:
            bounds.upper[j] = not gains[j] < -room
            bounds.lower[j] = gains[j] > room and prices.is_held[j]
            if gains[j] > least_gain and not prices.is_held[j]:
                prices.entering[count], count = j, count + 1
    for j in held:
        prices.is_held[j] = False
    return count
