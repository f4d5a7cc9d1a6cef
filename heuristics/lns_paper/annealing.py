"""The loop of Algorithm 1: ruin, recreate, and accept as simulated annealing does."""

import math
from typing import NamedTuple

from numpy.random import Generator

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.profit import profit_of
from ..kernels.ranking import roulette
from . import insertion
from .completion import complete, drop_clusters
from .insertion import apply_insertion
from .plan import Plan, copy_plan, duration_of
from .removal import ruin
from .workspace import Workspace


class Search(NamedTuple):
    """The state of a search, but for its temperature."""

    current: Plan
    trial: Plan
    spare: Plan
    work: Workspace
    most_removed: int
    noise: float
    time_price: float
    """The profit that acceptance gives up to save a unit of time."""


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
    temperature, done = batch.temperature, 0
    score = profit_of(net, current.vehicle) - search.time_price * duration_of(current)
    while done < batch.iterations:
        copy_plan(current, trial)
        if net.rule_all and rng.random() < 0.5:
            drop_clusters(net, trial, work, rng)
        ruin(net, trial, work, search.most_removed, rng)
        noise = search.noise if rng.random() < 0.5 else 0.0
        if net.rule_all:
            complete(net, trial, search.spare, work, noise, rng)
        else:
            apply_insertion(net, trial, work, roulette(insertion.WEIGHTS, rng), noise, rng)
        profit = profit_of(net, trial.vehicle)
        new_score = profit - search.time_price * duration_of(trial)
        record = profit > batch.best_profit
        if (
            record
            or new_score >= score
            or rng.random() < math.exp((new_score - score) / temperature)
        ):
            copy_plan(trial, current)  # accepted by (18)
            score = new_score
        temperature *= batch.cooling
        done += 1
        if record:
            break
    return done, temperature
