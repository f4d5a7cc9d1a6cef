"""Connectivity cuts, from a maximum flow for each site, and logical cuts, from a node's links."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ..links import WHOLE
from .max_flow import TINY, Flow, is_cut_off, is_reached
from .support import ARCS, NONE, PARTS, Support, region_of
from .terms import Sheet, begin_cut, begin_term, end_cut, end_term, put


class Prospects(NamedTuple):
    """What a better plan must be worth, and what is left to it at a node of the tree."""

    target: float
    nodes: Bools
    clusters: Bools


@kernel
def logical_cuts(net: Network, graph: Support, sheet: Sheet, least: float) -> None:
    """Each part of the graph must still be one node."""
    for p in range(graph.counts[PARTS]):
        arc = graph.last[p]
        while arc != NONE:
            site, total, other = net.site[graph.key[graph.head[arc]]], 0.0, arc
            while other != NONE:
                total += graph.x[other] * (net.site[graph.key[graph.head[other]]] == site)
                other = graph.before[other]
            if total > graph.y[p] + least:
                begin_cut(sheet, 1, 0)
                begin_term(sheet)
                needed = put_site(net, sheet, int(site))
                put(sheet, graph.key[p])
                end_term(sheet, needed)
                end_cut(sheet, total - graph.y[p])
            arc = graph.before[arc]


@kernel
def put_site(net: Network, sheet: Sheet, site: int) -> int:
    for v in range(net.first[site], net.first[site + 1]):
        put(sheet, v)
    return net.first[site + 1] - net.first[site]


@kernel
def connectivity_cuts(
    net: Network,
    graph: Support,
    flow: Flow,
    sheet: Sheet,
    y: Floats,
    prospects: Prospects,
    least: float,
) -> None:
    """For each site C, find the least set S that minimises x(cut S) - 2 y(S in C).

    A part that has been the only source stands in for the depot in later flows that are no larger.
    """
    for arc in range(graph.counts[ARCS]):
        flow.capacity[arc] = graph.x[arc] / 2
    for p in range(graph.counts[PARTS]):
        flow.level[p], flow.label[p] = 0 if p else np.inf, NONE
    for site in range(1, len(net.worth)):
        sources, served = _supply(net, graph, flow, y, site)
        first = flow.sources[0]
        if sources == 1 and served <= graph.y[first] and net.site[graph.key[first]] != site:
            continue
        is_violated = is_cut_off(graph, flow, sources, served - least, served - WHOLE)
        if sources == 1:
            flow.level[first] = max(flow.level[first], served)
        for k in range(sources if is_violated else 0):
            if flow.supply[k] > TINY and flow.label[flow.sources[k]] < site * len(y):
                _cut_around(net, graph, flow, sheet, y, prospects, (site, k, least))


@kernel
def _supply(net: Network, graph: Support, flow: Flow, y: Floats, site: int) -> tuple[int, float]:
    """Make the parts that serve `site` the sources. Return their number, and the site's y."""
    sources, served = 0, 0.0
    for v in range(net.first[site], net.first[site + 1]):
        if y[v] > 0:
            k = 0
            while k < sources and flow.sources[k] != graph.part[v]:
                k += 1
            if k == sources:
                flow.sources[k], flow.supply[k], sources = graph.part[v], 0, sources + 1
            flow.supply[k] += y[v]
            served += y[v]
    return sources, served


@kernel
def _cut_around(
    net: Network,
    graph: Support,
    flow: Flow,
    sheet: Sheet,
    y: Floats,
    prospects: Prospects,
    source: tuple[int, int, float],
) -> None:
    """Write the cut on all that hangs together with a source, of what the last search reached.

    The set takes in the whole of the site that it serves most, which only strengthens the cut.
    """
    site, k, least = source
    mark, size, at, boundary = site * len(y) + k, 1, 0, 0.0
    flow.queue[0], flow.label[flow.sources[k]] = flow.sources[k], mark
    while at < size:
        arc, at = graph.last[flow.queue[at]], at + 1
        while arc != NONE:
            p = int(graph.head[arc])
            if not is_reached(flow, p):
                boundary += graph.x[arc]
            elif flow.label[p] != mark:
                flow.label[p], flow.queue[size], size = mark, p, size + 1
            arc = graph.before[arc]
    inside, best, most = graph.merged, site, 0.0
    for s in range(len(net.worth)):
        served = 0.0
        for v in range(net.first[s], net.first[s + 1]):
            p = region_of(graph, v)
            inside[v] = p != NONE and flow.label[p] == mark
            served += y[v] * inside[v]
        if served > most + WHOLE:
            best, most = s, served
    if most < 1 - WHOLE and _is_unavoidable(net, inside, prospects):
        best, most = NONE, 1.0
    if most - boundary / 2 < least:
        return
    begin_cut(sheet, 1, -1 if best == NONE else 0)
    begin_term(sheet)
    needed = 0 if best == NONE else put_site(net, sheet, best)
    for v in range(len(y)):
        if inside[v] and net.site[v] != best:
            put(sheet, v)
    end_term(sheet, needed)
    end_cut(sheet, float(most - boundary / 2))


@kernel
def unavoidable_cuts(
    net: Network, graph: Support, flow: Flow, sheet: Sheet, prospects: Prospects, least: float
) -> None:
    """Find the largest sets that the point enters less than once, though a better plan must.

    This follows `connectivity_cuts`, and uses its capacities. A part with y = 1 is in no such set.
    """
    inside, is_done = graph.merged, flow.label
    for p in range(graph.counts[PARTS]):
        flow.level[p], is_done[p] = 0, graph.y[p] > 1 - least
    for v in range(len(inside)):
        inside[v] = region_of(graph, v) != NONE and not is_done[region_of(graph, v)]
    for p in range(graph.counts[PARTS] if _is_unavoidable(net, inside, prospects) else 0):
        flow.sources[0], flow.supply[0], flow.level[p] = 0, 1, 1
        if not is_done[p] and is_cut_off(graph, flow, 1, 1 - least, 1.0):
            for v in range(len(inside)):
                region = region_of(graph, v)
                inside[v] = region != NONE and not is_reached(flow, region)
                is_done[region if inside[v] else p] = True
            if _is_unavoidable(net, inside, prospects):
                begin_cut(sheet, 1, -1)
                begin_term(sheet)
                for v in range(len(inside)):
                    if inside[v]:
                        put(sheet, v)
                end_term(sheet, 0)
                end_cut(sheet, flow.supply[0])
        flow.level[p] = 0


@kernel
def _is_unavoidable(net: Network, inside: Ints, prospects: Prospects) -> bool:
    outside = 0.0
    for cluster in range(len(net.table.profit)):
        if prospects.clusters[cluster] and _can_win_outside(net, inside, prospects.nodes, cluster):
            outside += net.table.profit[cluster]
    return outside < prospects.target * (1 - 1e-9)


@kernel
def _can_win_outside(net: Network, inside: Ints, allowed: Bools, cluster: int) -> bool:
    for k in range(net.table.first[cluster], net.table.first[cluster + 1]):
        site, is_left = net.table.sites[k], False
        for v in range(net.first[site], net.first[site + 1]):
            is_left |= allowed[v] and not inside[v]
        if not is_left:
            return False
    return True
