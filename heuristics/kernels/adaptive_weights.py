"""Adaptive weights for the operators of an ALNS, after Ropke and Pisinger."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.solving.jit import kernel

NEW_BEST, BETTER, ACCEPTED = 33.0, 13.0, 9.0
"""Scores, for what an operator has led to."""
LEAST_WEIGHT = 1e-6


class RouletteWheel(NamedTuple):
    weights: Floats
    scores: Floats
    uses: Floats
    """Of each operator since the weights last changed."""


def make_wheel(operators: int) -> RouletteWheel:
    return RouletteWheel(np.ones(operators), np.zeros(operators), np.zeros(operators))


@kernel
def reward(wheel: RouletteWheel, operator: int, score: float) -> None:
    wheel.scores[operator] += score
    wheel.uses[operator] += 1


@kernel
def adapt(wheel: RouletteWheel, reaction: float) -> None:
    """Move each weight towards its operator's mean score."""
    for operator in range(len(wheel.weights)):
        mean = wheel.scores[operator] / max(wheel.uses[operator], 1.0)
        weight = (1 - reaction) * wheel.weights[operator] + reaction * mean
        wheel.weights[operator] = max(weight, LEAST_WEIGHT)
        wheel.scores[operator] = wheel.uses[operator] = 0.0
