"""One mechanism for fleets and windows: a customer gets a node for each type and each window.

The nodes of a customer share its site, so a plan visits at most one of them. Methods then need to
know only of the loads, the number of vehicles of each type, and the constraints: the `Rules`.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...problem import Problem
from ...rules.fleet import STOPS, most_load
from .depots import Fleet
from .network import Clusters, Rules


class Copies(NamedTuple):
    """An entry for each node of a network, from the depot on."""

    origin: Ints
    site: Ints
    kind: Ints
    window: Ints
    hours: Floats
    """When that window opens and closes."""

    @classmethod
    def of(cls, problem: Problem, members: list[list[int]]) -> "Copies":
        """`members` lists the customers of each site, as places in ``problem.nodes``."""
        types = list(enumerate(problem.vehicle_types))
        barred = [set(map(problem.index.get, vehicle.excludes)) for _, vehicle in types]
        too_heavy = [loads(problem, t).max(axis=1, initial=0) > 1 for t, _ in types]
        rows, hours = [(0, 0, -1, 0)], [(0.0, np.inf)]
        for site, places in enumerate(members, 1):
            for t, i in ((t, i) for t, _ in types for i in places):
                if i not in barred[t] and not too_heavy[t][i]:
                    windows = problem.windows_of(problem.nodes[i])
                    rows += ((i, site, t, w) for w in range(len(windows)))
                    hours += windows
        origin, sites, kind, window = np.array(rows, dtype=np.int64).T.copy()
        return cls(origin, sites, kind, window, np.array(hours))

    def only(self, chosen: Bools) -> "Copies":
        return self._make(array[chosen] for array in self)


def capacity_names(problem: Problem) -> list[str]:
    """Return the capacities that some type has, and that something counts against."""
    names = dict.fromkeys(name for vehicle in problem.vehicle_types for name in vehicle.capacity)
    return [name for name in names if name == STOPS or name in problem.demand]


def loads(problem: Problem, kind: int) -> Floats:
    """Return the share of each capacity of a type that each of the problem's nodes takes."""
    capacity, names = problem.vehicle_types[kind].capacity, capacity_names(problem)
    shares = np.zeros((len(problem.nodes), len(names)))
    for q, name in enumerate(names):
        if name in capacity:
            amounts = np.array(problem.demand.get(name, 1), dtype=np.float64)
            shares[:, q] = (
                amounts / most_load(capacity[name]) if capacity[name] else 2 * (amounts > 0)
            )
    return shares


def rules_of(fleet: Fleet, nodes: Copies, table: Clusters) -> Rules:
    problem = fleet.problem
    load = np.zeros((len(nodes.kind), len(capacity_names(problem))))
    slots, idle = [], []
    for t, (vehicle, depots) in enumerate(zip(problem.vehicle_types, fleet.types, strict=True)):
        own = nodes.kind == t
        load[own] = loads(problem, t)[nodes.origin[own]]
        slots += [t] * min(vehicle.count, len(np.unique(nodes.site[own])))
        idle.append(depots.leaves.min() + fleet.deadline - depots.closes.max(initial=0))
    sides = np.array([np.divide(c.limits, c.scale) for c in problem.constraints]).reshape(-1, 2)
    weights = _weights(problem, nodes, table)
    most = np.append(sides[:, 1], -sides[:, 0])
    for row, entries in enumerate(np.hstack(weights)):
        if parts := common_denominator(entries):  # no total lies between two multiples
            own = slice(row, None, len(sides))
            most[own] = np.floor(most[own] * parts + 1e-10) / parts
    return Rules(
        nodes.kind,
        nodes.window,
        np.array(slots or [0], dtype=np.int64),
        np.array(idle),
        load,
        *weights,
        *sides.T.copy(),
        most=most,
    )


def common_denominator(weights: Floats) -> int:
    """Return the least number up to 1,000 that makes all `weights` whole, or 0 if none does."""
    factors = np.arange(1, 1001)
    for weight in np.unique(weights):
        factors = factors[np.abs(weight * factors - np.round(weight * factors)) < 1e-15 * factors]
    return int(factors[0]) if len(factors) else 0


def _weights(problem: Problem, nodes: Copies, table: Clusters) -> tuple[Floats, Floats]:
    """Under rule any, winning a cluster is visiting one of its nodes."""
    place = {cluster.id: k for k, cluster in enumerate(problem.clusters)}
    on_node = np.zeros((len(problem.constraints), len(problem.nodes)))
    on_cluster = np.zeros((len(problem.constraints), len(problem.clusters) + 1))
    for row, constraint in enumerate(problem.constraints):
        for kind, name, weight in constraint.terms:
            if kind == "win" and problem.rule == "all":
                on_cluster[row, place[name]] += weight / constraint.scale
            else:
                members = problem.clusters[place[name]].nodes if kind == "win" else [name]
                on_node[row, [problem.index[node] for node in members]] += weight / constraint.scale
    on_node, on_cluster = on_node[:, nodes.origin], on_cluster[:, table.origin]
    on_node[:, 0] = on_cluster[:, 0] = 0
    return np.ascontiguousarray(on_node), np.ascontiguousarray(on_cluster)
