"""The rows for a problem's own rules, on the variables y and z. The depot's y gives constants."""

import numpy as np

from ...core.arrays import Floats
from ...core.solving.graph.network import Network


def rule_rows(net: Network) -> Floats:
    """Return rows that are 0 at most: constraints, capacities, and what rule all needs for them."""
    nodes = len(net.site)
    if (rules := net.rules) is None:
        return np.zeros((0, nodes + len(net.profit)))
    on_node, on_cluster, most = rules.one_sided()

    def row(y: np.ndarray, most: float, z: Floats | float = 0.0) -> Floats:
        return np.concatenate([[-most], y[1:], z + np.zeros(len(net.profit))])

    rows = [*map(row, on_node, most, on_cluster), *(row(load, 1) for load in rules.load.T)]
    for k in np.flatnonzero((on_cluster > 0).any(axis=0)).tolist():  # a win cannot be declined
        won = -1.0 * (np.arange(len(net.profit)) == k)
        rows.append(row(np.isin(net.site, net.needs(k)), len(net.needs(k)) - 1, won))
    rows += (row(net.site == s, 1) for s in net.sites if net.rule_all and len(net.members(s)) > 1)
    return np.array(rows).reshape(-1, nodes + len(net.profit))
