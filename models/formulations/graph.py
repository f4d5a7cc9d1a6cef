"""A network in the problem's own ids, with the letters that the papers use."""

from collections.abc import Iterable

from ...core import Problem
from ...core.solving.bounds import power_of_two
from ...core.solving.graph.ids import Ids
from ...core.solving.graph.network import Network
from ...core.solving.graph.time_compression import compressed
from ...core.values import Id

IdArc = tuple[Id, Id]

WELL_SCALED = 1, 2**17
"""A budget in this range suits the absolute tolerances of MILP solvers."""


class Graph:
    """One node, `depot`, stands for all starts and ends. Time 0 is the earliest departure.

    A customer with several windows, or several types of vehicle, has a node for each.
    """

    def __init__(self, problem: Problem, net: Network) -> None:
        ids = Ids(problem, net)
        self.problem, self.net = problem, net
        self.nodes = ids.labels
        self.number = {node: i for i, node in enumerate(self.nodes)}
        self.depot, *self.customers = self.nodes
        self.arcs = [(self.nodes[i], self.nodes[j]) for i, j in net.arcs()]
        self.p = {ids.cluster(k): float(net.profit[k]) for k in net.clusters}
        """The profit of each cluster that a plan might win."""
        self.copies: dict[Id, list[Id]] = {}
        """The nodes of each customer that a route can reach."""
        for i in net.customers:
            self.copies.setdefault(ids.node(i), []).append(self.nodes[i])
        self.members = {
            ids.cluster(k): list({ids.node(i): 0 for s in net.needs(k) for i in net.members(s)})
            for k in net.clusters
        }
        types = problem.vehicle_types
        self.type_of = {self.nodes[i]: types[net.kind(i)] for i in net.customers}
        self.slots = [types[kind] for kind in net.slots]
        """The type of each vehicle."""
        self.c = _Times(net, self.number)
        """From the start of service at one node to the arrival at another."""
        self.a = dict(zip(self.nodes, net.earliest.tolist(), strict=True))
        self.b = dict(zip(self.nodes, net.latest.tolist(), strict=True))
        """The earliest and the latest time at which a route can serve each node."""
        self.T, self.vehicles = net.limit, net.vehicles
        self.rule_all, self.windows = net.rule_all, net.windows

    def named(self, numbers: Iterable[int]) -> list[Id]:
        return [self.nodes[i] for i in numbers]

    def successors(self, node: Id) -> list[Id]:
        return self.named(self.net.successors(self.number[node]))

    def predecessors(self, node: Id) -> list[Id]:
        return self.named(self.net.predecessors(self.number[node]))


class _Times:
    def __init__(self, net: Network, number: dict[Id, int]) -> None:
        self._time, self._number = net.time, number

    def __getitem__(self, arc: IdArc) -> float:
        return self._time.item(self._number[arc[0]], self._number[arc[1]])


def is_well_scaled(net: Network) -> bool:
    return WELL_SCALED[0] <= net.limit <= WELL_SCALED[1]


def in_solver_units(net: Network) -> Network:
    """Return `net` in a unit of time that suits a solver. Usually that is its own."""
    net = compressed(net)
    unit = 1.0 if is_well_scaled(net) else power_of_two(net.limit, 2**10)
    times = {name: getattr(net, name) * unit for name in ("time", "earliest", "latest", "limit")}
    return net._replace(**times)
