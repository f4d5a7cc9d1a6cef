"""After enumeration, a node needs only the routes of its pool. Pricing is then a scan."""

import math

import highspy
import numpy as np

from ..core.arrays import Floats, Paths
from ..core.bounds import objective_scale
from ..core.network import Network
from .highs import Status, configure, require
from .labeling.marks import tally
from .master import Master
from .pricing import Priced, Prices
from .scope import Scope


def values_of(paths: Paths, prices: Prices) -> Floats:
    values = np.zeros(len(paths))
    tally(prices.marks, paths, values)
    for passage, gain in prices.passages:
        values += gain * passage.uses(paths)
    return values


def price_pool(pool: Paths, prices: Prices, floor: float, most: int) -> Priced:
    values = values_of(pool, prices)
    above = np.flatnonzero(values > floor)
    best = above[np.argsort(-values[above], kind="stable")[:most]]
    return Priced(float(values.max(initial=floor)), pool[best])


def solve_mip(net: Network, scope: Scope, least: float, seconds: float) -> tuple[Paths, float]:
    """Solve the master over the scope's paths in whole numbers, for a profit of `least` or more.

    Return the routes of its best plan, and a bound that is as good as HiGHS's tolerances.
    """
    master, scale = Master(net, scope), objective_scale(net.profit)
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
