"""Cuts against a route that does not fit: cycle covers, and late paths."""

from itertools import pairwise

from ....core.arrays import Bools
from ....core.solving.graph.network import Arc, Network, Route
from ..links import Point
from ..parameters import TUNING
from .terms import ALONG, INSIDE, Cut, cut_of


def cover_cuts(net: Network, oriented: Bools, point: Point, walk: Route) -> list[Cut]:
    """Cut off the route `walk` if it does not fit, and its late paths, where `point` takes them."""
    walks = _late_paths(net, walk)
    if len(walk) > 1 and not (net.fits(walk) or (not oriented.all() and net.fits(walk[::-1]))):
        walks.append((0, *walk, 0))
    if not walks:
        return []
    arcs = zip(point.tail.tolist(), point.head.tolist(), strict=True)
    x = dict(zip(arcs, point.x.tolist(), strict=True))

    def is_edge(arc: Arc) -> bool:
        return not (oriented[arc[0]] or oriented[arc[1]])

    def violation(nodes: Route) -> float:
        links = ((min(arc), max(arc)) if is_edge(arc) else arc for arc in pairwise(nodes))
        return sum(x.get(link, 0) for link in links) - point.y[list(nodes[1:-1])].sum()

    def cut(nodes: Route) -> Cut:
        """Each link counts against the y of its head, but for the last."""
        arcs = list(pairwise(nodes))
        terms = [(INSIDE if is_edge(arc) else ALONG, 1 + (arc == arcs[-1]), arc) for arc in arcs]
        return cut_of(0, terms)

    return [cut(nodes) for nodes in walks if violation(nodes) > TUNING.least_violation]


def _late_paths(net: Network, walk: Route) -> list[Route]:
    """Return the paths within `walk` that are late, and that hold no shorter one."""
    ends: dict[int, int] = {}
    for start in range(len(walk) if net.windows else 0):
        time = net.earliest[walk[start]]
        for at in range(start + 1, len(walk)):
            time = max(time + net.time[walk[at - 1], walk[at]], net.earliest[walk[at]])
            if time > net.latest[walk[at]]:
                ends[at] = start
                break
    return [walk[start : end + 1] for end, start in ends.items()]
