"""The loop of Algorithm 1: ruin, recreate, and accept as simulated annealing does."""

import math
from typing import NamedTuple

from numpy.random import Generator

from ..core.jit import kernel
from ..core.network import Network
from . import insertion
from .insertion import apply_insertion
from .plan import Plan, copy_plan, profit_of
from .ranking import spin
from .removal import ruin
from .workspace import Workspace


class Search(NamedTuple):
    """The state of a search, but for its temperature."""

    current: Plan
    trial: Plan
    work: Workspace
    most_removed: int
    noise: float


class Batch(NamedTuple):
    """A stretch of iterations. Between two of them, Python looks at the clock."""

    iterations: int
    temperature: float
    cooling: float
    best_profit: float


@kernel
def iterate(net: Network, search: Search, batch: Batch, rng: Generator) -> tuple[int, float]:
    """Run `batch`, or until the current plan is a new best. Return iterations and temperature."""
    current, trial, work = search.current, search.trial, search.work
    profit, temperature, done = profit_of(net, current), batch.temperature, 0
    while done < batch.iterations:
        copy_plan(current, trial)
        ruin(net, trial, work, search.most_removed, rng)
        noise = search.noise if rng.random() < 0.5 else 0.0
        apply_insertion(net, trial, work, spin(insertion.WEIGHTS, rng), noise, rng)
        new_profit = profit_of(net, trial)
        if new_profit >= profit or rng.random() < math.exp((new_profit - profit) / temperature):
            copy_plan(trial, current)  # accepted by (18)
            profit = new_profit
        temperature *= batch.cooling
        done += 1
        if profit > batch.best_profit:
            break
    return done, temperature
