"""Decode the arcs that a solver has chosen into routes.

Solvers work to tolerances or on rounded times, so a solution may hold a route that is a hair
over the budget, or a cycle apart from the depot. The models err only on that side, which keeps
their bounds true. Such a solution is cut off and the model solved again.
"""

from collections.abc import Iterable

from ..core.solving.network import Arc, arcs_of, routes_of
from ..core.solving.run import Run


def offer_arcs(run: Run, arcs: Iterable[Arc]) -> list[Arc]:
    """Offer the routes among `arcs` that fit. Return the rest, which no plan holds all of."""
    arcs = list(arcs)
    routes = [route for route in routes_of(arcs) if run.net.fits(route)]
    run.offer(routes)
    return sorted(set(arcs).difference(*map(arcs_of, routes)))
