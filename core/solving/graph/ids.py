"""From a network's numbers back to the problem's own ids."""

from collections.abc import Iterable
from functools import cached_property

from ...problem import Problem
from ...steps import Arcs, Stops, summed
from ...values import Id
from .depots import to_ids
from .network import Arc, Network, Route


class Ids:
    def __init__(self, problem: Problem, net: Network) -> None:
        self._problem, self._net = problem, net
        depots = {*problem.start, *problem.end_nodes}
        self._depot = depots.pop() if len(depots) == 1 else "depot"
        while depots and self._depot in problem.index and self._depot not in depots:
            self._depot = f"{self._depot}_"  # a customer has that name

    def node(self, node: int) -> Id:
        """Node 0 has the depot's id, or the id ``depot`` if it stands for several nodes."""
        return self._problem.nodes[self._net.origin[node]] if node else self._depot

    @cached_property
    def labels(self) -> list[Id]:
        """A different name for each node: its id, with any type and window that tell it apart."""
        problem, rules = self._problem, self._net.rules
        labels = [self.node(node) for node in range(len(self._net.site))]
        taken = set(problem.nodes)
        for node in self._net.customers if rules else ():
            assert rules
            name = labels[node]
            parts = [self.vehicle(node)] * (len(problem.vehicle_types) > 1)
            parts += [rules.window[node] + 1] * (len(problem.windows_of(name)) > 1)
            if parts:
                label = ".".join(map(str, [name, *parts]))
                while label in taken:
                    label += "_"
                labels[node] = label
                taken.add(label)
        return labels

    def vehicle(self, node: int) -> Id:
        return self._problem.vehicle_types[self._net.kind(node)].id

    def cluster(self, cluster: int) -> Id:
        return self._problem.clusters[self._net.table.origin[cluster]].id

    def site(self, site: int) -> Id:
        return self.node(self._net.first[site]) if self._net.rule_all else self.cluster(site)

    def route(self, route: Route) -> Stops:
        return to_ids(self._problem, self._net, [route])[0]

    def arcs(self, values: Iterable[tuple[Arc, float]]) -> Arcs:
        """The depot becomes the nearest start or end. An open route has no last arc."""

        def ends(i: int, j: int) -> tuple[Id, Id]:
            stops = self.route(tuple(filter(None, (i, j))))
            return stops[bool(i)], stops[bool(i) + 1]

        def is_driven(i: int, j: int) -> bool:
            return bool(j or self._problem.vehicle_types[self._net.kind(i)].end_nodes)

        return summed((ends(i, j), x) for (i, j), x in values if x > 0 and is_driven(i, j))
