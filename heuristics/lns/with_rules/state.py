"""The workspace of a thread that runs chains under rules."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Indices, Ints
from ....core.solving.graph.network import Network, Rules
from ....core.solving.jit import kernel
from ...kernels.tours import stored_plan
from ..neighbours import Neighbours


class Lists(NamedTuple):
    """A sparse matrix. Its row k has the entries from ``first[k]`` up to ``first[k + 1]``."""

    first: Ints
    item: Ints
    weight: Floats


class Incidence(NamedTuple):
    constraints_of_node: Lists
    constraints_of_cluster: Lists
    nodes_of_constraint: Lists
    """These include the nodes of its clusters."""
    clusters_of_site: Lists


class Ledger(NamedTuple):
    total: Floats
    """Of each constraint."""
    missing: Ints
    """How many more sites each cluster needs."""
    load: Floats
    """A row for each vehicle."""


class Candidates(NamedTuple):
    """The sites that a repair may insert, each with its best place when it was last looked at."""

    site: Ints
    node: Ints
    route: Ints
    position: Ints
    cost: Floats
    seen_at: Ints
    """How many insertions had been made by then."""
    size: Ints
    listed: Bools


class Workspace(NamedTuple):
    rules: Rules
    near: Neighbours
    incidence: Incidence
    ledger: Ledger
    candidates: Candidates
    parents: Indices
    """Routes of other chains, as rows of a `StoredPlan`."""
    penalties: Floats
    """The chain's price for violating each constraint by one unit."""
    violation: Floats
    """Of each constraint, in the chain's current plan."""
    appeal: Floats
    """The noise on each cluster's profit in this iteration. At 0, the cluster is not aimed for."""
    forced: Bools
    """The sites that this iteration has forced in."""
    sequence: Indices
    """Scratch space for one route."""
    mean_profit: float
    surplus: float
    """These two are those of the `Scale`."""
    grouped: bool
    """Whether any cluster needs more than one site."""


def make_workspace(net: Network, near: Neighbours) -> Workspace:
    rules, sites, clusters = net.rules, len(net.worth), len(net.profit)
    assert rules
    count = len(rules.upper)
    site, node, route, position, seen_at = (np.zeros(sites, np.int64) for _ in range(5))
    size, listed = np.zeros(1, np.int64), np.zeros(sites, dtype=bool)
    return Workspace(
        rules=rules,
        near=near,
        incidence=_incidence(net, rules),
        ledger=Ledger(
            np.zeros(count),
            np.zeros(clusters, np.int64),
            np.zeros((net.vehicles, rules.load.shape[1])),
        ),
        candidates=Candidates(site, node, route, position, np.zeros(sites), seen_at, size, listed),
        parents=stored_plan(net)[:0],
        penalties=np.zeros(count),
        violation=np.zeros(count),
        appeal=np.ones(clusters),
        forced=np.zeros(sites, dtype=bool),
        sequence=stored_plan(net)[0],
        mean_profit=float(net.profit.sum() / max(1, clusters - 1)) or 1.0,
        surplus=0.0,
        grouped=len(net.table.sites) > clusters,
    )


@kernel
def entries(lists: Lists, row: int) -> range:
    return range(lists.first[row], lists.first[row + 1])


def _incidence(net: Network, rules: Rules) -> Incidence:
    table, involved = net.table, rules.on_node != 0
    for row, k in np.argwhere(rules.on_cluster).tolist():
        involved[row] |= np.isin(net.site, net.needs(k))
    order = np.argsort(table.sites, kind="stable")
    first = np.searchsorted(table.sites[order], np.arange(len(net.worth) + 1))
    cluster = np.repeat(np.arange(len(net.profit)), np.diff(table.first))[order]
    matrices = rules.on_node.T, rules.on_cluster.T, involved * 1.0
    return Incidence(
        *map(_lists, matrices), clusters_of_site=Lists(first, cluster, np.ones(len(order)))
    )


def _lists(matrix: Floats) -> Lists:
    rows, items = np.nonzero(matrix)
    first = np.searchsorted(rows, np.arange(len(matrix) + 1))
    return Lists(first, np.ascontiguousarray(items), matrix[rows, items])
