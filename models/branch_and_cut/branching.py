"""What to branch on: a cluster if any is fractional, then a node, then a link."""

from collections import defaultdict

import numpy as np

from ...core.solving.branch_and_bound.tree import FRACTIONAL
from ...core.solving.run import Run
from .links import Point
from .parameters import TUNING
from .relaxation import Relaxation, VariableBounds


class ReliabilityBranching:
    def __init__(self, run: Run, lp: Relaxation, strong: int) -> None:
        self._run, self._lp, self._strong = run, lp, strong
        self._pseudo_costs: dict[int, list[np.ndarray]] = defaultdict(list)
        """From each trial, how the value fell for each unit down, and up."""

    def choose(self, bounds: VariableBounds, point: Point) -> int | None:
        """If all is whole, the route does not fit, or rounding hides that it is no better."""
        nodes, free = len(point.y), bounds.upper & ~bounds.lower
        for variables, values, weights in (
            (nodes + np.arange(len(point.z)), point.z, self._run.net.profit + 1e-300),
            (np.arange(nodes), point.y, 1),
            (point.used, point.x, 1),
        ):
            fractionality = np.minimum(values, 1 - values) * free[variables]
            order = np.argsort(-fractionality * weights, kind="stable")
            if len(order := order[fractionality[order] > FRACTIONAL]):
                return self._strongest(point, variables[order].tolist(), values[order])
        return next((int(link) for link in point.used if free[link]), None)

    def _strongest(self, point: Point, variables: list[int], values: np.ndarray) -> int:
        """Take the variable whose two children fall the most, by product."""
        if self._strong == 1 or len(variables) == 1:
            return variables[0]
        scores, trials, gap = {}, 0, point.value - self._run.profit
        for variable, value in zip(variables, values, strict=True):
            rates, moves = self._pseudo_costs[variable], np.array([value, 1 - value])
            if len(rates) < TUNING.reliability and trials < self._strong and not self._run.over:
                ends = [
                    self._lp.estimate(variable, end, TUNING.strong_branching_iterations)
                    for end in (0, 1)
                ]
                rates.append(np.clip(point.value - np.array(ends), 0, gap) / moves)
                trials += 1
            if rates:
                scores[variable] = np.prod(np.mean(rates, axis=0) * moves + 1e-3 * gap)
        return max(scores, key=scores.__getitem__, default=variables[0])
