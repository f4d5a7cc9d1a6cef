"""A linear programme that HiGHS keeps warm between changes."""

from typing import Any

import highspy
import numpy as np

from ...arrays import Bools, Floats, Ints
from .stop import SearchStopped

Status = highspy.HighsModelStatus
INFINITY = highspy.kHighsInf


def linear_programme(*, maximise: bool = False) -> highspy.Highs:
    lp = highspy.Highs()
    configure(lp, output_flag=False, presolve="off", simplex_strategy=0)
    if maximise:
        lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return lp


def configure(lp: highspy.Highs, **settings: bool | float | str) -> None:
    for key, value in settings.items():
        require(lp.setOptionValue(key, value))


def sparse(lines: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """Return dense rows or columns, one to a line, as `addRows` and `addCols` take them."""
    line, place = np.nonzero(lines)
    starts = np.searchsorted(line, np.arange(len(lines)))
    values = lines[line, place].astype(np.float64)
    return len(line), starts.astype(np.int32), place.astype(np.int32), values


def basis_of(lp: Any) -> Ints:
    """Return the basic columns, and each basic row r as ``-1 - r``. The stubs lack the call."""
    return lp.getBasicVariables()[1]


def drop_slack_rows(lp: highspy.Highs, first: int) -> Bools:
    """Of the rows from `first` on, delete those whose slack is in the basis. Return which stay."""
    basic, keep = -1 - basis_of(lp) - first, np.ones(lp.getNumRow() - first, bool)
    keep[basic[basic >= 0]] = False
    places = (np.flatnonzero(~keep) + first).astype(np.int32)
    require(lp.deleteRows(len(places), places))
    return keep


def resolve(lp: highspy.Highs, seconds: float, *ends: Status) -> None:
    """Solve from the last basis, to the optimum or to one of the other `ends`."""
    lp.setOptionValue("time_limit", lp.getRunTime() + seconds)  # its clock spans all solves
    lp.run()
    if lp.getModelStatus() not in (Status.kOptimal, Status.kTimeLimit, *ends):
        lp.clearSolver()  # a poor basis; a cold start usually does better
        lp.run()
    if (status := lp.getModelStatus()) == Status.kTimeLimit:
        raise SearchStopped
    if status not in (Status.kOptimal, *ends):
        raise SearchStopped(
            f"HiGHS could not solve a relaxation ({lp.modelStatusToString(status)})"
        )


def require(status: highspy.HighsStatus) -> None:
    """highspy returns its errors rather than raising them."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to the linear programme")
