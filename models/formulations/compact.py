"""Models with variables on arcs: how plans go into them, and come out."""

import math
from collections.abc import Callable
from typing import Any

from ...core.solution import Routes
from ...core.solving.graph.depots import to_ids
from ...core.solving.graph.ids import Ids
from ...core.solving.graph.network import Arc, Network, Route, arcs_of
from ...core.solving.run import Run
from ...core.steps import Point
from ..backends.base import Values
from ..decoding import fitting_routes
from .base import Cuts, RoutingModel, assign
from .graph import Graph, IdArc, in_solver_units


class ArcModel(RoutingModel):
    """A built-in model, whose x has an arc as its first two indices, and whose z wins a cluster."""

    build: Callable[[Graph, Any], Any]
    """Returns the Pyomo model for a graph and the method's options."""

    def __init__(self, run: Run, options: Any) -> None:
        net = self.network(run, options)
        self.graph = Graph(run.problem, in_solver_units(net) if _rescales(run, options) else net)
        self.number = {label: i for i, label in enumerate(run.ids.labels)}
        """The number of each id in the run's network."""
        self.run = run
        given = options.model
        super().__init__(run, options, self.build(self.graph, options) if given is None else given)

    @staticmethod
    def network(run: Run, options: Any) -> Network:
        return run.net

    def worth(self, values: Values) -> float:
        return math.fsum(self.graph.p[k] for k, z in self.model.z.items() if values(z) > 0.5)

    def point(self, values: Values) -> Point:
        number, ids = self.graph.number, Ids(self.run.problem, self.graph.net)
        arcs = (((number[i], number[j]), values(x)) for (i, j, *_), x in self.model.x.items())
        value = sum(self.graph.p[k] * values(z) for k, z in self.model.z.items())
        return Point(float(value), ids.arcs(arcs))

    def start_clusters(self, routes: list[Route]) -> None:
        net, ids, won = self.run.net, self.run.ids, self.run.net.won(routes)
        assign(self.model.z, {ids.cluster(k) for k in net.clusters if won[k]})


class Compact(ArcModel):
    """A model with one binary x[i, j] for each arc, and any y[i] for customers."""

    def plan(self, values: Values) -> Routes | None:
        routes, faulty = self._decoded(values)
        return None if faulty else to_ids(self.run.problem, self.run.net, routes)

    def offer(self, values: Values) -> None:
        self.run.offer(self._decoded(values)[0])

    def violated(self, values: Values, *, whole: bool) -> Cuts:
        if not whole:
            return Cuts()
        routes, faulty = self._decoded(values)
        if faulty:
            return Cuts([sum(self.model.x[arc] for arc in faulty) <= len(faulty) - 1], 1)
        return self.other_visits(routes)

    def start(self, routes: list[Route]) -> None:
        label = self.run.ids.labels
        arcs = {(label[i], label[j]) for route in routes for i, j in arcs_of(route)}
        assign(self.model.x, arcs)
        assign(getattr(self.model, "y", {}), {j for _, j in arcs})
        self.start_clusters(routes)

    def _decoded(self, values: Values) -> tuple[list[Route], list[IdArc]]:
        """Return the routes that fit, and the other chosen arcs."""
        chosen = [arc for arc, x in self.model.x.items() if values(x) > 0.5]
        if not all(i in self.number for arc in chosen for i in arc):  # a node is out of reach
            return [], chosen
        arcs: list[Arc] = [(self.number[i], self.number[j]) for i, j in chosen]
        routes, faulty = fitting_routes(self.run.net, arcs)
        return routes, [(self.run.ids.labels[i], self.run.ids.labels[j]) for i, j in faulty]


def _rescales(run: Run, options: Any) -> bool:
    return run.scaled and not options.is_open
