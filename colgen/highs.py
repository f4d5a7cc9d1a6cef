"""A linear programme that HiGHS keeps warm between changes."""

import highspy
import numpy as np

from ..core.arrays import Floats
from .halting import Halted

Status = highspy.HighsModelStatus
INFINITY = highspy.kHighsInf


def maximiser() -> highspy.Highs:
    lp = highspy.Highs()
    configure(lp, output_flag=False, presolve="off", simplex_strategy=0)
    lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return lp


def configure(lp: highspy.Highs, **settings: bool | float | str) -> None:
    for key, value in settings.items():
        require(lp.setOptionValue(key, value))


def sparse(lines: Floats) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """Return dense rows or columns, one to a line, as `addRows` and `addCols` take them."""
    line, place = np.nonzero(lines)
    starts = np.searchsorted(line, np.arange(len(lines)))
    return len(line), starts.astype(np.int32), place.astype(np.int32), lines[line, place]


def resolve(lp: highspy.Highs, seconds: float) -> None:
    """Solve from the last basis. The programme must be feasible."""
    lp.setOptionValue("time_limit", lp.getRunTime() + seconds)  # its clock spans all solves
    lp.run()
    if lp.getModelStatus() not in (Status.kOptimal, Status.kTimeLimit):
        lp.clearSolver()  # a poor basis; a cold start usually does better
        lp.run()
    if (status := lp.getModelStatus()) == Status.kTimeLimit:
        raise Halted
    if status != Status.kOptimal:
        raise Halted(f"HiGHS could not solve a relaxation ({lp.modelStatusToString(status)})")


def require(status: highspy.HighsStatus) -> None:
    """highspy returns its errors rather than raising them."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to the linear programme")
