"""The branching rules of section 3.3: on clusters, then on arcs.

The paper adds a row to the master for each decision. Here a decision only requires clusters
and forbids arcs, which admits the same plans and leaves pricing without duals on arcs.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from ..core.arrays import Bools
from ..core.network import Arc, Network, Route, arcs_of

FRACTIONAL = 1e-6

Subject = TypeVar("Subject", int, Arc)


class Decision(NamedTuple):
    """A cluster or an arc, and whether the plan must or must not use it."""

    subject: int | Arc
    used: bool


class Restrictions(NamedTuple):
    required: Bools
    """For each cluster, whether some route must visit it."""
    allowed: Bools
    """For each arc, whether a route may use it."""


def restrictions_of(net: Network, decisions: Iterable[Decision]) -> Restrictions:
    required, allowed = np.zeros(len(net.profit), dtype=bool), net.usable.copy()
    for subject, used in decisions:
        if isinstance(subject, tuple) and used:
            _force_arc(net, Restrictions(required, allowed), subject)
        elif isinstance(subject, tuple):
            allowed[subject] = False
        elif used:
            required[subject] = True
        else:
            allowed[:, net.cluster == subject] = False
    return Restrictions(required, allowed)


def candidates(net: Network, weights: Mapping[Route, float]) -> list[int] | list[Arc]:
    """Return the fractional clusters or, if there are none, arcs; the most fractional first."""
    visits: dict[int, float] = defaultdict(float)
    flows: dict[Arc, float] = defaultdict(float)
    for route, weight in weights.items():
        for arc in arcs_of(route):
            flows[arc] += weight
        for k in net.cluster[list(route)].tolist():
            visits[k] += weight
    return _most_fractional(visits) or _most_fractional(flows)


def strong_score(left: float, right: float) -> float:
    """Weigh the values of two children, with the paper's alpha of 3/4. Lower is better.

    The paper says to take the larger score, which for upper bounds would be the least progress.
    """
    return 0.75 * max(left, right) + 0.25 * min(left, right)


def _force_arc(net: Network, restrictions: Restrictions, arc: Arc) -> None:
    """Require the arc's clusters, and leave it as the only way out of one and into the other."""
    (i, j), (required, allowed) = arc, restrictions
    was_allowed = allowed[i, j]
    if i != 0:
        required[net.cluster[i]] = True
        allowed[net.cluster == net.cluster[i], :] = False
    if j != 0:
        required[net.cluster[j]] = True
        allowed[:, net.cluster == net.cluster[j]] = False
    allowed[i, j] = was_allowed


def _most_fractional(values: Mapping[Subject, float]) -> list[Subject]:
    fractional = [key for key, value in values.items() if FRACTIONAL < value < 1 - FRACTIONAL]
    return sorted(fractional, key=lambda key: abs(values[key] - 0.5))
