"""The master's rows for a problem's own rules. Their duals move the prizes of the pricing problem.

Capacities need no rows, since no route exceeds them.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Paths
from ...core.solving.graph.network import Network


class RuleRows(NamedTuple):
    """Each row says that its four sums are `most` at most. A problem without rules has none."""

    visit: Floats
    """The weight of a route's visit to each node."""
    first: Floats
    """The weight of a route's first node, which tells its type."""
    y: Floats
    z: Floats
    most: Floats

    def of(self, paths: Paths) -> Floats:
        """Return the entries of each path, as a row."""
        return (self.visit[:, paths].sum(axis=2) + self.first[:, paths[:, 0]]).T


def rule_rows(net: Network) -> RuleRows:
    """Return the constraints, a row for each type, and the rows that make a win unavoidable."""
    if (rules := net.rules) is None:
        return _zeros(net, 0)
    on_node, on_cluster, most = rules.one_sided()
    constraints = _zeros(net, len(most))._replace(visit=on_node, z=on_cluster, most=most)

    kinds, counts = np.unique(rules.slots, return_counts=True)
    types = _zeros(net, len(kinds) * (len(kinds) > 1))
    if len(types.most):
        types.first[:], types.most[:] = kinds[:, None] == rules.kind, counts

    clusters = np.flatnonzero((on_cluster > 0).any(axis=0)).tolist()
    earned = _zeros(net, len(clusters))
    for row, k in enumerate(clusters):
        earned.y[row, net.needs(k)], earned.z[row, k] = 1, -1
        earned.most[row] = len(net.needs(k)) - 1
    return RuleRows(*map(np.concatenate, zip(constraints, types, earned, strict=True)))


def _zeros(net: Network, rows: int) -> RuleRows:
    widths = len(net.site), len(net.site), len(net.worth), len(net.profit)
    return RuleRows(*(np.zeros((rows, width)) for width in widths), most=np.zeros(rows))
