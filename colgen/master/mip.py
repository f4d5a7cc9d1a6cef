"""The restricted master as a MIP, over a fixed list of routes."""

import math

import highspy
import numpy as np

from ...core.arrays import Paths
from ...core.solving.bounds import objective_scale
from ...core.solving.branch_and_bound.lp import Status, configure, require
from ...core.solving.graph.network import Network
from .restricted import Master
from .subproblem import Subproblem


def solve_mip(
    net: Network, subproblem: Subproblem, least: float, seconds: float
) -> tuple[Paths, float]:
    """Solve the master over the subproblem's paths as a MIP, for a profit of `least` or more.

    Return the routes of its best plan, and a bound that is as good as HiGHS's tolerances.
    """
    master, scale = Master(net, subproblem), objective_scale(net.profit)
    mip, places = master.lp, np.arange(master.lp.getNumCol(), dtype=np.int32)
    require(mip.changeColBounds(0, 0, 0))
    require(mip.changeColsIntegrality(len(places), places, np.ones(len(places), np.uint8)))
    profits = np.array(mip.getLp().col_cost_)
    require(mip.addRow(least * scale, math.inf, len(places) - 1, places[1:], profits[1:]))
    configure(mip, presolve="on", simplex_strategy=1, time_limit=seconds, mip_rel_gap=0.0)
    mip.run()
    info, plan = mip.getInfo(), master.paths[:0]
    if mip.getModelStatus() == Status.kInfeasible:
        return plan, least
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        plan = master.support(np.round(mip.getSolution().col_value))[0]
    solved = mip.getModelStatus() == Status.kOptimal
    return plan, info.mip_dual_bound / scale if solved else math.inf
