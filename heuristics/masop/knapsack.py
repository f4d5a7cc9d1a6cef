"""A knapsack problem with conflicts. MASOP solves thousands, so they go straight to HiGHS."""

from typing import NamedTuple

import highspy
import numpy as np

from ...core.arrays import Floats, Ints


class Packing(NamedTuple):
    """Maximise the profit of items whose weights fit `capacity`, and that share no resource."""

    profit: Floats
    weight: Floats
    resources: Ints
    """A row for each item, of the resources that it takes. Negative numbers fill up a row."""
    capacity: float


def pack(packing: Packing, seconds: float) -> Ints:
    """Return the items chosen, which may overfill by a hair. Row 0 of the MIP is the capacity."""
    items, rows = len(packing.profit), int(packing.resources.max(initial=0)) + 2
    unit = max(packing.capacity, np.abs(packing.weight).max(initial=0)) or 1.0
    index = np.column_stack([np.full(items, -1), packing.resources]) + 1
    value = np.column_stack([packing.weight / unit, np.ones(packing.resources.shape)])
    used = np.column_stack([np.ones(items, dtype=bool), packing.resources >= 0])

    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_, lp.sense_ = items, rows, highspy.ObjSense.kMaximize
    lp.col_cost_ = packing.profit / min(1.0, packing.profit.max(initial=0) or 1.0)
    lp.col_lower_, lp.col_upper_ = np.zeros(items), np.ones(items)
    lp.integrality_ = [highspy.HighsVarType.kInteger] * items
    lp.row_lower_ = np.full(rows, -highspy.kHighsInf)
    lp.row_upper_ = np.append(packing.capacity / unit, np.ones(rows - 1))
    lp.a_matrix_.start_ = np.append(0, used.sum(axis=1).cumsum())
    lp.a_matrix_.index_, lp.a_matrix_.value_ = index[used], value[used]

    highspy.Highs.resetGlobalScheduler(True)  # or a new number of threads would fail
    highs = highspy.Highs()
    for key, setting in {"output_flag": False, "threads": 1, "time_limit": seconds}.items():
        highs.setOptionValue(key, setting)
    highs.passModel(lp)
    highs.run()
    found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return np.flatnonzero(np.array(highs.getSolution().col_value if found else []) > 0.5)
