"""The restricted master problem, relaxed, and kept warm in HiGHS.

Under rule ``any`` it is (10)-(13), where a route r pays for its own visits:

    max   sum_r p_r lambda_r
    s.t.  sum_r lambda_r       <= m        row 0, with dual gamma
          sum_r a_sr lambda_r  <= 1        row s, with dual beta_s; "= 1" once s is required

Under rule ``all`` no route pays alone. A variable z_k in [0, 1] is linked to each site that
cluster k needs:

    max   sum_k p_k z_k
    s.t.  the rows above
          z_k - sum_r a_sr lambda_r <= 0   a link, with dual pi_ks

The covering master of Lima Neto and others is the linked one without the limit of 1 on a site.

An ng-route can visit a site again, so a_sr may exceed 1. Each site's row also has an artificial
column, which is fixed at 0 outside phase one.
"""

from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np

from ..core.arrays import Floats, Ints
from ..core.bounds import objective_scale
from ..core.network import Network, Route, arcs_of
from .branching import Restrictions
from .pricing import Halted

Status = highspy.HighsModelStatus
INFINITY = highspy.kHighsInf


class MasterSolution(NamedTuple):
    value: float
    duals: Floats
    """gamma, then each site's beta, then each link's pi."""
    weights: dict[Route, float]
    """The routes with a positive lambda."""


class Links(NamedTuple):
    """The cluster and the site of each link. The links of one cluster are consecutive."""

    cluster: Ints
    site: Ints


class Master:
    def __init__(self, net: Network, *, covering: bool = False) -> None:
        self._net, self._most_visits = net, INFINITY if covering else 1
        self.routes: list[Route] = []
        self._known: set[Route] = set()
        self._arcs = np.empty(0, np.int64)  # of all routes in turn, as flat indices
        self._first_arcs: list[int] = []
        self._scale = objective_scale(net.profit)
        self.phase_one = False

        linked = net.rule_all or covering
        pairs = [(k, s) for k in net.clusters for s in net.needs(k) if linked]
        self.links = Links(*np.array(pairs, np.int64).reshape(-1, 2).T)
        self.visit_profit = net.worth * (not linked)
        """What a visit to each site pays by itself."""
        self.cluster_profit = net.profit * linked
        """What each z_k pays."""

        self.lp = lp = highspy.Highs()
        for key, value in ("output_flag", False), ("presolve", "off"), ("simplex_strategy", 0):
            _require(lp.setOptionValue(key, value))
        lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
        for upper in [net.vehicles, *[self._most_visits] * len(net.sites), *[0] * len(pairs)]:
            lp.addRow(-INFINITY, upper, 0, np.empty(0, np.int32), np.empty(0))
        self._profits: list[float] = []
        for s in net.sites:
            self._add_column(0, 0, np.bincount([s]))
        self._artificials = len(net.sites)
        for k in net.clusters if linked else ():
            self._add_column(net.profit[k], 1, np.append(0 * net.worth, self.links.cluster == k))
        self.first_route = len(self._profits)
        """The artificial columns come first, then any z_k, and from here on the routes."""

    def __len__(self) -> int:
        return len(self.routes)

    def add(self, routes: Iterable[Route]) -> int:
        """Add the routes that are not columns yet, and return how many those were."""
        net, arcs, first_arc = self._net, [], len(self._arcs)
        new = [route for route in dict.fromkeys(routes) if route not in self._known]
        for route in new:
            visits = np.bincount(net.site[[0, *route]], minlength=len(net.worth))
            entries = np.append(visits, -visits[self.links.site])
            self._add_column(float(self.visit_profit @ visits), INFINITY, entries)
            self._first_arcs.append(first_arc + len(arcs))
            arcs += (i * len(net.site) + j for i, j in arcs_of(route))
        self.routes += new
        self._known.update(new)
        self._arcs = np.append(self._arcs, np.array(arcs, np.int64))
        return len(new)

    def restrict(self, restrictions: Restrictions) -> None:
        """Switch off the columns that branching forbids, and require the required sites."""
        for s, required in enumerate(restrictions.required[1:], 1):
            self.lp.changeRowBounds(s, 1 if required else -INFINITY, self._most_visits)
        if self.first_route > self._artificials:
            self._set_upper(self._artificials, restrictions.pays[1:].astype(np.float64))
        if self.routes:
            allowed = restrictions.allowed.ravel()[self._arcs]
            valid = np.logical_and.reduceat(allowed, self._first_arcs)
            self._set_upper(self.first_route, np.where(valid, INFINITY, 0.0))
        self.set_phase(one=False)

    def set_phase(self, *, one: bool) -> None:
        """In phase one, the only aim is to drive the artificial columns to zero."""
        if one != self.phase_one:
            self.phase_one = one
            self._set_upper(0, np.full(self._artificials, INFINITY if one else 0.0))
            costs = np.array(self._profits) * (not one)
            costs[: self._artificials] = -float(one)
            self.lp.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def solve(self, seconds: float) -> MasterSolution | None:
        """Solve from the last basis. None means that the columns so far cannot meet the rows."""
        lp = self.lp
        lp.setOptionValue("time_limit", lp.getRunTime() + seconds)  # its clock spans all solves
        lp.run()
        if lp.getModelStatus() not in (Status.kOptimal, Status.kInfeasible, Status.kTimeLimit):
            lp.clearSolver()  # a poor basis; a cold start usually does better
            lp.run()
        status = lp.getModelStatus()
        if status == Status.kInfeasible and not self.phase_one:
            return None
        if status == Status.kTimeLimit:
            raise Halted
        if status != Status.kOptimal:
            raise Halted(f"HiGHS could not solve the master ({lp.modelStatusToString(status)})")
        solution, scale = lp.getSolution(), 1.0 if self.phase_one else self._scale
        return MasterSolution(
            value=lp.getObjectiveValue() / scale,
            duals=np.array(solution.row_dual) / scale,
            weights=self.weights(solution),
        )

    def weights(self, solution: highspy.HighsSolution) -> dict[Route, float]:
        """Return the routes with a positive lambda in `solution`."""
        values = np.array(solution.col_value[self.first_route :])
        return {self.routes[r]: float(values[r]) for r in np.flatnonzero(values > 1e-9)}

    def _add_column(self, profit: float, upper: float, entries: Floats | Ints) -> None:
        rows = np.flatnonzero(entries).astype(np.int32)
        self._profits.append(profit * self._scale)
        cost = 0.0 if self.phase_one else self._profits[-1]
        _require(self.lp.addCol(cost, 0, upper, len(rows), rows, entries[rows].astype(np.float64)))

    def _set_upper(self, first: int, upper: Floats) -> None:
        columns = np.arange(first, first + len(upper), dtype=np.int32)
        _require(self.lp.changeColsBounds(len(upper), columns, np.zeros(len(upper)), upper))


def _require(status: highspy.HighsStatus) -> None:
    """highspy returns its errors rather than raising them."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to the master problem")
