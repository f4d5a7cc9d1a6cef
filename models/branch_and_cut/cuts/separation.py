"""One round of separation."""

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


class Separator:
    def __init__(self, net: Network, options: BcOptions) -> None:
        self._net, self._options, self._room = net, options, 0
        self._sheet = make_sheet(len(net.site), 5 * TUNING.cuts_per_round)

    def cuts(self, point: Point, prospects: Prospects) -> list[Cut]:
        """Return the most violated of the connectivity cuts, logical cuts and combs."""
        if len(point.x) > self._room:
            nodes, self._room = len(point.y), 2 * len(point.x)
            self._work = make_support(nodes, self._room), make_flow(nodes, self._room), self._sheet
        options = self._options
        wanted = options.logical, TUNING.few_cuts * options.combs, TUNING.comb_modes
        _separate(self._net, self._work, point, prospects, wanted, TUNING.least_violation)
        return take_cuts(self._sheet, TUNING.cuts_per_round)


@kernel
def _separate(
    net: Network,
    work: tuple[Support, Flow, Sheet],
    point: Point,
    prospects: Prospects,
    wanted: tuple[bool, int, int],
    least: float,
) -> None:
    """Look for combs only if there are few other cuts."""
    (graph, flow, sheet), (logical, few_cuts, modes) = work, wanted
    find_nearest(net, graph, point.y, prospects.nodes)
    for for_combs in (False, True):
        if for_combs and sheet.counts[CUTS] >= few_cuts:
            return
        build(net, graph, point, for_combs)
        if logical and not for_combs:
            logical_cuts(net, graph, sheet, least)
        shrink(graph, least, for_combs)
        if for_combs:
            comb_cuts(net, graph, flow, sheet, least)
        else:
            connectivity_cuts(net, graph, flow, sheet, point.y, prospects, least)
            if modes:
                unavoidable_cuts(net, graph, flow, sheet, prospects, least)
