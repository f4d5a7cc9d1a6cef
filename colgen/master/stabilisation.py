"""Stabilisation: price between the master's duals, which swing, and a centre, which does not."""

import math
from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats
from ..parameters import TUNING
from .restricted import Master


class FixedSmoothing:
    """The paper's way: the centre is the last point, and each mispricing lowers its weight."""

    def __init__(self, master: Master, weight: float) -> None:
        self._master, self._weight = master, weight

    def points(self, duals: Floats) -> Iterator[Floats]:
        """Yield points until one finds a column. The last is `duals` itself."""
        while self._weight > 0:
            yield self._between(duals, self._weight)
            self._weight = max(0.0, round(self._weight - TUNING.smoothing_step, 9))
        yield duals

    def restart(self) -> None:
        """Pricing has changed, so that its earlier values no longer compare."""

    def learn(self, point: Floats, value: float, column: Floats | None, duals: Floats) -> None:
        """At `point`, the Lagrangian was `value` by the best route, which has this `column`."""
        self._master.centre = point

    def _between(self, duals: Floats, weight: float) -> Floats:
        centre = self._master.centre
        return duals if centre is None else weight * centre + (1 - weight) * duals


class AdaptiveSmoothing(FixedSmoothing):
    """The centre has the best Lagrangian so far, and its weight follows the slope at each point.

    This is from Pessoa, Sadykov, Uchoa and Vanderbeck, "Automation and Combination of
    Linear-Programming Based Stabilization Techniques in Column Generation".
    """

    def __init__(self, master: Master, weight: float, vehicles: int) -> None:
        super().__init__(master, weight)
        self._vehicles, self._best, self._first_try = vehicles, math.inf, True

    def points(self, duals: Floats) -> Iterator[Floats]:
        self._first_try, weight = True, self._weight
        while weight > 0.05:
            yield self._between(duals, weight)
            self._first_try, weight = False, 2 * weight - 1
        yield duals

    def restart(self) -> None:
        self._best = math.inf

    def learn(self, point: Floats, value: float, column: Floats | None, duals: Floats) -> None:
        master, way = self._master, 1e-3 * (duals - point)
        if self._first_try and self._weight:
            slope = master.lagrangian_rest(point + way) - master.lagrangian_rest(point)
            if column is not None:
                slope -= self._vehicles * float(np.sum(column[1:] * way[1:]))
            if slope < 0 or column is None:
                self._weight = max(0.01, self._weight - TUNING.smoothing_step)
            else:
                self._weight = min(0.97, self._weight + TUNING.smoothing_step * (1 - self._weight))
        if value < self._best:
            master.centre, self._best = point, value
