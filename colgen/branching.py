"""The branching rules of section 3.3: on sites, then on arcs. Under rule ``all``, clusters first.

The paper adds a row to the master for each decision. Here a decision only requires sites, gives
up clusters and forbids arcs, which admits the same plans and leaves pricing without duals on arcs.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

import numpy as np

from ..core.arrays import Bools
from ..core.network import Arc, Network, Route, arcs_of

FRACTIONAL = 1e-6

Subject = tuple[Literal["cluster", "site"], int] | tuple[Literal["arc"], Arc]


class Decision(NamedTuple):
    """Whether the plan must or must not win a cluster, visit a site, or take an arc."""

    subject: Subject
    used: bool


class Restrictions(NamedTuple):
    required: Bools
    """For each site, whether some route must visit it."""
    allowed: Bools
    """For each arc, whether a route may use it."""
    pays: Bools
    """For each cluster, whether its profit counts."""


def restrictions_of(net: Network, decisions: Iterable[Decision]) -> Restrictions:
    required, pays = np.zeros(len(net.worth), dtype=bool), np.ones(len(net.profit), dtype=bool)
    restrictions = Restrictions(required, net.usable.copy(), pays)
    for decision in decisions:
        match decision:
            case ("cluster", int(k)), True:
                required[net.needs(k)] = True
            case ("cluster", int(k)), False:
                pays[k] = False
            case ("site", int(s)), True:
                required[s] = True
            case ("site", int(s)), False:
                restrictions.allowed[:, net.site == s] = False
            case ("arc", (int(i), int(j))), True:
                _force_arc(net, restrictions, (i, j))
            case ("arc", arc), False:
                restrictions.allowed[arc] = False
    return restrictions


def candidates(net: Network, weights: Mapping[Route, float], pays: Bools) -> list[Subject]:
    """Return what is fractional, the most fractional first, of the first kind that has any."""
    visits = np.zeros(len(net.worth))
    flows: dict[Arc, float] = defaultdict(float)
    for route, weight in weights.items():
        np.add.at(visits, net.site[list(route)], weight)
        for arc in arcs_of(route):
            flows[arc] += weight
    won = np.minimum.reduceat(visits[net.table.sites], net.table.first[:-1]) * pays
    return (
        _most_fractional((("cluster", k), won[k]) for k in net.clusters if net.rule_all)
        or _most_fractional((("site", s), visits[s]) for s in net.sites)
        or _most_fractional((("arc", arc), flow) for arc, flow in flows.items())
        or _rival_arcs(net, [arc for arc, flow in flows.items() if flow > FRACTIONAL])
    )


def strong_score(left: float, right: float) -> float:
    """Weigh the values of two children, with the paper's alpha of 3/4. Lower is better.

    The paper says to take the larger score, which for upper bounds would be the least progress.
    """
    return 0.75 * max(left, right) + 0.25 * min(left, right)


def _force_arc(net: Network, restrictions: Restrictions, arc: Arc) -> None:
    """Require the arc's sites, and leave it as the only way out of one and into the other."""
    (i, j), (required, allowed, _) = arc, restrictions
    was_allowed = allowed[i, j]
    if i != 0:
        required[net.site[i]] = True
        allowed[net.site == net.site[i], :] = False
    if j != 0:
        required[net.site[j]] = True
        allowed[:, net.site == net.site[j]] = False
    allowed[i, j] = was_allowed


def _most_fractional(values: Iterable[tuple[Subject, float]]) -> list[Subject]:
    fractional = {key: value for key, value in values if FRACTIONAL < value < 1 - FRACTIONAL}
    return sorted(fractional, key=lambda key: abs(fractional[key] - 0.5))


def _rival_arcs(net: Network, arcs: list[Arc]) -> list[Subject]:
    """Return the arcs that leave or enter the same site as another. A covering master has some."""
    tails, heads = (Counter(net.site[arc[end]] for arc in arcs if arc[end]) for end in (0, 1))
    return [("arc", (i, j)) for i, j in arcs if max(tails[net.site[i]], heads[net.site[j]]) > 1]
