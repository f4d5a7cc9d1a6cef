"""The relaxation of one route with two customers or more, kept warm in HiGHS.

Variables are numbered: each y, each z, and then each link. HiGHS holds only some of the links.
No bound is its value. Since all variables are boxed, any duals of the right signs give a bound on
all links, whatever the tolerances.
"""

import math
from typing import Any, NamedTuple, cast

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...core.solving.bounds import lp_error, objective_scale, power_of_two
from ...core.solving.branch_and_bound.lp import (
    INFINITY,
    Status,
    basis_of,
    configure,
    drop_slack_rows,
    linear_programme,
    require,
    resolve,
    sparse,
)
from ...core.solving.graph.network import ROUNDING, Network
from ...core.solving.run import Run
from ...core.solving.statement import Kind, Part, part, site_model
from .cut_rows import CutRows, charge, no_cuts
from .links import WHOLE, LinkSet, Point, links_of, oriented_nodes
from .options import BcOptions
from .rule_rows import rule_rows

_PARTS: dict[tuple[Kind, str], str] = {
    ("set", "V"): "The depot 0, and the customers.",
    ("set", "E"): "The links: edges where travel is symmetric and has no windows, and else arcs.",
    (
        "variable",
        "x",
    ): "1 if the route takes the link. [SOP (9)]\n\nx[i,j] in {0,1}  for (i,j) in E",
    ("variable", "y"): "1 if the node is visited, as the depot is. [SOP (7)]\n\ny[0] = 1",
    ("variable", "z"): "1 if the cluster is won. [SOP (8)]\n\nz[k] in {0,1}  for k in K",
    ("constraint", "degree"): """Two links meet at a visited node. [CluTOP (3)]

        sum{j} x[i,j] + sum{j} x[j,i] = 2 y[i]  for i in V""",
    ("constraint", "leave"): """Where a node's links are arcs, one of them leaves it. [SOP (2)]

        sum{j} x[i,j] = y[i]  for i in V""",
    ("constraint", "budget"): """The route is within the budget. [SOP (5)]

        sum{(i,j) in E} c[i,j] x[i,j] <= T""",
    ("constraint", "win"): """A cluster needs each of its sites; under rule any, with equality. The
        depot counts as a cluster that pays nothing. [SOP (6)]

        z[k] <= sum{i in g} y[i]  for k in K, g in S[k]""",
    ("constraint", "rules"): """The problem's own constraints and capacities h. Under rule all, such
        rows also keep a win from being declined. [Orienteer]

        sum{i in V} v[h,i] y[i] + sum{k in K} w[h,k] z[k] <= upper[h]""",
    ("cut", "connectivity"): """A route that visits site g within a set U crosses into U, and out
        again. [SOP (4), on whole sites]

        sum{i in U, j notin U} (x[i,j] + x[j,i]) >= 2 sum{i in g, i in U} y[i]  for g in S""",
    ("cut", "logical"): """A node has one neighbour in a site at most. [Orienteer]

        sum{j in g} (x[i,j] + x[j,i]) <= y[i]  for i in V, g in S""",
    ("cut", "covers"): """Not all links W of a route, or a path, that is late are taken. [Orienteer]

        sum{(i,j) in W} x[i,j] <= |W| - 1""",
}


def statement(run: Run, options: BcOptions) -> list[Part]:
    net, nodes = run.net, len(run.net.site)
    counts = dict.fromkeys("Ex", len(links_of(net, net.usable).tail)) | dict.fromkeys("Vy", nodes)
    counts |= {"z": len(net.clusters), "degree": nodes, "leave": int(oriented_nodes(net).sum())}
    counts |= {"budget": 1, "win": len(net.table.sites)}
    counts |= {"rules": len(rule_rows(net))}
    wanted = [key for key in _PARTS if getattr(options, key[1], key[1] != "rules" or net.rules)]
    return [*site_model(net), *(part(*key, _PARTS[key], counts.get(key[1])) for key in wanted)]


class VariableBounds(NamedTuple):
    """The bounds of all variables."""

    lower: Bools
    upper: Bools


