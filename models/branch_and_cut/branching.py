"""What to branch on: a cluster if any is fractional, and else a node or a link."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.branch_and_bound.tree import FRACTIONAL
from .model import Model, VariableBounds
from .parameters import TUNING
from .relaxation import Relaxation


class Choice(NamedTuple):
    variable: int
    value: float


class ReliabilityBranching:
    """After Achterberg, Koch and Martin, "Branching Rules Revisited". All threads share one."""

    def __init__(self, model: Model, strong: int) -> None:
        self._model, self._strong = model, strong
        self._falls, self._seen = np.zeros((2, 2, model.variables), np.float32)
        """For each way and variable: the sum of the falls in value for a unit, and their number."""

    def learn(self, choice: Choice, way: int, fall: float) -> None:
        if (move := abs(way - choice.value)) > FRACTIONAL:
            self._falls[way, choice.variable] += (
                max(fall, 0) / self._model.unit / move**TUNING.power
            )
            self._seen[way, choice.variable] += 1

    def choose(self, lp: Relaxation, bounds: VariableBounds, gap: float) -> Choice | None:
        """Take the variable whose two children fall the most, by product. None is fractional."""
        held, values, model = lp.contents.held, lp.values, self._model
        columns = np.flatnonzero(np.abs(values - 0.5) < 0.5 - FRACTIONAL)
        columns = columns[bounds.upper[held[columns]] & ~bounds.lower[held[columns]]]
        if not len(columns):
            return None
        clusters = columns[(columns >= len(model.oriented)) & (columns < model.first_link)]
        columns = clusters if len(clusters) else columns
        if TUNING.tiers and columns[0] < model.first_link:
            columns = columns[columns < model.first_link]
        variables, values = held[columns], values[columns]
        scores = self._scores(variables, values, gap / model.unit)
        order = (-scores).argsort(kind="stable")[: TUNING.cand * self._strong].tolist()
        choices = [Choice(int(variables[k]), float(values[k])) for k in order]
        best, highest, before = choices[0], 0.0, lp.simplex.objective * model.unit
        since = 0
        for k, choice in zip(order, choices if len(choices) > 1 else (), strict=False):
            score = scores[k]
            if self._seen[1, choice.variable] < TUNING.reliability:
                down, up = (min(before - lp.estimate(int(columns[k]), way), gap) for way in (0, 1))
                self.learn(choice, 0, down)
                self.learn(choice, 1, up)
                score = (down + TUNING.floor * gap) * (up + TUNING.floor * gap) / model.unit**2
                since += 1
            if score > highest:
                best, highest, since = choice, score, 0
            if since >= TUNING.lookahead:
                break
        return best

    def _scores(self, variables: Ints, values: Floats, gap: float) -> Floats:
        """A variable that was never tried is taken to be like the others."""
        falls, seen = self._falls[:, variables], self._seen[:, variables]
        usual = (falls.sum(axis=1) + 1e-3 * gap) / (seen.sum(axis=1) + 1e-3) * TUNING.optimism
        rates = np.where(seen > 0, falls / np.maximum(seen, 1), usual[:, None])
        down, up = (
            np.minimum(rates * np.array([values, 1 - values]) ** TUNING.power, gap)
            + TUNING.floor * gap
        )
        return down * up
