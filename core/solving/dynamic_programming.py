"""Dynamic programming over the sets of visited sites, as by Held and Karp.

A state is a set of sites, the last stop, and the number of vehicles used. Vehicles drive one after
another, and of the partial plans in one state only the quickest is kept. Keeping all states solves
a small problem exactly. Keeping the most promising ones is a beam search, for a problem of any
size. Both are in NumPy, so they wait for no compiler.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from .graph.network import Network, Route

BEAM_EXTENSIONS = 4000
"""About how many extensions the beam search tries for each stop. This sets its width."""


class Layer(NamedTuple):
    """Partial plans with equally many stops, one to a row."""

    stops: Ints
    """Network nodes, after a 0. A negative one is the first of its route."""
    visited: Bools
    time: Floats
    """When the last stop is served."""
    vehicles: Ints
    """How many have been used."""


def optimal_plan(net: Network, most_extensions: int) -> list[Route] | None:
    """Return a best plan of a network without rules, or None if that takes more extensions."""
    layers = [_empty_plan(net)]
    while len(layers[-1].time):
        if sum(len(layer.time) for layer in layers) * len(net.site) > most_extensions:
            return None
        layers.append(_extended(net, layers[-1]))
    return _best(net, layers)


def beam_search(net: Network) -> list[Route]:
    """Return a good plan. On a dozen customers it is nearly always a best one.

    It knows nothing of rules, but returns no plan that breaks one; at worst, it returns no routes.
    """
    layer, plans = _empty_plan(net), []
    while len(layer.time):
        plans.append(_best(net, [layer]))
        layer = _extended(net, layer, width=max(1, BEAM_EXTENSIONS // len(net.site)))
    return max(
        (p for p in plans if all(map(net.fits, p)) and net.admits(p)), key=net.value, default=[]
    )


def every_route(net: Network, most: int) -> list[Route] | None:
    """Return the quickest route for each set of customers that one vehicle can serve.

    Return None if there are more than `most`, or twenty times as many partial routes.
    """
    time, earliest, latest, site = (
        a.tolist() for a in (net.time, net.earliest, net.latest, net.site)
    )
    successors = [[j for j in net.successors(i) if j] for i in range(len(site))]
    routes: dict[int, tuple[float, Route]] = {}
    layer: dict[tuple[int, int], tuple[float, Route, int]] = {(0, 0): (0.0, (), 0)}
    while layer:
        longer: dict[tuple[int, int], tuple[float, Route, int]] = {}
        for (nodes, i), (now, route, sites) in layer.items():
            for j in successors[i]:
                start = max(now + time[i][j], earliest[j])
                if start <= latest[j] and not sites >> site[j] & 1 and net.can_carry((*route, j)):
                    state, label = (nodes | 1 << j, j), (start, (*route, j), sites | 1 << site[j])
                    longer[state] = min(label, longer.get(state, label))
                    if (end := start + time[j][0]) <= net.limit:
                        whole = end, label[1]
                        routes[state[0]] = min(whole, routes.get(state[0], whole))
            if len(routes) > most or len(longer) > 20 * most:
                return None
        layer = longer
    return [route for _, route in routes.values()]


def _empty_plan(net: Network) -> Layer:
    nobody = np.zeros((1, len(net.worth)), dtype=bool)
    return Layer(np.zeros((1, 1), np.int64), nobody, np.zeros(1), np.zeros(1, np.int64))


def _return_time(net: Network, layer: Layer) -> Floats:
    return layer.time + net.time[np.abs(layer.stops[:, -1]), 0]


def _extended(net: Network, layer: Layer, width: int | None = None) -> Layer:
    """Add one stop, on the same route or on a new one. Keep the `width` most promising states."""
    onward = layer.time[:, None] + net.time[np.abs(layer.stops[:, -1])]
    arrivals = np.stack(np.broadcast_arrays(onward, net.time[0]))
    starts = np.maximum(arrivals, net.earliest)
    has_spare = (layer.vehicles < net.vehicles) & (_return_time(net, layer) <= net.limit)
    allowed = np.stack([layer.vehicles > 0, has_spare])[:, :, None]
    unvisited = ~layer.visited[:, net.site] & (net.site > 0)
    is_first, plan, node = np.nonzero(allowed & unvisited & (starts <= net.latest))
    time, vehicles = starts[is_first, plan, node], layer.vehicles[plan] + is_first

    codes = _site_codes(net)
    sites = (layer.visited * codes).sum(axis=1)[plan] + codes[net.site[node]]
    state = (sites * len(net.site) + node) * (net.vehicles + 1) + vehicles
    order = np.lexsort((time, state))
    kept = order[np.unique(state[order], return_index=True)[1]]
    if width is not None and len(kept) > width:
        worth = (layer.visited * net.worth).sum(axis=1)[plan] + net.worth[net.site[node]]
        spent = (vehicles - 1 + time / (net.limit or 1)) / net.vehicles
        promise = worth / (net.worth.sum() or 1) - spent
        kept = kept[np.argsort(-promise[kept], kind="stable")[:width]]

    visited = layer.visited[plan[kept]]
    visited[np.arange(len(kept)), net.site[node[kept]]] = True
    stops = np.column_stack([layer.stops[plan[kept]], np.where(is_first, -node, node)[kept]])
    return Layer(stops, visited, time[kept], vehicles[kept])


def _site_codes(net: Network) -> Ints:
    """Numbers whose sums tell sets of sites apart: surely on a small network, and else nearly."""
    if len(net.worth) <= 48:
        return 1 << np.arange(len(net.worth))
    return np.random.default_rng(0).integers(2**62, size=len(net.worth))


def _best(net: Network, layers: list[Layer]) -> list[Route]:
    """Of the plans that can end, return the richest: with the fewest stops, vehicles and time."""
    best, best_profit = layers[0].stops[0, :1], 0.0
    for layer in layers:
        won = np.logical_and.reduceat(layer.visited[:, net.table.sites], net.table.first[:-1], 1)
        ends = _return_time(net, layer)
        profits = (won * net.profit).sum(axis=1) * (ends <= net.limit)
        # These sums are rounded, so all that come near the highest are added up again exactly.
        near = np.flatnonzero(profits > (1 - 1e-12) * profits.max(initial=best_profit))
        for row in near[np.lexsort((ends[near], layer.vehicles[near]))]:
            if (profit := math.fsum(net.profit[won[row]])) > best_profit:
                best, best_profit = layer.stops[row], profit
    routes = np.split(np.abs(best), np.flatnonzero(best < 0))[1:]
    return [tuple(route.tolist()) for route in routes]
