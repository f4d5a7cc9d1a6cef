"""One round of separation."""

from typing import NamedTuple

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ..links import Point
from ..options import BcOptions
from ..parameters import TUNING
from .combs import comb_cuts
from .connectivity import Prospects, connectivity_cuts, logical_cuts, unavoidable_cuts
from .max_flow import Flow, make_flow
from .support import Support, build, find_nearest, make_support, shrink
from .terms import CUTS, Cut, Sheet, make_sheet, take_cuts


class Wanted(NamedTuple):
    least_violation: float
    logical: bool
    combs: int
    blossoms: int
    """Each of these two is looked for only while there are fewer cuts than this."""


class Separator:
    def __init__(self, net: Network, options: BcOptions) -> None:
        self._net, self._room = net, 0
        self._sheet = make_sheet(len(net.site), 5 * TUNING.cuts_per_round)
        below = (TUNING.combs_below, TUNING.blossoms_below) if options.combs else (0, 0)
        self._wanted = Wanted(TUNING.least_violation, options.logical, *below)

    def cuts(self, point: Point, prospects: Prospects) -> list[Cut]:
        """Return the most violated of the connectivity cuts, logical cuts and combs."""
        if len(point.x) > self._room:
            nodes, self._room = len(point.y), 2 * len(point.x)
            self._work = make_support(nodes, self._room), make_flow(nodes, self._room), self._sheet
        _separate(self._net, self._work, point, prospects, self._wanted)
        return take_cuts(self._sheet, TUNING.cuts_per_round)


@kernel
def _separate(
    net: Network,
    work: tuple[Support, Flow, Sheet],
    point: Point,
    prospects: Prospects,
    wanted: Wanted,
) -> None:
    """A blossom is a comb on the graph of the sites, before it is shrunk."""
    (graph, flow, sheet), least = work, wanted.least_violation
    find_nearest(net, graph, point.y, prospects.nodes)
    build(net, graph, point, False)
    if wanted.logical:
        logical_cuts(net, graph, sheet, least)
    shrink(graph, least, False)
    connectivity_cuts(net, graph, flow, sheet, point.y, prospects, least)
    unavoidable_cuts(net, graph, flow, sheet, prospects, least)
    for below, is_shrunk in (wanted.combs, True), (wanted.blossoms, False):
        if sheet.counts[CUTS] < below:
            build(net, graph, point, True)
            if is_shrunk:
                shrink(graph, least, True)
            comb_cuts(net, graph, flow, sheet, least)
