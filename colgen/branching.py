"""The branching rules of section 3.3: on sites, then on arcs. Under rule ``all``, clusters first.

Arcs at the depot need no branching. Once the flows between customers are whole and no route has a
cycle, all routes through a site serve the same sites, and any one of them will do.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.ids import Ids
from ..core.network import Network
from .master import MasterSolution
from .paths import keeps_to, to_routes, visits_of
from .scope import Passage, Scope

FRACTIONAL = 1e-6


class Win(NamedTuple):
    cluster: int


class Visit(NamedTuple):
    site: int


Subject = Win | Visit | Passage


def decided(net: Network, scope: Scope, subject: Subject, used: bool) -> Scope:
    """Return the child in which the plan must, or must not, have `subject`."""
    required, pays, allowed = scope.required.copy(), scope.pays.copy(), scope.allowed.copy()
    match subject, used:
        case Win(cluster), True:
            required[net.needs(cluster)] = True
        case Win(cluster), False:
            pays[cluster] = False
        case Visit(site), True:
            required[site] = True
        case Visit(site), False:
            allowed[net.site == site] = allowed[:, net.site == site] = False
        case Passage() as passage, True:
            required[net.site[[passage.tails[0], passage.heads[0]]]] = True
            centre, cuts = scope.centre, len(scope.cuts.members)
            centre = centre if centre is None else np.insert(centre, len(centre) - cuts, 0)
            scope = replace(scope, passages=(*scope.passages, passage), centre=centre)
        case Passage() as passage, False:
            passage.write(allowed, False)
    return within(replace(scope, required=required, pays=pays), allowed)


def in_words(ids: Ids, net: Network, subject: Subject) -> tuple[str, str]:
    """Name the child without `subject`, and the one with it."""
    match subject:
        case Win(cluster):
            return f"lose {ids.cluster(cluster)}", f"win {ids.cluster(cluster)}"
        case Visit(site):
            return f"skip {ids.site(site)}", f"visit {ids.site(site)}"
        case Passage(tails, heads, True):
            link = f"{ids.site(net.site[tails[0]])} - {ids.site(net.site[heads[0]])}"
        case Passage(tails, heads):
            link = f"{ids.node(tails[0])} > {ids.node(heads[0])}"
    return f"avoid {link}", f"take {link}"


def within(scope: Scope, allowed: np.ndarray) -> Scope:
    """Return `scope` with only the `allowed` arcs, and the routes that keep to them."""
    if (allowed == scope.allowed).all():
        return scope
    paths, pool = (p if p is None else p[keeps_to(p, allowed)] for p in (scope.paths, scope.pool))
    return replace(scope, allowed=allowed, paths=paths, pool=pool)


def candidates(net: Network, scope: Scope, solution: MasterSolution, edges: bool) -> list[Subject]:
    """Return what is fractional, the most promising first, of the first kind that has any."""
    visits = _visits(net, solution)
    return (
        fractional_wins(net, scope, solution)
        or _ranked((Visit(s), visits[s], net.worth[s]) for s in net.sites if not scope.required[s])
        or _ranked((key, flow, 1) for key, flow in _flows(net, solution, edges).items())
    )


def fractional_wins(net: Network, scope: Scope, solution: MasterSolution) -> list[Subject]:
    won = np.minimum.reduceat(_visits(net, solution)[net.table.sites], net.table.first[:-1])
    return _ranked(
        (Win(k), won[k], net.profit[k]) for k in net.clusters if net.rule_all and scope.pays[k]
    )


def strong_score(values: Floats) -> float:
    """Weigh the values of two children, with the paper's alpha of 3/4. Lower is better.

    The paper says to take the larger score, which for upper bounds would be the least progress.
    """
    return float(0.75 * values.max() + 0.25 * values.min())


def _visits(net: Network, solution: MasterSolution) -> Floats:
    return (visits_of(net, solution.paths) * solution.weights[:, None]).sum(axis=0)


def _flows(net: Network, solution: MasterSolution, edges: bool) -> dict[Passage, float]:
    flows: dict[Passage, float] = defaultdict(float)
    for route, weight in zip(to_routes(solution.paths), solution.weights, strict=True):
        for i, j in pairwise(route):
            if edges:
                low, high = sorted(net.site[[i, j]].tolist())
                flows[Passage(net.members(low), net.members(high), True)] += weight
            else:
                flows[Passage(range(i, i + 1), range(j, j + 1), False)] += weight
    return flows


def _ranked(values: Iterable[tuple[Subject, float, float]]) -> list[Subject]:
    """Order subjects by how fractional their value is, times their stake."""
    fractional = [entry for entry in values if FRACTIONAL < entry[1] < 1 - FRACTIONAL]
    fractional.sort(key=lambda entry: -min(entry[1], 1 - entry[1]) * entry[2])
    return [subject for subject, _, _ in fractional]
