"""The cutting-plane method: Algorithm 1 of the CluTOP paper, for both rules.

The three-index model is solved, its subtours are cut off, and it is solved again. Before the first
MILP, the same is done on the LP. Every solution on the way yields cuts, and is repaired to a plan.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice

import networkx as nx

from ...core.solving.network import Arc, Network, Route, arcs_of, routes_of
from ...core.solving.preprocessing import is_shortcut
from ...core.solving.run import Run
from ...core.steps import CutRound, Point
from ..backends.base import Values
from ..formulations import three_index
from ..formulations.base import Formulation, SolveLp, assign, assign_clusters, in_solver_units
from ..options import CutOptions
from ..repair import repair, without_idle
from . import inequalities, subtours
from .incompatibilities import Incompatibilities, best_compatible_profit, cliques
from .parameters import TUNING
from .subtours import Subtour, Tour


class CuttingPlanes(Formulation):
    separates = True

    def __init__(self, run: Run, options: CutOptions) -> None:
        net, scale = in_solver_units(run)
        super().__init__(run, three_index.build(net), scale)
        self.branch_first = self.model.z, self.model.y
        self._net, self._options = run.net, options
        self._undirected = three_index.is_undirected(net)
        self._groups = (
            [[*net.members(s)] for s in net.sites]
            if options.clusterwise
            else [[i] for i in net.customers]
        )
        self._row = subtours.generalised_row if options.generalised else subtours.plain_row
        self.cut_families = [self._row]
        self._known: set[Subtour] = set()
        self._waiting: list[Subtour] = []
        self._bound_without: dict[int, float] = {}
        self._fewest = 0
        if options.symmetry:
            inequalities.order_vehicles(self.model, net)
        if net.rule_all:
            self._add_cluster_rows(net)

    def strengthen(self, solve_lp: SolveLp, *, fully: bool) -> None:
        stop, bounds, values = self._timer(TUNING.lp_share), [], None
        while self._options.fractional and self._options.generalised:
            values, bound = solve_lp()
            bounds.append(bound)
            if values and not fully:
                self.run.prove(bound)
            stalled = (
                len(bounds) > TUNING.stalled_rounds
                and bound > 0.999 * bounds[-TUNING.stalled_rounds]
            )
            if values is None or (not fully and (stalled or stop())):
                break
            found = (
                cut for tour in self._tours(values) for cut in subtours.violated(tour, self._groups)
            )
            new = self._add(found)
            self._notify_observer(values, new, whole=False)
            if not new:
                break
        if fully:
            return
        if self._options.repair and not self.run.over:
            self.run.offer(repair(self._net, self.run.routes, ()))
        if self._options.mandatory and self._net.rule_all:
            self._test_mandatory(solve_lp, values)
        self._use_best_profit()

    def offer(self, values: Values) -> None:
        routes, stranded = [], set()
        for tour in self._tours(values, least=0.5):
            for nodes in subtours.detached(tour):
                stranded |= nodes
                self._waiting += self._cuts_around(nodes)
            if self._net.fits(route := self._route(tour)):
                routes.append(route)
            else:
                stranded.update(route)
        self.run.offer(routes)
        if stranded and self._options.repair:
            self.run.offer(repair(self._net, routes, stranded))

    def reject(self, values: Values) -> bool:
        m, faulty = self.model, False
        for tour in self._tours(values, least=0.5):
            faulty |= bool(subtours.detached(tour))
            if not self._net.fits(route := self._route(tour)):  # by a hair, within tolerances
                faulty, links = True, self._links(route)
                for r in m.R:
                    self.cuts.add(sum(m.x[i, j, r] for i, j in links) <= len(links) - 1)
        self._notify_observer(values, self._add(self._waiting), whole=True)
        self._waiting.clear()
        self._use_best_profit()
        return faulty

    def start(self) -> None:
        score = inequalities.scores(self._net)
        routes = filter(None, without_idle(self._net, self.run.routes))
        routes = sorted(routes, key=lambda route: -score[list(route)].sum())
        taken = Counter((*link, r) for r, route in enumerate(routes) for link in self._links(route))
        for index, x in self.model.x.items():
            x.set_value(taken[index], skip_validation=True)
        assign(self.model.y, {(i, r) for r, route in enumerate(routes) for i in (0, *route)})
        assign_clusters(self.model, self.run)

    def point(self, values: Values) -> Point:
        return super().point(values)._replace(directed=not self._undirected)

    def _notify_observer(self, values: Values, cuts: list[Subtour], *, whole: bool) -> None:
        if observer := self.run.observer:
            sets = dict.fromkeys(tuple(map(self.run.ids.node, sorted(cut.nodes))) for cut in cuts)
            observer(CutRound(self.point(values), whole, len(cuts), tuple(sets)))

    def _add_cluster_rows(self, net: Network) -> None:
        m, options = self.model, self._options
        self.cut_families += [inequalities.enough_clusters] * options.count_bound
        self.cut_families += [inequalities.mandatory_cluster] * options.mandatory
        if options.useful:
            inequalities.visit_only_useful(
                m, net, {i for i in m.C if not is_shortcut(self._net, i)}
            )
        apart = Incompatibilities(self._net, self._timer(TUNING.test_share))
        if options.inaccessible:
            inequalities.drop_clusters(m, apart.inaccessible)
        if options.customer_cliques:
            inequalities.separate_customers(m, cliques(apart.customers))
        graph = apart.clusters() if options.cluster_cliques or options.profit_bound else nx.Graph()
        if options.cluster_cliques:
            inequalities.separate_clusters(m, cliques(graph))
        profits = {k: float(net.profit[k]) for k in m.K if k not in apart.inaccessible}
        most = best_compatible_profit(graph, profits) if options.profit_bound else net.profit.sum()
        if most < net.profit.sum() * (1 - 1e-6):
            inequalities.cap_profit(m, most + 1e-7 * net.profit.sum())

    def _test_mandatory(self, solve_lp: SolveLp, root: Values | None) -> None:
        """Section 3.3.2: bound the profit without each cluster, here by the LP."""
        stop, z = self._timer(TUNING.test_share), self.model.z
        for k in sorted(z, key=lambda k: -self._net.profit[k]):
            if z[k].ub == 1 and not stop() and (root is None or root(z[k]) > 0.5):
                z[k].setub(0)
                values, bound = solve_lp()
                self._bound_without[k] = bound if values else math.inf
                z[k].setub(1)

    def _use_best_profit(self) -> None:
        """Cut off plans that are worse than the best: by mandatory clusters, and by (15)."""
        m, profit = self.model, self.run.profit
        for k in [k for k, bound in self._bound_without.items() if bound < profit]:
            self.cuts.add(inequalities.mandatory_cluster(m, k))
            del self._bound_without[k]
        fewest = inequalities.fewest_clusters(self._net.profit, profit)
        if self._options.count_bound and self._net.rule_all and fewest > self._fewest:
            self.cuts.add(inequalities.enough_clusters(m, fewest))
            self._fewest = fewest

    def _add(self, cuts: Iterable[Subtour]) -> list[Subtour]:
        """Add the cuts that are new, for every vehicle, and return those."""
        new = [cut for cut in dict.fromkeys(cuts) if cut not in self._known]
        self._known.update(new)
        for cut in new:
            for r in self.model.R:
                self.cuts.add(self._row(self.model, cut, r))
        return new

    def _cuts_around(self, nodes: frozenset[int]) -> Iterable[Subtour]:
        if not self._options.generalised:
            return [Subtour(nodes, frozenset())]
        richest = sorted(nodes, key=lambda i: -self._net.worth[self._net.site[i]])
        return [Subtour(nodes, frozenset([i])) for i in islice(richest, TUNING.cuts_per_subtour)]

    def _tours(self, values: Values, least: float = 1e-6) -> list[Tour]:
        found = [Tour({}, {}) for _ in self.model.R]
        for part, variables in enumerate((self.model.x, self.model.y)):
            for (*index, r), variable in variables.items():
                if (value := values(variable)) > least:
                    found[r][part][index[0] if part else tuple(index)] = value
        return found

    def _route(self, tour: Tour) -> Route:
        """Return the part of an integer tour that passes the depot."""
        if not self._undirected:
            return next(iter(routes_of(tour.x)), ())
        _, *route = nx.dfs_preorder_nodes(tour.graph(), 0)
        return tuple(route if self._net.fits(tuple(route)) else route[::-1])

    def _links(self, route: Route) -> list[Arc]:
        return [(min(arc), max(arc)) if self._undirected else arc for arc in arcs_of(route)]

    def _timer(self, share: float) -> Callable[[], bool]:
        deadline = self.run.elapsed + share * self.run.remaining
        return lambda: self.run.over or self.run.elapsed > deadline
