"""The cuts of `bc`. S is a set of customers, C a site, and x(cut S) the links that leave S.

    connectivity   x(cut S) >= 2 y(S in C)       a route that serves C within S comes and goes
                   x(cut S) >= 2                 if no better plan keeps out of S
    logical        x(v : C) <= y_v               v has one neighbour in C at most
    cycle cover    x(F) <= y(nodes of F) - 1     the route F does not fit
    late path      x(P) <= y(inner nodes of P)   the path P misses a window, however early it starts

They are from Fischetti, Salazar González and Toth, "A Branch-and-Cut Algorithm for the Symmetric
Generalized Traveling Salesman Problem" and "Solving the Orienteering Problem through
Branch-and-Cut".
"""

import numpy as np

from ...core.arrays import Bools, Floats, distinct
from ...core.solving.graph.network import Network, Route
from ...core.solving.run import Run
from .cut_rows import ACROSS, ALONG, INSIDE, CutRows, no_cuts
from .links import LinkSet, Point
from .max_flow import minimum_cuts
from .parameters import TUNING


def most_violated(rows: CutRows, point: Point, most: int) -> CutRows:
    excess = (rows.on(point.links) * point.x).sum(axis=1) + (rows.weight * point.y).sum(axis=1)
    excess *= np.where(rows.kind == ACROSS, 0.5, 1)
    return rows.only(
        np.argsort(-excess, kind="stable")[: min(most, (excess > TUNING.least_violation).sum())]
    )


def logical_cuts(net: Network, point: Point) -> CutRows:
    (tail, head, *_), nodes, sites = point.links, len(net.site), len(net.worth)
    cells = np.append(tail * sites + net.site[head], head * sites + net.site[tail])
    cells, cell = np.unique(cells, return_inverse=True)
    v, s = np.divmod(cells, sites)
    over = np.bincount(cell, np.tile(point.x, 2)) > point.y[v] + TUNING.least_violation
    hub = (v[over, None] == np.arange(nodes)).astype(np.int32)
    return CutRows(np.full(len(hub), INSIDE), hub | (s[over, None] == net.site), -hub)


def connectivity_cuts(run: Run, point: Point, links: LinkSet) -> CutRows:
    """Each cut takes the form that has the fewest entries on `links`.

    A node that the point leaves out goes with the nearest that it serves. Otherwise the next
    point would slip through it.
    """
    net, nodes = run.net, np.arange(len(point.y))
    parts, served = (
        minimum_cuts(net, point, 2 * TUNING.least_violation),
        np.flatnonzero(point.y > 1e-9),
    )
    site, seed = np.nonzero(parts[:, 1:] == nodes[1:])
    if not len(site):
        return no_cuts(len(nodes))
    sets = parts[site] == seed[:, None] + 1
    nearest = np.where(point.y > 1e-9, nodes, served[net.time[:, served].argmin(axis=1)])
    sets = np.ascontiguousarray(sets[:, nearest])
    need = sets & (site[:, None] == net.site)
    order = np.argsort(-(need * point.y).sum(axis=1), kind="stable")
    order = order[distinct(sets[order])]
    sets, need = sets[order], need[order]
    need[_profit_outside(net, sets) < run.target * (1 - 1e-9)] = nodes == 0
    return _sparsest(sets, need, links)


def cover_cuts(net: Network, walk: Route, two_way: bool) -> CutRows:
    """Cut off the route `walk` if it does not fit, and its late paths."""
    walks = [] if two_way else _late_paths(net, walk)
    if len(walk) > 1 and not (net.fits(walk) or (two_way and net.fits(walk[::-1]))):
        walks.append((0, *walk, 0))
    label, weight = np.zeros((2, len(walks), len(net.site)), np.int32)
    for r, nodes in enumerate(map(np.array, walks)):
        label[r, nodes[:-1]], weight[r, nodes[1:-1]] = nodes[1:] + 1, -1
    return CutRows(np.full(len(walks), ALONG), label, weight)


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


def _profit_outside(net: Network, sets: Bools) -> Floats:
    left = np.logical_or.reduceat(~sets, net.first[:-1], axis=1)
    won = np.logical_and.reduceat(left[:, net.table.sites], net.table.first[:-1], axis=1)
    return (won * net.profit).sum(axis=1)


def _sparsest(sets: Bools, need: Bools, links: LinkSet) -> CutRows:
    """By the degrees, x(cut S) >= 2 y(need) is x(within S) <= y(S) - y(need), for either side."""
    tails, heads = sets[:, links.tail], sets[:, links.head]
    within, across = (tails & heads).sum(axis=1), (tails ^ heads).sum(axis=1)
    inner = within + sets.sum(axis=1)
    outer = len(links.tail) - within - across + (~sets).sum(axis=1)
    form = np.argmin([across, inner, outer], axis=0)[:, None]
    label = (sets ^ (form == 2)).astype(np.int32)
    weight = np.where(form == 0, 2 * need, need - label).astype(np.int32)
    return CutRows(np.where(form[:, 0] == 0, ACROSS, INSIDE), label, weight)
