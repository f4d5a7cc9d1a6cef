"""The restricted master problem (10)-(13), relaxed, and kept warm in HiGHS.

    max   sum_r p_r lambda_r
    s.t.  sum_r lambda_r       <= m        row 0, with dual gamma
          sum_r a_kr lambda_r  <= 1        row k, with dual beta_k; "= 1" once k is required

An ng-route can visit a cluster again, so a_kr may exceed 1. Each cluster's row also has an
artificial column, which is fixed at 0 outside phase one.
"""

from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np

from ..core.arrays import Floats
from ..core.bounds import objective_scale
from ..core.network import Network, Route, arcs_of
from .branching import Restrictions
from .pricing import Halted

Status = highspy.HighsModelStatus
INFINITY = highspy.kHighsInf


class MasterSolution(NamedTuple):
    value: float
    duals: Floats
    """gamma, then each cluster's beta."""
    weights: dict[Route, float]
    """The routes with a positive lambda."""


class Master:
    def __init__(self, net: Network) -> None:
        self._net = net
        self._routes: list[Route] = []
        self._known: set[Route] = set()
        self._profits: list[float] = []
        self._arcs = np.empty(0, np.int64)  # of all routes in turn, as flat indices
        self._first_arcs: list[int] = []
        self._scale = objective_scale(net.profit)
        self._artificials = len(net.clusters)
        self.phase_one = False

        self._lp = lp = highspy.Highs()
        for key, value in ("output_flag", False), ("presolve", "off"), ("simplex_strategy", 0):
            _require(lp.setOptionValue(key, value))
        lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
        lp.addRow(-INFINITY, net.vehicles, 0, np.empty(0, np.int32), np.empty(0))
        for k in net.clusters:
            lp.addRow(-INFINITY, 1, 0, np.empty(0, np.int32), np.empty(0))
            _require(lp.addCol(0, 0, 0, 1, np.array([k], np.int32), np.ones(1)))

    def __len__(self) -> int:
        return len(self._routes)

    def add(self, routes: Iterable[Route]) -> int:
        """Add the routes that are not columns yet, and return how many those were."""
        net, arcs, first_arc = self._net, [], len(self._arcs)
        new = [route for route in dict.fromkeys(routes) if route not in self._known]
        for route in new:
            visits = np.bincount(net.cluster[[0, *route]]).astype(np.float64)
            rows = np.flatnonzero(visits).astype(np.int32)
            profit = float(net.profit[rows] @ visits[rows]) * self._scale
            cost = 0.0 if self.phase_one else profit
            _require(self._lp.addCol(cost, 0, INFINITY, len(rows), rows, visits[rows]))
            self._profits.append(profit)
            self._first_arcs.append(first_arc + len(arcs))
            arcs += (i * len(net.cluster) + j for i, j in arcs_of(route))
        self._routes += new
        self._known.update(new)
        self._arcs = np.append(self._arcs, np.array(arcs, np.int64))
        return len(new)

    def restrict(self, restrictions: Restrictions) -> None:
        """Switch off the columns that use a forbidden arc, and require the required clusters."""
        for k in self._net.clusters:
            self._lp.changeRowBounds(k, 1 if restrictions.required[k] else -INFINITY, 1)
        if self._routes:
            allowed = restrictions.allowed.ravel()[self._arcs]
            valid = np.logical_and.reduceat(allowed, self._first_arcs)
            self._set_upper(self._artificials, np.where(valid, INFINITY, 0.0))
        self.set_phase(one=False)

    def set_phase(self, *, one: bool) -> None:
        """In phase one, the only aim is to drive the artificial columns to zero."""
        if one != self.phase_one:
            self.phase_one = one
            self._set_upper(0, np.full(self._artificials, INFINITY if one else 0.0))
            costs = np.zeros(self._artificials + len(self))
            if one:
                costs[: self._artificials] = -1
            else:
                costs[self._artificials :] = self._profits
            self._lp.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def solve(self, seconds: float) -> MasterSolution | None:
        """Solve from the last basis. None means that the columns so far cannot meet the rows."""
        lp = self._lp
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
        weights = np.array(solution.col_value[self._artificials :])
        return MasterSolution(
            value=lp.getObjectiveValue() / scale,
            duals=np.array(solution.row_dual) / scale,
            weights={self._routes[r]: float(weights[r]) for r in np.flatnonzero(weights > 1e-9)},
        )

    def _set_upper(self, first: int, upper: Floats) -> None:
        columns = np.arange(first, first + len(upper), dtype=np.int32)
        _require(self._lp.changeColsBounds(len(upper), columns, np.zeros(len(upper)), upper))


def _require(status: highspy.HighsStatus) -> None:
    """highspy returns its errors rather than raising them."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to the master problem")
