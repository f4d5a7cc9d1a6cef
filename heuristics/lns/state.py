"""What a walk of the search holds, and what the thread that runs it works with."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Indices, Ints
from ...core.jit import kernel
from ...core.network import Network, Route
from ..ranking import Ranking, make_ranking
from ..shortening import Paths, make_paths
from ..tours import Sketch, make_sketch
from .neighbours import Neighbours
from .style import Style, style_of

GAUGES = np.dtype(
    [
        ("best", float),  # the profit of the walk's best plan
        ("penalty", float),  # see prices.py
        ("level", float),  # the penalty's logarithm, averaged over the last thousand steps
        ("fresh", bool),  # whether the next step tries all sites, and is accepted in any case
        ("probation", float),  # the share that is left of it; this and the rest are selection.py's
        ("moved", float),  # how many sites the proposal is about
        ("bar", float),  # the score that it must reach
    ],
    align=True,
)


class Walk(NamedTuple):
    current: Sketch
    best: Sketch
    anchor: Sketch
    gauges: Any
    """One record of `GAUGES`, which kernels change in place."""


class Pile(NamedTuple):
    """A stack of customers, each in it once at most."""

    nodes: Indices
    size: Ints
    holds: Bools


class Work(NamedTuple):
    near: Neighbours
    donors: Indices
    """Routes of other walks, as rows of a `Sketch`."""
    value: Floats
    """What a visit to each site is worth to the walk."""
    candidates: Ranking
    listed: Bools
    """The sites that the next refill will try."""
    changed: Pile
    """The nodes at a new leg."""
    style: Style
    mean_profit: float
    clusters: Ranking
    loose: Bools
    found: Indices
    paths: Paths
    """These four are scratch space."""


def make_walk(net: Network, routes: Iterable[Route] = ()) -> Walk:
    routes = list(routes)
    gauges = np.zeros(1, GAUGES).view(np.recarray)[0]
    gauges.best, gauges.penalty, gauges.fresh, gauges.bar = net.value(routes), 1, True, -np.inf
    return Walk(*(make_sketch(net, routes) for _ in range(3)), gauges=gauges)


def make_work(net: Network, near: Neighbours) -> Work:
    n, sites = len(net.site), len(net.worth)
    return Work(
        near=near,
        donors=make_sketch(net)[:0],
        value=net.worth.copy(),
        candidates=make_ranking(sites),
        listed=np.zeros(sites, dtype=bool),
        changed=Pile(np.zeros(n, np.uint32), np.zeros(1, np.int64), np.zeros(n, dtype=bool)),
        style=style_of(net),
        mean_profit=float(net.profit[1:].mean()),
        clusters=make_ranking(len(net.profit)),
        loose=np.zeros(sites + 2, dtype=bool),
        found=np.zeros(near.of_site.shape[1] + 1, dtype=np.uint32),
        paths=make_paths(net),
    )


@kernel
def push(pile: Pile, u: int) -> None:
    if u != 0 and not pile.holds[u]:
        pile.nodes[pile.size[0]], pile.holds[u] = u, True
        pile.size[0] += 1


@kernel
def clear(pile: Pile) -> None:
    for at in range(pile.size[0]):
        pile.holds[pile.nodes[at]] = False
    pile.size[0] = 0
