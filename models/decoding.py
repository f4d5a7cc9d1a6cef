"""Decode the arcs that a solver has chosen into routes.

Solvers work to tolerances or on rounded times, so a solution may hold a route that is a hair
over the budget, or a cycle apart from the depot. The models err only on that side, which keeps
their bounds true. Such a solution is cut off and the model solved again.
"""

from collections.abc import Iterable

from ..core.solving.graph.network import Arc, Network, Route, arcs_of, routes_of


def fitting_routes(net: Network, arcs: Iterable[Arc]) -> tuple[list[Route], list[Arc]]:
    """Return the routes among `arcs` that fit, and the other arcs, which no plan holds all of."""
    arcs = list(arcs)
    try:
        routes = [route for route in routes_of(arcs) if net.fits(route)]
    except KeyError:  # a route does not come home, since a user has taken rows out of the model
        routes = []
    return routes, sorted(set(arcs).difference(*map(arcs_of, routes)))