class Pricing(NamedTuple):
    bound: float
    gains: Floats
    """Each variable's reduced cost. Moving it against that sign costs the bound as much."""


class Relaxation:
    def __init__(self, net: Network, links: LinkSet) -> None:
        nodes, table = len(net.site), net.table
        self._net, self.links, self.first_link = net, links, nodes + len(net.profit)
        self._scale, self._time_scale = objective_scale(net.profit), power_of_two(net.limit, 128)
        self._oriented, self.cuts = oriented_nodes(net), no_cuts(nodes)
        self.held = np.arange(self.first_link)
        """The variable of each column."""

        needs = np.zeros((len(table.sites), self.first_link))
        needs[:, :nodes] -= table.sites[:, None] == net.site
        needs[
            np.arange(len(needs)), nodes + np.repeat(range(len(net.profit)), np.diff(table.first))
        ] = 1
        own = np.eye(nodes, self.first_link)
        self._budget = nodes + self._oriented.sum()
        self._selection = np.vstack(
            [-2 * own, -own[self._oriented], 0 * own[:1], needs, rule_rows(net)]
        )
        """The columns of y and z in the rows before the cuts."""
        upper = np.zeros(len(self._selection))
        upper[self._budget] = net.limit * (1 + 4 * ROUNDING) * self._time_scale
        self._capacity, self._equal = upper[self._budget], np.arange(len(upper)) < self._budget
        self._equal[self._budget + 1 :][: len(needs)] = not net.rule_all

        self._profit, ones = np.append(np.zeros(nodes), net.profit), np.ones(self.first_link)
        self.lp = linear_programme()  # it minimises, since only then can HiGHS stop at a cutoff
        configure(self.lp, simplex_strategy=1)
        require(self.lp.addVars(len(ones), 0 * ones, ones))
        require(
            self.lp.changeColsCost(
                len(ones), self.held.astype(np.int32), -self._scale * self._profit
            )
        )
        lower = np.where(self._equal, 0, -INFINITY)
        require(self.lp.addRows(len(upper), lower, upper, *sparse(self._selection)))

    @property
    def held_links(self) -> LinkSet:
        return self.links.only(self.held[self.first_link :] - self.first_link)

    def add_links(self, variables: Ints) -> None:
        links, count = self.links.only(variables - self.first_link), len(variables)
        columns, each = np.zeros((count, self.lp.getNumRow()), np.float64), np.arange(count)
        columns[each, links.tail] = columns[each, links.head] = 1
        arcs = self._oriented[links.tail]
        columns[each[arcs], len(self._oriented) + links.tail[arcs]] = 1
        columns[:, self._budget] = links.time * self._time_scale
        columns[:, len(self._selection) :] = self.cuts.on(links).T
        zeros = np.zeros(count)
        require(self.lp.addCols(count, zeros, zeros, zeros + 1, *sparse(columns)))
        self.held = np.append(self.held, variables)

    def drop_links(self, wanted: Bools) -> None:
        """Delete the links that are neither `wanted` nor in the basis."""
        keep, basic = wanted[self.held], basis_of(self.lp)
        keep[: self.first_link] = keep[basic[basic >= 0]] = True
        places = np.flatnonzero(~keep).astype(np.int32)
        require(self.lp.deleteCols(len(places), places))
        self.held = self.held[keep]

    def forget_links(self, bounds: VariableBounds) -> VariableBounds:
        """Drop for good what `bounds` rules out, and return it in the new numbers."""
        keep = bounds.upper.copy()
        keep[: self.first_link] = keep[self.held] = True
        self.links, self.held = (
            self.links.only(keep[self.first_link :]),
            keep.cumsum()[self.held] - 1,
        )
        return VariableBounds(bounds.lower[keep], bounds.upper[keep])

    def add_cuts(self, new: CutRows) -> None:
        zeros = np.zeros(len(new.kind))
        clusters = np.zeros((len(zeros), len(self._net.profit)), np.int32)
        lines = np.hstack([new.weight, clusters, new.on(self.held_links)])
        require(self.lp.addRows(len(zeros), zeros - INFINITY, zeros, *sparse(lines)))
        self.cuts = self.cuts.plus(new)

    def drop_slack_cuts(self) -> None:
        self.cuts = self.cuts.only(drop_slack_rows(self.lp, len(self._selection)))

    def set_bounds(self, bounds: VariableBounds) -> None:
        if len(missing := np.setdiff1d(np.flatnonzero(bounds.lower), self.held)):
            self.add_links(missing)
        places = np.arange(len(self.held), dtype=np.int32)
        lower, upper = (side[self.held].astype(np.float64) for side in bounds)
        require(self.lp.changeColsBounds(len(places), places, lower, upper))

    def solve(self, seconds: float, cutoff: float = -math.inf) -> Point | None:
        """Return the best point on the links held, or None if there is none above `cutoff`."""
        configure(self.lp, objective_bound=-cutoff * self._scale)
        resolve(self.lp, seconds, Status.kInfeasible, Status.kObjectiveBound)
        if self.lp.getModelStatus() != Status.kOptimal:
            return None
        values, nodes = np.array(self.lp.getSolution().col_value), len(self._oriented)
        y, z, x = np.split(values, [nodes, self.first_link])
        used = self.held[self.first_link :][x > WHOLE]
        value, links = (
            -self.lp.getObjectiveValue() / self._scale,
            self.links.only(used - self.first_link),
        )
        return Point(value, y, z, used, links, x[x > WHOLE])

    def estimate(self, variable: int, value: float, iterations: int) -> float:
        """Guess the relaxation's value with a free `variable` fixed. This prunes nothing."""
        lp, column = self.lp, int(np.flatnonzero(self.held == variable)[0])
        basis = lp.getBasis()
        configure(lp, simplex_iteration_limit=iterations)
        require(lp.changeColBounds(column, value, value))
        lp.run()
        infeasible, guess = lp.getModelStatus() == Status.kInfeasible, -lp.getObjectiveValue()
        require(lp.changeColBounds(column, 0, 1))
        configure(lp, simplex_iteration_limit=2**31 - 1)
        require(lp.setBasis(basis))
        return -math.inf if infeasible else guess / self._scale

    def price(self, bounds: VariableBounds) -> Pricing:
        """Bound the plans in `bounds` by the last duals, or show by a ray that there are none."""
        if self.lp.getModelStatus() != Status.kInfeasible:
            duals = -np.array(self.lp.getSolution().row_dual) / self._scale
            return self._lagrangian(bounds, duals, self._profit)
        ray = self._lagrangian(bounds, -cast(Any, self.lp).getDualRay()[2], 0 * self._profit)
        return Pricing(-math.inf if ray.bound < 0 else math.inf, ray.gains)

    def _lagrangian(self, bounds: VariableBounds, duals: Floats, profit: Floats) -> Pricing:
        nodes, first_cut = len(self._oriented), len(self._selection)
        base = np.where(self._equal, duals[:first_cut], np.maximum(duals[:first_cut], 0))
        cuts, leaving = np.maximum(duals[first_cut:], 0), base[:nodes].copy()
        leaving[self._oriented] += base[nodes : self._budget]

        live = np.flatnonzero(bounds.upper[self.first_link :])
        links, gains = self.links.only(live), np.zeros(len(bounds.upper))
        own = -(
            leaving[links.tail]
            + base[links.head]
            + base[self._budget] * self._time_scale * links.time
        )
        charge(self.cuts, cuts, links, own)
        gains[self.first_link + live] = own
        gains[: self.first_link] = profit - np.einsum("r,rc", base, self._selection)
        gains[:nodes] -= np.einsum("r,rc", cuts, self.cuts.weight)

        taken, budget_term = (
            bounds.lower | (bounds.upper & (gains > 0)),
            base[self._budget] * self._capacity,
        )
        error = nodes * (lp_error(np.abs(base)) + lp_error(cuts)) + lp_error(
            np.append(profit, budget_term)
        )
        return Pricing(float(budget_term + gains[taken].sum() + error), gains)
