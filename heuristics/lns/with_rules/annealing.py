"""One annealing chain under rules: change, make fit, repair, and accept or reject."""

import math

from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.profit import missing_sites
from ...kernels.route_improvement import two_opt
from ...kernels.tours import Tours, fits, keep, measure, save, undo
from ..parameters import WITH_RULES
from ..state import Chain
from .dropping import drop_useless, make_fit
from .ledger import recount, violation
from .moves import change
from .repair import add_candidate, repair
from .state import Workspace


@kernel
def iterate(
    net: Network,
    tours: Tours,
    work: Workspace,
    chain: Chain,
    count: int,
    temperature: float,
    rng: Generator,
) -> None:
    """Take `count` steps. Before and after, `tours` is the chain's current plan."""
    state = chain.state
    recount(net, tours, work)
    _note_violations(work)
    profit, time = _profit(net, work), _time_share(net, tours, work)
    for _ in range(count):
        penalty = _adapt_penalties(work)
        _make_neighbour(net, tours, work, state.fresh, rng)
        new_profit, new_time, new_penalty = _profit(net, work), _time_share(net, tours, work), 0.0
        for row in range(len(work.penalties)):
            new_penalty += work.penalties[row] * violation(work, row, work.ledger.total[row])
        is_plan = fits(net, tours)
        if is_plan and new_penalty == 0 and new_profit > state.best:
            state.best = new_profit
            save(tours, chain.best)
        time_price = WITH_RULES.time_price * max(profit - work.surplus, work.mean_profit)
        gain = new_profit - profit - (new_penalty - penalty) - time_price * (new_time - time)
        if is_plan and (state.fresh or gain > temperature * math.log(1 - rng.random())):
            keep(tours, chain.current)
            _note_violations(work)
            profit, time = new_profit, new_time
        else:
            undo(net, tours, chain.current)
        state.fresh = False


@kernel
def _make_neighbour(
    net: Network, tours: Tours, work: Workspace, fresh: bool, rng: Generator
) -> None:
    _choose_clusters(net, tours, work, fresh, rng)
    for site in range(len(net.worth)):
        work.forced[site] = False
        if fresh:
            add_candidate(work, site)
    change(net, tours, work, rng)
    recount(net, tours, work)
    for is_repaired in (False, True):
        if is_repaired:
            repair(net, tours, work, rng)
        for r in range(net.vehicles):
            if tours.touched[r] and not net.windows:
                measure(net, tours, r)  # insertions have only added to the length
                if (is_repaired or tours.length[r] > net.limit) and rng.random() * tours.size[
                    r
                ] < WITH_RULES.two_opt_stops:
                    two_opt(net, tours, r)
            make_fit(net, tours, work, r, rng)
        drop_useless(net, tours, work, not is_repaired)


@kernel
def _choose_clusters(
    net: Network, tours: Tours, work: Workspace, fresh: bool, rng: Generator
) -> None:
    """Put noise on each cluster's profit. Of those that lack several sites, aim for only a few."""
    noise, share = WITH_RULES.noise * rng.random() ** 2, 1.0 if fresh else rng.random() ** 3
    for k in range(1, len(work.appeal)):
        draw = rng.random()
        work.appeal[k] = 1 + noise * (draw - 0.5)
        if work.grouped and rng.random() > share and missing_sites(net, tours.chosen, k) > 1:
            work.appeal[k] = 0.0


@kernel
def _adapt_penalties(work: Workspace) -> float:
    """Raise those of violated constraints, or else lower all. Return the plan's penalty."""
    penalty, unit = 0.0, work.mean_profit
    for row in range(len(work.penalties)):
        if work.violation[row] > 0:
            work.penalties[row] = min(work.penalties[row] * WITH_RULES.penalty_rise, 1e7 * unit)
            penalty += work.penalties[row] * work.violation[row]
    for row in range(0 if penalty else len(work.penalties)):
        work.penalties[row] = max(work.penalties[row] * WITH_RULES.penalty_fall, 0.02 * unit)
    return penalty


@kernel
def _note_violations(work: Workspace) -> None:
    for row in range(len(work.violation)):
        work.violation[row] = violation(work, row, work.ledger.total[row])


@kernel
def _profit(net: Network, work: Workspace) -> float:
    profit = 0.0
    for k in range(1, len(work.appeal)):
        profit += net.table.profit[k] * (work.ledger.missing[k] == 0)
    return profit


@kernel
def _time_share(net: Network, tours: Tours, work: Workspace) -> float:
    """The share of the fleet's hours that the plan takes."""
    used, there = 0.0, 1e-300
    for r in range(net.vehicles):
        idle = work.rules.idle[work.rules.slots[r]]
        used += tours.length[r] - idle if tours.size[r] else 0.0
        there += max(net.limit - idle, 0.0)
    return float(used / there)
