"""Pricing of elementary routes for prizes on nodes, by decremental state-space relaxation.

Labeling finds ng-routes, which may return to a site. Whenever the best of them does, the ng-sets
grow to forbid its cycles, as by Martinelli, Pecin and Poggi. Every pass gives a true bound.
"""

import math
from collections.abc import Callable

from ...core.arrays import Bools
from ...core.solving.graph.network import Network, Route
from ...core.solving.graph.prizes import Prizes
from ..options import BpOptions
from ..paths import to_routes
from .ng_routes import grown_ng_sets, ng_rules, ng_sets
from .pricer import Effort, Pricer, Prices


class ElementaryPricer:
    def __init__(
        self, net: Network, allowed: Bools, tick: Callable[[], None], *, by_node: bool = False
    ) -> None:
        """With `by_node`, routes that serve a site at different nodes count as different."""
        self._net, self._allowed, self._options = net, allowed, BpOptions()
        self._pricer = Pricer(net, self._options, tick, by_node=by_node)
        self._ng = ng_sets(net, self._options.ng, by_node=True)

    def price(self, prizes: Prizes, floor: float, *, exact: bool) -> tuple[float, list[Route]]:
        """Return a value and the routes found above `floor`, the best first.

        If pricing is `exact`, no route is above both the value and `floor`, and there are no routes
        only if none is above `floor`.
        """
        net, effort = self._net, Effort.EXACT if exact else Effort.BEAM
        while True:
            best, paths = self._pricer.price(self._allowed, self._prices(prizes), floor, effort)
            leading = to_routes(paths[: 2 * self._options.columns])
            routes = dict.fromkeys(_without_repeats(net, route) for route in leading)
            values = {route: prizes.of(route) for route in routes if net.fits(route)}
            found = sorted((r for r in values if values[r] > floor), key=lambda r: -values[r])
            grown = grown_ng_sets(net, self._ng, paths[:3], math.inf)
            self._ng = self._ng if grown is None else grown
            if found or grown is None or not exact:
                return best, found

    def routes_above(self, prizes: Prizes, floor: float) -> list[Route] | None:
        """Return a route above `floor` for each set of sites, or None if there are too many."""
        prices, most = self._prices(prizes), self._options.enumeration
        arcs = self._pricer.reduced_cost_fixing(self._allowed, prices, floor, 10 * most)
        paths = None if arcs is None else self._pricer.enumerate(arcs, prices, floor, most)
        return None if paths is None else [r for r in to_routes(paths) if r and self._net.fits(r)]

    def _prices(self, prizes: Prizes) -> Prices:
        rules = ng_rules(self._net, self._ng)._replace(gain=prizes.visit)
        return Prices(rules, (), prizes.first)


def _without_repeats(net: Network, route: Route) -> Route:
    first: dict[int, int] = {}
    for node in route:
        first.setdefault(int(net.site[node]), node)
    return tuple(first.values())
