"""One annealing chain: destroy, repair, improve, and accept or reject."""

import math

import numpy as np
from numpy.random import Generator

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.profit import profit_of
from ..kernels.ranking import random_below
from ..kernels.tours import UNSERVED, Tours, fits, keep, measure, save, span, undo
from .cluster_selection import advance_trial
from .operators.crossover import crossover
from .operators.destroy import add_candidate, any_stop, destroy
from .operators.local_search import drop_excess, optimise_changed_nodes, two_opt_changed
from .operators.perturbation import random_two_opt, rebuild_route
from .operators.repair import repair, repair_price
from .parameters import TUNING
from .penalties import Price, adapt_penalty, price_of, temperature_factor, total_cost
from .state import Chain, Workspace, clear


@kernel
def iterate(
    net: Network,
    tours: Tours,
    work: Workspace,
    chain: Chain,
    count: int,
    base_temperature: float,
    rng: Generator,
) -> None:
    """Take `count` steps. Before and after, `tours` is the chain's current plan."""
    state = chain.state
    value, profit = _value_and_profit(net, tours, work)
    for _ in range(count):
        price = price_of(net, tours, work, state, profit)
        if work.parameters.grouped:
            temperature = advance_trial(net, tours, work, chain, price, base_temperature, rng)
        else:
            temperature = base_temperature * temperature_factor(state)
            adapt_penalty(
                net,
                tours,
                state,
                work.parameters.penalty_step * (work.parameters.target_feasible - fits(net, tours)),
            )
        threshold = value - total_cost(net, tours, price) + temperature * math.log(1 - rng.random())
        if state.fresh:
            threshold = -np.inf
            for k in range(len(net.worth)):
                add_candidate(tours, work, k)
        _make_neighbour(net, tours, work, price, state.fresh and state.best == 0, rng)
        new_value, new_profit = _value_and_profit(net, tours, work)
        if new_profit > state.best and fits(net, tours):
            state.best = new_profit
            save(tours, chain.best)
        if new_value - total_cost(net, tours, price) > threshold:
            keep(tours, chain.current)
            value, profit = new_value, new_profit
        else:
            undo(net, tours, chain.current)
            if state.fresh:  # a window was missed, and the proposal is gone
                value, profit = _value_and_profit(net, tours, work)
                state.trial_left = 0.0
        state.fresh = False


@kernel
def _make_neighbour(
    net: Network, tours: Tours, work: Workspace, price: Price, strict: bool, rng: Generator
) -> None:
    forced = _destroy_or_perturb(net, tours, work, rng)
    repair(net, tours, work, repair_price(price, strict, rng), 0 if strict else forced, rng)
    if not net.windows:
        two_opt_changed(net, tours, work)
    if len(net.site) > len(net.worth):
        optimise_changed_nodes(net, tours, work)
    if rng.random() < TUNING.drop_excess:
        drop_excess(net, tours, work, price)
    clear(work.changed)
    for r in range(net.vehicles):
        if tours.touched[r] and not net.windows:  # insertions have only added to the length
            measure(net, tours, r)


@kernel
def _destroy_or_perturb(net: Network, tours: Tours, work: Workspace, rng: Generator) -> int:
    """Take stops out, in one of several ways. Return a site that must go in, or 0."""
    kind, centre, forced = rng.random(), any_stop(tours, rng), 0
    if kind < work.parameters.crossover and len(work.parents) > 0:
        crossover(net, tours, work, rng)
        return 0
    if kind > 1 - TUNING.random_two_opt:
        random_two_opt(net, tours, work, centre, rng)
    elif kind > 1 - TUNING.random_two_opt - TUNING.start_unserved:
        for _ in range(4):
            u = 1 + random_below(len(net.site) - 1, rng)
            if tours.chosen[net.site[u]] == UNSERVED:
                centre, forced = u, net.site[u] if rng.random() < TUNING.force_site else 0
                break
    destroy(net, tours, work, centre, rng)
    if rng.random() * len(net.site) < TUNING.rebuild_route:
        rebuild_route(net, tours, work, rng)
    return forced


@kernel
def _value_and_profit(net: Network, tours: Tours, work: Workspace) -> tuple[float, float]:
    """The value of all stops to the chain, and the plan's profit."""
    value = 0.0
    for r in range(net.vehicles):
        for p in span(1, tours.size[r] + 1):
            value += work.value[np.uint64(net.site[tours.stops[r, p]])]
    return value, profit_of(net, tours.chosen) if work.parameters.grouped else value
