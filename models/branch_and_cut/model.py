"""The integer programme of one route with two customers or more, without its cuts.

Variables are numbered: each y, the z of each cluster that has several nodes, and then each link.
The rows are the degrees, the arcs that leave each oriented node, the budget, wins and rules.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...core.solving.bounds import power_of_two
from ...core.solving.graph.network import ROUNDING, Network
from .links import LinkSet, oriented_nodes
from .simplex.factors import Sparse


class Model(NamedTuple):
    links: LinkSet
    oriented: Bools
    wins: Ints
    """For each cluster, the variable that says whether it is won."""
    profit: Floats
    """Of each y and z, in units of `unit`."""
    unit: float
    columns: Sparse
    """Those of y and z."""
    limit: Floats
    equal: Bools
    """Each row's right-hand side, and whether it is an equation."""
    budget_row: int
    time_scale: float

    @property
    def first_link(self) -> int:
        return len(self.profit)

    @property
    def variables(self) -> int:
        return len(self.profit) + len(self.links.tail)


class VariableBounds(NamedTuple):
    """The bounds of all variables."""

    lower: Bools
    upper: Bools


def model_of(net: Network, links: LinkSet) -> Model:
    nodes, table, oriented, wins = len(net.site), net.table, oriented_nodes(net), wins_of(net)
    first_link, budget_row = max(nodes, wins.max() + 1), nodes + int(oriented.sum())
    winner = wins[np.repeat(np.arange(len(wins)), np.diff(table.first))]
    sites, winner = table.sites[winner >= nodes], winner[winner >= nodes]
    needs = np.zeros((len(sites), first_link))
    needs[:, :nodes] -= sites[:, None] == net.site
    needs[np.arange(len(needs)), winner] = 1
    stated = rule_rows(net)
    rules = np.zeros((len(stated), first_link))
    np.add.at(rules.T, np.append(np.arange(nodes), wins), stated.T)

    own = np.eye(nodes, first_link)
    lines = np.vstack([-2 * own, -own[oriented], 0 * own[:1], needs, rules]).T
    column, row = np.nonzero(lines)
    first = np.searchsorted(column, np.arange(first_link + 1))
    columns = Sparse(first.astype(np.uint32), row.astype(np.uint32), lines[column, row])
    limit, time_scale = np.zeros(lines.shape[1]), power_of_two(net.limit, 128)
    limit[budget_row] = net.limit * (1 + 4 * ROUNDING) * time_scale
    equal = np.arange(len(limit)) < budget_row
    equal[budget_row + 1 :][: len(needs)] = not net.rule_all

    unit = 1 / power_of_two(float(net.profit.max()), 1)
    profit = np.bincount(wins, net.profit / unit, first_link).astype(np.float64)
    return Model(links, oriented, wins, profit, unit, columns, limit, equal, budget_row, time_scale)


def wins_of(net: Network) -> Ints:
    """A cluster of one node is won if that node is visited, so it needs no variable of its own."""
    site = net.table.sites[net.table.first[:-1]]
    has_own = (np.diff(net.table.first) > 1) | (np.diff(net.first)[site] > 1)
    return np.where(has_own, len(net.site) + has_own.cumsum() - 1, net.first[site])


def rule_rows(net: Network) -> Floats:
    """Return the constraints, the capacities, and what rule all needs for them.

    Each row is on y and on every cluster's z, and is 0 at most. The depot's y gives constants.
    """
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
