"""Combs, found as the blossoms of a graph whose parts are sites, or sets of them.

Each edge that leaves the handle costs its x, or 1 - x as a tooth. A comb is violated if an odd
number are teeth, and the cost is under 1. As Letchford, Reinelt and Theis show in "Odd Minimum Cut
Sets and b-Matchings Revisited", the minimum cuts under the cheaper costs are the handles to try.
"""

import numpy as np

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from .connectivity import put_site
from .max_flow import REACHED, Flow, is_cut_off, is_reached
from .support import ARCS, NONE, PARTS, Support, region_of
from .terms import Sheet, begin_cut, begin_term, end_cut, end_term, put


@kernel
def comb_cuts(net: Network, graph: Support, flow: Flow, sheet: Sheet, least: float) -> None:
    """Try each component, and then the cuts within it that Gusfield's method finds."""
    partner, parts = flow.label, graph.counts[PARTS]
    for arc in range(graph.counts[ARCS]):
        flow.capacity[arc] = max(0.0, min(graph.x[arc], _tooth_cost(graph, arc)))
    for p in range(parts):
        flow.level[p], partner[p] = 0, NONE
    for p in range(parts):
        other, flow.sources[0], flow.supply[0] = partner[p], p, 1
        if other != NONE:
            flow.level[other] = 1
        if is_cut_off(graph, flow, 1, 1 - 2 * least, 1.0):
            for k in range(flow.counts[REACHED]):
                if partner[flow.queue[k]] == other:
                    partner[flow.queue[k]] = p
            _try_handle(net, graph, flow, sheet, least)
        flow.level[other] = 0


@kernel
def _tooth_cost(graph: Support, arc: int) -> float:
    """A route could stay within the depot and a part of several sites, so they make no tooth."""
    a, b = graph.head[arc], graph.head[arc ^ 1]
    if min(a, b) == 0 and graph.size[a] + graph.size[b] > 2:
        return np.inf
    return 1 - graph.x[arc] + graph.degree[a] + graph.degree[b] - 2 * (graph.y[a] + graph.y[b])


@kernel
def _try_handle(net: Network, graph: Support, flow: Flow, sheet: Sheet, least: float) -> None:
    """Choose the cheapest teeth for the parts that were reached, and write the comb if it cuts."""
    teeth, count, cost, closest, margin = graph.merged, 0, 0.0, NONE, np.inf
    for k in range(flow.counts[REACHED] if flow.counts[REACHED] > 2 else 0):
        arc = int(graph.last[flow.queue[k]])
        while arc != NONE:
            if not is_reached(flow, int(graph.head[arc])):
                as_tooth = _tooth_cost(graph, int(arc))
                cost += min(graph.x[arc], as_tooth)
                if abs(as_tooth - graph.x[arc]) < margin:
                    closest, margin = arc, abs(as_tooth - graph.x[arc])
                if as_tooth < graph.x[arc] and count < len(teeth) - 1:
                    teeth[count], count = arc, count + 1
            arc = graph.before[arc]
    if count % 2 == 0:
        cost, at = cost + margin, 0
        while at < count and teeth[at] != closest:
            at += 1
        teeth[at], count = (teeth[count - 1], count - 1) if at < count else (closest, count + 1)
    if count < 3 or cost > 1 - 2 * least:
        return
    begin_cut(sheet, 1 + count, count // 2)
    begin_term(sheet)
    for v in range(len(net.site)):
        if is_reached(flow, region_of(graph, v)):
            put(sheet, v)
    end_term(sheet, 0)
    for k in range(count):
        _put_tooth(net, graph, sheet, int(graph.head[teeth[k]]), int(graph.head[teeth[k] ^ 1]))
    end_cut(sheet, float(1 - cost) / 2)


@kernel
def _put_tooth(net: Network, graph: Support, sheet: Sheet, a: int, b: int) -> None:
    begin_term(sheet)
    one, other = graph.key[a], graph.key[b]
    needed = put_site(net, sheet, one) + put_site(net, sheet, other)
    for v in range(len(net.site) if graph.size[a] + graph.size[b] > 2 else 0):
        p, site = graph.part[v], net.site[v]
        if (p == a and site != one) or (p == b and site != other):
            put(sheet, v)
    end_term(sheet, needed)
