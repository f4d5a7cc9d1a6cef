"""Run the dual simplex method in batches of pivots, in arrays that grow as they must."""

from collections.abc import Callable

import numpy as np

from ....core.arrays import Floats
from ..parameters import TUNING
from .elimination import make_active
from .factors import ETAS, make_factors, sparse
from .pivoting import UNFINISHED, Basis, Goal, Programme, Scratch, iterate, restart


class Simplex:
    """After `solve`, `basis` holds the solution, and `objective` its value."""

    def __init__(self, tick: Callable[[], None]) -> None:
        """`tick` is called between batches, and may raise."""
        self._tick, self._rows, self._entries = tick, 0, 0

    def solve(self, lp: Programme, status: Floats, goal: Goal) -> int:
        """Start from the basis that `status` gives. The outcome is `UNFINISHED` if it circles."""
        rows, columns = len(lp.limit), len(lp.profit)
        entries = 3 * int(lp.columns.first[columns]) + 8 * rows
        if rows > self._rows or entries > self._entries:
            self._reserve(max(self._rows, rows + rows // 4), max(self._entries, 2 * entries))
        self._lp, self._goal, self._state = lp, goal, np.empty((4, columns))
        self._state[0] = status
        status, value, gain, way = self._state
        self.basis = Basis(np.empty(rows, np.uint32), status, value, gain, way, np.empty(rows))
        self._work = Scratch(
            self._by_rows, np.empty(columns), np.empty(columns + 1, np.uint32), *np.empty((3, rows))
        )
        for _ in range(20 + rows):
            self._restart()
            outcome, self.objective = iterate(
                lp, self.basis, self._factors, self._work, goal, TUNING.pivots_per_factorisation
            )
            if outcome != UNFINISHED:
                return outcome
            self._tick()
        return UNFINISHED

    def estimate(self, column: int, fixed: float) -> float:
        """Return the value after a few pivots with a basic `column` fixed, and undo them."""
        lp, basis, count = self._lp, self.basis, self._factors.counts
        if count[ETAS] > TUNING.strong_branching_iterations // 2:
            self._restart()
        before = self._state.copy(), basis.basic.copy(), count[ETAS]
        bounds = lp.lower[column], lp.upper[column]
        lp.lower[column] = lp.upper[column] = fixed
        _, value = iterate(
            lp, basis, self._factors, self._work, self._goal, TUNING.strong_branching_iterations
        )
        lp.lower[column], lp.upper[column] = bounds
        self._state[:], basis.basic[:], count[ETAS] = before
        return value

    def _restart(self) -> None:
        while not restart(
            self._lp, self.basis, self._factors, self._active, self._work, self._goal
        ):
            self._reserve(self._rows, 2 * self._entries)

    def _reserve(self, rows: int, entries: int) -> None:
        etas = TUNING.pivots_per_factorisation + 2 * TUNING.strong_branching_iterations
        self._rows, self._entries, self._by_rows = rows, entries, sparse(rows, entries)
        self._factors, self._active = make_factors(rows, entries, etas), make_active(rows, entries)
