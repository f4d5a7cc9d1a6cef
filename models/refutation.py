"""A good plan that owes nothing to a MILP solver, to hold against the solver's bounds.

It comes from a beam search over partial plans, in NumPy, so it waits for no compiler. On a dozen
customers the beam holds most partial plans, and the plan is nearly always a best one.
"""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.network import Network, Route

EXTENSIONS = 4000
"""About how many ways to go on are tried for each stop. This sets the width of the beam."""


class Beam(NamedTuple):
    """Partial plans with equally many stops, one to a row. Vehicles drive one after another."""

    stops: Ints
    """Network nodes. A negative one is the first of its route."""
    visited: Bools
    time: Floats
    """When the last stop is served."""
    vehicles: Ints
    """How many have been used."""


def witness_plan(net: Network) -> list[Route]:
    """Return the best plan that the beam search finds."""
    width = max(1, EXTENSIONS // len(net.site))
    nobody = np.zeros((1, len(net.worth)), dtype=bool)
    beam = Beam(np.zeros((1, 1), np.int64), nobody, np.zeros(1), np.zeros(1, np.int64))
    best, best_profit = beam.stops[0], 0.0
    while len((beam := _extended(net, beam, width)).time):
        won = np.logical_and.reduceat(beam.visited[:, net.table.sites], net.table.first[:-1], 1)
        profits = (won * net.profit).sum(axis=1) * _can_return(net, beam)
        if profits.max() > best_profit:
            best, best_profit = beam.stops[profits.argmax()], profits.max()
    routes = np.split(np.abs(best), np.flatnonzero(best < 0))[1:]
    return [tuple(route.tolist()) for route in routes]


def _can_return(net: Network, beam: Beam) -> Bools:
    return beam.time + net.time[np.abs(beam.stops[:, -1]), 0] <= net.limit


def _extended(net: Network, beam: Beam, width: int) -> Beam:
    """Add one stop, on the same route or else on a new one, and keep the most promising plans."""
    onward = np.maximum(beam.time[:, None] + net.time[np.abs(beam.stops[:, -1])], net.earliest)
    afresh = np.maximum(net.time[0], net.earliest)
    goes_on = (onward <= net.latest) & (beam.vehicles > 0)[:, None]
    has_spare = (beam.vehicles < net.vehicles) & _can_return(net, beam)
    possible = goes_on | (has_spare[:, None] & (afresh <= net.latest))
    plan, node = np.nonzero(possible & ~beam.visited[:, net.site] & (net.site > 0))
    same_route = goes_on[plan, node]
    time = np.where(same_route, onward[plan, node], afresh[node])
    vehicles = beam.vehicles[plan] + ~same_route

    worth = (beam.visited * net.worth).sum(axis=1)[plan] + net.worth[net.site[node]]
    spent = (vehicles - 1 + time / (net.limit or 1)) / net.vehicles
    order = np.argsort(spent - worth / net.worth.sum(), kind="stable")
    # Of the plans with the same sites and the same last stop, only the quickest is kept.
    codes = np.random.default_rng(0).integers(2**63, size=(2, len(net.site)), dtype=np.uint64)
    key = (beam.visited * codes[0, : len(net.worth)]).sum(axis=1)[plan]
    key += codes[0, net.site[node]] + codes[1, node]
    kept = order[np.sort(np.unique(key[order], return_index=True)[1])[:width]]

    visited = beam.visited[plan[kept]]
    visited[np.arange(len(kept)), net.site[node[kept]]] = True
    stops = np.column_stack([beam.stops[plan[kept]], np.where(same_route, node, -node)[kept]])
    return Beam(stops, visited, time[kept], vehicles[kept])
