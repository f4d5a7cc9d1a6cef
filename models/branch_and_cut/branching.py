"""What to branch on: a cluster if any is fractional, and else a node or a link."""

from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.branch_and_bound.tree import FRACTIONAL
from .model import Model, VariableBounds
from .parameters import TUNING
from .relaxation import Relaxation


def _score(down: Any, up: Any, gap: float) -> Any:
    return (down / gap + TUNING.least_fall) * (up / gap + TUNING.least_fall)


class ReliabilityBranching:
    """After Achterberg, Koch and Martin, "Branching Rules Revisited". All threads share one."""

    def __init__(self, model: Model, strong: int) -> None:
        self._model, self._strong = model, strong
        self._trials = np.zeros(model.variables)
        self._falls = np.zeros((2, model.variables))
        """Summed over each variable's trials, how the value fell for each unit down, and up."""

    def choose(self, lp: Relaxation, bounds: VariableBounds, gap: float) -> int | None:
        """Return the fractional variable whose two children fall the most, by product."""
        if not len(columns := self._fractional(lp, bounds)):
            return None
        variables, values = lp.contents.held[columns], lp.values[columns]
        moves = np.array([values, 1 - values])
        expected = np.minimum(self._pseudo_costs(variables, gap) * moves, gap)
        guesses = _score(expected[0], expected[1], gap)
        order = (-guesses).argsort(kind="stable")[: TUNING.candidates_per_trial * self._strong]
        best, highest, in_vain = int(variables[order[0]]), 0.0, 0
        for k in order.tolist() if self._strong > 1 and len(order) > 1 else ():
            variable, score = int(variables[k]), guesses[k]
            if self._trials[variable] < TUNING.reliability:
                down, up = (min(max(fall, 0), gap) for fall in lp.falls(int(columns[k])))
                self._falls[0, variable] += down / values[k]
                self._falls[1, variable] += up / (1 - values[k])
                self._trials[variable] += 1
                score, in_vain = _score(down, up, gap), in_vain + 1
            if score > highest:
                best, highest, in_vain = variable, score, 0
            if in_vain == self._strong:
                break
        return best

    def _fractional(self, lp: Relaxation, bounds: VariableBounds) -> Ints:
        """Return the columns that are fractional and free: those of clusters, if there are any."""
        model, held = self._model, lp.contents.held
        columns = np.flatnonzero(np.abs(lp.values - 0.5) < 0.5 - FRACTIONAL)
        columns = columns[bounds.upper[held[columns]] & ~bounds.lower[held[columns]]]
        clusters = columns[(columns >= len(model.oriented)) & (columns < model.first_link)]
        return clusters if len(clusters) else columns

    def _pseudo_costs(self, variables: Ints, gap: float) -> Floats:
        """A variable that was never tried is taken to be like the others."""
        falls, trials = self._falls[:, variables], self._trials[variables]
        usual = falls.sum(axis=1, keepdims=True) / trials.sum() if trials.any() else gap
        return np.where(trials > 0, falls / np.maximum(trials, 1), usual)
