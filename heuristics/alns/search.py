"""Algorithm 1 of Gunawan, Yu, Sutanto and Jodiawan, "Set Team Orienteering Problem with Time
Windows".

The paper gives no parameter values, and leaves much else open. These are the choices made:

- The paper speaks of nodes that are in a solution but not visited. So every customer stands in
  some path, and a vehicle passes over one that it is too late for, or whose cluster is won.
- In the first solution, what nearest-neighbour routes leave out is dealt to the ends of the paths.
  A given start replaces those routes if it is better.
- The number of nodes removed is drawn from 1 to `ruin`. All ties are broken at random.
- Shaw removal weighs its four terms equally. Equation (4) has two cases from another problem;
  here the terms are travel time, time of visit, being in one path, and profit.
- A feasible position is one at which the inserted node is visited.
- A worse solution is accepted with the chance exp(-loss / temperature); the paper's sign is the
  opposite. Scores are those of Ropke and Pisinger, in the order that the paper asks for.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...core.arrays import Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.jit import kernel
from ...core.solving.run import Run
from ..kernels.adaptive_weights import (
    ACCEPTED,
    BETTER,
    NEW_BEST,
    RouletteWheel,
    adapt,
    make_wheel,
    reward,
)
from ..kernels.batches import BatchSizer
from ..kernels.ranking import Ranking, make_ranking, random_below, roulette
from .operators import DESTROYERS, REPAIRERS, destroy, repair
from .options import AlnsOptions
from .paths import Paths, copy_order, decode, make_paths, visited_routes


class Search(NamedTuple):
    current: Paths
    trial: Paths
    best: Paths
    removed: Ranking
    destroyers: RouletteWheel
    repairers: RouletteWheel
    done: Ints
    """One number: the iterations so far."""
    ruin: int
    segment: int
    reaction: float


def alns(run: Run, options: AlnsOptions) -> None:
    """Cool until `patience` temperatures in a row have brought no new best."""
    net, rng, sizer = run.net, np.random.default_rng(run.seed), BatchSizer()
    run.enter("searching")
    run.offer(nearest_neighbour_routes(net))
    order = _with_the_rest(net, run.routes)
    search = Search(
        *(make_paths(net, order) for _ in range(3)),
        removed=make_ranking(len(net.site)),
        destroyers=make_wheel(len(DESTROYERS)),
        repairers=make_wheel(len(REPAIRERS)),
        done=np.zeros(1, dtype=np.int64),
        ruin=min(options.ruin, len(net.customers)),
        segment=options.segment,
        reaction=options.reaction,
    )
    temperature, idle = options.temperature * run.reachable / max(len(net.sites), 1), 0
    while idle < options.patience and run.remaining and run.profit < run.reachable:
        before = run.profit
        for count in sizer.batches(options.plateau, run.remaining):
            iterate(net, search, count, temperature, rng)
            run.offer(visited_routes(net, search.best))
        temperature, idle = temperature * options.cooling, 0 if run.profit > before else idle + 1
    run.count(iterations=int(search.done[0]))


def nearest_neighbour_routes(net: Network) -> list[Route]:
    """Each vehicle in turn goes to the nearest node that it can serve and come home from."""
    routes, free = [], net.site > 0
    for _ in range(net.vehicles):
        route, now = [0], 0.0
        while True:
            start = np.maximum(now + net.time[route[-1]], net.earliest)
            fit = free & (start <= net.latest) & (start + net.time[:, 0] <= net.limit)
            if not fit.any():
                break
            route.append(int(np.where(fit, net.time[route[-1]], np.inf).argmin()))
            now, free = start[route[-1]], free & (net.site != net.site[route[-1]])
        routes.append(tuple(route[1:]))
    return routes


def _with_the_rest(net: Network, routes: list[Route]) -> list[int]:
    """Return `Paths.order` for `routes`. A node of a cluster that is won must stand behind it."""
    paths = [[*route] for route in routes] + [[] for _ in range(net.vehicles - len(routes))]
    owner = {net.site[v]: r for r, route in enumerate(routes) for v in route}
    for v in sorted(set(net.customers).difference(*routes)):
        paths[owner.get(net.site[v], v % net.vehicles)].append(v)
    return [v for path in paths for v in (*path, 0)]


@kernel
def iterate(net: Network, search: Search, count: int, temperature: float, rng: Generator) -> None:
    """Lines 7 to 20, `count` times."""
    profit, record = decode(net, search.current)[0], decode(net, search.best)[0]
    for _ in range(count):
        copy_order(search.current, search.trial)
        destroyer = roulette(search.destroyers.weights, rng)
        repairer = roulette(search.repairers.weights, rng)
        for _ in range(1 + random_below(search.ruin, rng)):
            destroy(net, search.trial, search.removed, destroyer, rng)
        while search.removed.size[0] > 0:
            repair(net, search.trial, search.removed, repairer, rng)
        new, score = decode(net, search.trial)[0], 0.0
        if new >= profit + temperature * math.log(1 - rng.random()):
            score = NEW_BEST if new > record else BETTER if new > profit else ACCEPTED
            copy_order(search.trial, search.current)
            profit = new
        if new > record:
            copy_order(search.trial, search.best)
            record = new
        search.done[0] += 1
        for wheel, operator in (search.destroyers, destroyer), (search.repairers, repairer):
            reward(wheel, operator, score)
            if search.done[0] % search.segment == 0:
                adapt(wheel, search.reaction)
