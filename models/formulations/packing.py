"""The extended formulation: set packing, with a variable for each route.

Under rule ``any`` it is (10)-(13) of Nguyen, Martinelli, Pham and Hà, "The Set Team Orienteering
Problem". Routes enter the rows only through the expressions `visit` and `vehicles_used`, so a row
that a user states on those holds for the routes that are added later, too.
"""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from ...core.errors import MethodError
from ...core.solution import Routes
from ...core.solving.dynamic_programming import every_route
from ...core.solving.graph.depots import to_ids
from ...core.solving.graph.network import Route, arcs_of
from ...core.solving.run import Run
from ...core.solving.statement import Kind, Part, part
from ...core.steps import Point
from ...core.values import Id
from ..backends.base import Values
from ..options import PackingOptions
from . import common, rules
from .base import Cuts, RoutingModel, assign
from .graph import Graph


def build(g: Graph) -> Any:
    """Return the model without routes. `SetPacking.add` writes those into it."""
    m = common.empty_model("packing", g)
    m.R = pyo.Set(dimen=1, doc="The routes: all that fit, or those that pricing has found so far.")
    m.stops = pyo.Param(m.R, within=pyo.Any, mutable=True, doc="The nodes of each route, in order.")
    m.path = pyo.Param(m.R, within=pyo.Any, mutable=True, doc="The same as nodes of C.")
    m.use = pyo.Var(m.R, domain=pyo.Binary, doc="1 if the route is driven. [STOP (13)]")

    @m.Expression(m.customers)
    def visit(m, i):
        """A customer is visited by the routes that hold it. [STOP (12)]

        visit[i] = sum{r in R: i in stops[r]} use[r]  for i in C
        """
        return 0

    @m.Expression()
    def vehicles_used(m):
        """Each route takes a vehicle. [STOP (11)]

        vehicles_used = sum{r in R} use[r]
        """
        return 0

    @m.Constraint()
    def fleet(m):
        """There are no more routes than vehicles. [STOP (11)]

        sum{r in R} use[r] <= m
        """
        return m.vehicles_used <= g.vehicles

    if g.rule_all:
        common.cluster_variables(m)
        common.win_clusters(m, g)
    else:

        @m.Expression(m.clusters)
        def win(m, k):
            """Under rule any, a cluster is won by the routes that visit it. [STOP (10)]

            win[k] = sum{i in N[k]} visit[i]  for k in K
            """
            return sum(m.visit[i] for i in g.members.get(k, ()))

        @m.Constraint(m.K)
        def once(m, k):
            """Under rule any, at most one route visits a cluster. [STOP (12)]

            win[k] <= 1  for k in K
            """
            return m.win[k] <= 1

    common.maximise_profit(m, g)
    rules.state_constraints(m, g)
    if len(g.problem.vehicle_types) > 1:
        _count_by_type(m, g)
    return m


def _count_by_type(m: Any, g: Graph) -> None:
    @m.Expression([vehicle.id for vehicle in g.problem.vehicle_types])
    def routes(m, t):
        """Each route is of one type t. [Orienteer]

        routes[t] = sum{r in R: r in t} use[r]
        """
        return 0

    rules.limit_types(m, g, lambda t: m.routes[t])


_PRICING: dict[tuple[Kind, str], str] = {
    ("dual", "beta"): """Of the row once: what a cluster, or under rule all a customer, costs a
        route. [STOP (14)]

        beta[k] >= 0""",
    ("dual", "gamma"): "Of the row fleet: what a vehicle costs. [STOP (14)]\n\ngamma >= 0",
    ("pricing", "reduced_profit"): """A route joins the model if its prizes exceed gamma. Under rule
        any, a customer's prize is its cluster's profit less beta. In general, it is what a visit
        adds to the objective, less what it adds to each row times that row's dual. [STOP (14)]

        maximise sum{i in stops[r]} prize[i] - gamma
        prize[i] = p[k] - beta[k]  for k in K, i in N[k]""",
}


class SetPacking(RoutingModel):
    def __init__(self, run: Run, options: PackingOptions) -> None:
        self.run, self.priced, self.model = run, options.routes == "priced", options.model
        self.index: dict[Route, int] = {}
        """The index of each route in the model."""
        if self.model is None:
            self.model = build(Graph(run.problem, run.net))
            self.add(self._first_routes(options))
        else:
            number = {label: i for i, label in enumerate(run.ids.labels)}
            for r in self.model.R:
                self.index[tuple(number[label] for label in self.model.path[r].value)] = r
        super().__init__(run, options, self.model)

    def add(self, routes: Iterable[Route]) -> int:
        """Give each new route its variable and its place in the rows. Return their number."""
        m, before = self.model, len(self.index)
        for route in routes:
            if route not in self.index:
                m.R.add(r := self.index.setdefault(route, len(self.index)))
                m.stops[r] = self.run.ids.route(route)
                m.path[r] = tuple(self.run.ids.labels[i] for i in route)
        self.write_routes()
        return len(self.index) - before

    def write_routes(self) -> None:
        m, net, types = self.model, self.run.net, self.run.problem.vehicle_types
        names = [*map(self.run.ids.node, range(len(net.site)))]
        through: dict[Id, list[Any]] = {name: [] for name in names[1:]}
        for route, r in self.index.items():
            for i in route:
                through[names[i]].append(m.use[r])
        for name, variables in through.items():
            m.visit[name].expr = sum(variables)
        for kind, vehicle in enumerate(types) if types[1:] else ():
            own = (r for route, r in self.index.items() if net.kind(route[0]) == kind)
            m.routes[vehicle.id].expr = sum(m.use[r] for r in own)
        m.vehicles_used.expr = sum(m.use[r] for r in m.R)

    def used(self, values: Values, least: float = 1e-7) -> dict[Route, float]:
        """Return the routes of a solution with their values, the heaviest first."""
        weights = ((route, values(self.model.use[r])) for route, r in self.index.items())
        return dict(sorted((each for each in weights if each[1] > least), key=lambda w: -w[1]))

    def plan(self, values: Values) -> Routes:
        return to_ids(self.run.problem, self.run.net, self.used(values, 0.5))

    def violated(self, values: Values, *, whole: bool) -> Cuts:
        """Every route in the model fits, so only a constraint can be missed."""
        return self.other_visits([*self.used(values, 0.5)]) if whole else Cuts()

    def start(self, routes: list[Route]) -> None:
        """A route stands for any order of its customers."""
        wanted = {frozenset(route) for route in routes}
        chosen = {frozenset(route): r for route, r in self.index.items()}
        assign(self.model.use, {chosen[nodes] for nodes in wanted if nodes in chosen})
        if self.run.net.rule_all:
            won = self.run.net.won(routes)
            assign(self.model.z, {self.run.ids.cluster(k) for k in self.run.net.clusters if won[k]})

    def point(self, values: Values) -> Point:
        self.load(values)
        arcs = ((arc, x) for route, x in self.used(values).items() for arc in arcs_of(route))
        return Point(float(self.profit()), self.run.ids.arcs(arcs))

    def further_parts(self) -> list[Part]:
        return [part(*key, text) for key, text in _PRICING.items() if self.priced]

    def _first_routes(self, options: PackingOptions) -> list[Route]:
        net = self.run.net
        if self.priced:
            return [(i,) for i in net.customers if net.fits((i,))]
        if (routes := every_route(net, options.most_routes)) is None:
            cause = f"there are too many routes to write out (most_routes={options.most_routes})"
            raise MethodError(f"{cause}; plain packing generates those it needs", "unsupported")
        return routes
