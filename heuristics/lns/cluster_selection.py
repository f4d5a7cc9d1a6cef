"""Under rule ``all``, choose the clusters to aim for: a site pays only with its whole cluster.

A cluster that has just been inserted is badly routed, and would be removed again before its routes
had become short. So the chain has two levels. A proposal changes the set of wanted clusters, which
gives the sites their values. Destroy and repair improve its routes for a trial of some iterations,
and only then is it compared with the last accepted plan.
"""

import math

from numpy.random import Generator

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.profit import missing_sites, needed_entries, profit_of
from ..kernels.ranking import draw, enter
from ..kernels.tours import UNSERVED, Tours, compact_all, fits, load, save, stop_count
from .operators.destroy import take_out
from .parameters import TUNING
from .penalties import Price, adapt_penalty, total_cost
from .state import Chain, Workspace


@kernel
def advance_trial(
    net: Network,
    tours: Tours,
    work: Workspace,
    chain: Chain,
    price: Price,
    base_temperature: float,
    rng: Generator,
) -> float:
    """Go on with the trial, or judge it and begin the next. Return the step's temperature."""
    state, length = chain.state, 0.0
    for r in range(net.vehicles):
        length += tours.length[r]
    leg = length / (1 + stop_count(tours))
    score = _score(net, tours, price)
    possible_gain = (
        TUNING.trial_saving * state.trial_left * state.moved * leg * (price.time + price.excess)
    )
    state.trial_left -= 1 / (
        TUNING.trial_iterations + TUNING.trial_iterations_per_site * state.moved
    )
    if state.trial_left <= 0 or score + possible_gain < state.threshold:
        if score >= state.threshold:
            save(tours, chain.accepted)
        else:
            load(net, tours, chain.accepted)
            save(tours, chain.current)
        state.threshold = _score(net, tours, price) + base_temperature * math.log(1 - rng.random())
        adapt_penalty(
            net,
            tours,
            state,
            TUNING.selection_penalty_step * (TUNING.target_feasible_selections - fits(net, tours)),
        )
        state.moved = _propose(net, tours, work, rng)
        state.trial_left, state.fresh = 1.0, True
    return TUNING.trial_temperature * state.trial_left * leg * price.time


@kernel
def _score(net: Network, tours: Tours, price: Price) -> float:
    return profit_of(net, tours.chosen) - total_cost(net, tours, price)


@kernel
def _propose(net: Network, tours: Tours, work: Workspace, rng: Generator) -> int:
    """Give up a few clusters that are won, and want a few others. Return their number of sites."""
    drops, adds, moved = _few(TUNING.drop_cluster, rng), _few(TUNING.add_cluster, rng), 0
    if drops + adds == 0:
        drops = adds = 1
    for k in range(len(work.value)):
        work.value[k] = 0.0
    for won in (True, False):
        _rank_clusters(net, tours, work, won)
        total = work.clusters.size[0]
        for _ in range(min(total, drops if won else adds)):
            moved += len(needed_entries(net, draw(work.clusters, TUNING.cluster_bias, rng)))
        left = work.clusters.size[0]  # those that were drawn stand behind these
        for rank in range(left) if won else range(left, total):
            _want(net, work, work.clusters.sites[rank])
    for k in range(1, len(work.value)):
        if work.value[k] == 0 and tours.chosen[k] != UNSERVED:
            take_out(net, tours, work, tours.chosen[k])
    compact_all(net, tours)
    return moved


@kernel
def _few(chance: float, rng: Generator) -> int:
    count = 0
    while rng.random() < (chance if count == 0 else TUNING.another_cluster):
        count += 1
    return count


@kernel
def _rank_clusters(net: Network, tours: Tours, work: Workspace, won: bool) -> None:
    """List those that are `won`, the poorest first, or the others, the richest first."""
    work.clusters.size[0] = 0
    for cluster in range(1, len(net.table.profit)):
        profit, lacking = net.table.profit[cluster], missing_sites(net, tours.chosen, cluster)
        if won and lacking == 0:
            enter(work.clusters, cluster, profit / len(needed_entries(net, cluster)))
        elif not won and lacking > 0:
            enter(work.clusters, cluster, -profit / lacking)


@kernel
def _want(net: Network, work: Workspace, cluster: int) -> None:
    """A site is worth all that would be lost without it. A poor cluster gets its try like any."""
    for at in needed_entries(net, cluster):
        work.value[net.table.sites[at]] += max(net.table.profit[cluster], work.mean_profit)
