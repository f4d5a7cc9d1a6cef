"""The valid inequalities of the CluTOP paper, sections 2 and 3.3, on the model in `tours`.

Some cut off feasible plans, but each leaves a plan that is as good.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..core.arrays import Floats
from ..core.network import Network


def visit_only_useful(m: Any, net: Network, customers: set[int]) -> None:
    """The paper has it for all customers. It holds for those that are no shortcut."""

    @m.Constraint(m.C, doc="(10) A customer is visited only for a cluster that is won.")
    def useful(m, i):
        if i not in customers:
            return pyo.Constraint.Skip
        return sum(m.y[i, r] for r in m.R) <= sum(m.z[k] for k in m.K if (k, i) in m.L)


def separate_customers(m: Any, cliques: Sequence[Sequence[int]]) -> None:
    @m.Constraint(
        range(len(cliques)), m.R, doc="(11) A route holds one of these customers at most."
    )
    def customer_clique(m, q, r):
        return sum(m.y[i, r] for i in cliques[q]) <= 1


def separate_clusters(m: Any, cliques: Sequence[Sequence[int]]) -> None:
    @m.Constraint(range(len(cliques)), doc="(12) A plan wins one of these clusters at most.")
    def cluster_clique(m, q):
        return sum(m.z[k] for k in cliques[q]) <= 1


def scores(net: Network) -> Floats:
    """Each node's worth, in whole hundredths of the highest, which keeps (13) well scaled."""
    return np.ceil(100 * (net.worth / (net.worth.max() or 1)))[net.site] + 1


def order_vehicles(m: Any, net: Network) -> None:
    score = scores(net)

    @m.Constraint(range(1, net.vehicles), doc="(13) No route scores more than the one before.")
    def symmetry(m, r):
        return sum(score[i] * (m.y[i, r] - m.y[i, r - 1]) for i in m.C) <= 0


def cap_profit(m: Any, most: float) -> None:
    @m.Constraint(doc="(14) The profit is at most that of the best compatible clusters.")
    def profit_bound(m):
        return m.profit.expr <= most


def fewest_clusters(profits: Floats, profit: float) -> int:
    """The right side of (15): it takes this many clusters to collect `profit`."""
    collected = np.cumsum([0, *sorted(profits, reverse=True)])
    return int(np.searchsorted(collected, profit * (1 - 1e-12)))


def drop_clusters(m: Any, clusters: Iterable[int]) -> None:
    """Section 3.3.1. Through (10), the customers that only they need go too."""
    for k in clusters:
        m.z[k].setub(0)
