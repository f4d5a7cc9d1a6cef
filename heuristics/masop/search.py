"""MASOP: section 2 of Archetti, Carrabs and Cerulli, "The Set Orienteering Problem".

Where the paper is unclear, these are the choices made:

- Line 20 of Algorithm 2 improves the best tour. The search goes on from the improved tour too.
- What a shake removes is tabu, or the next move would put it back. The MIP move sets no tabu.
- A share of a tour's clusters is rounded up, so that a shake or MIP move removes at least one.
- The MIP leaves out insertions that do not fit even on their own. One that has been solved
  before is not solved again.
- Lin-Kernighan is the plain form in `lin_kernighan`, without backtracking.
- A given start replaces the greedy tour if it is better. The search ends early once it has
  collected everything.
- Without the triangle inequality, a shake can make a tour too long. It then loses further stops.
"""

import math
from functools import lru_cache

import numpy as np

from ...core.solving.graph.network import Network, Route
from ...core.solving.run import Run
from ..kernels.tours import load, make_tours, stored_plan, stored_routes
from .mip import with_best_insertions
from .moves import best_move, improve_tour, make_move, make_scratch
from .options import MasopOptions

SOFT, HARD = (0.05, 0.15), (0.3, 0.4)
"""The shares of a tour that the shakes remove. The MIP move removes as a soft shake does."""


def masop(run: Run, options: MasopOptions) -> None:
    """Algorithm 2. Without the MIP move it is the paper's HSOP."""
    run.enter("searching")
    search = _Search(run, options)
    idle, iterations, mip_invocable = 0, 0, True
    while idle <= options.patience and run.remaining and run.profit < run.reachable:
        idle, iterations, before = idle + 1, iterations + 1, search.profit
        if search.explore():
            idle -= search.profit > before
            mip_invocable = True
            if idle % options.period == 0:
                search.improve()
        elif options.mip and mip_invocable and search.mip_move():
            mip_invocable = False
        else:
            mip_invocable = True
            search.shake(SOFT if before >= (1 - options.tolerance) * run.profit else HARD)
        if search.profit > run.profit and run.net.fits(search.route):
            search.improve()
            run.offer([search.route])
            idle = 0
    run.count(iterations=iterations)


def greedy_tour(net: Network) -> Route:
    """Phase 1: keep appending the most profitable cluster that fits."""
    route, now, free = [0], 0.0, net.site > 0
    while (
        fit := free & ((whole := now + net.time[route[-1]] + net.time[:, 0]) <= net.limit)
    ).any():
        k = net.site[np.where(fit, net.worth[net.site], -1).argmax()]
        v = min(net.members(k), key=lambda v: whole[v])
        now, free = now + net.time[route[-1], v], free & (net.site != k)
        route.append(v)
    return tuple(route[1:])


class _Search:
    """The current tour, and the procedures that change it."""

    def __init__(self, run: Run, options: MasopOptions) -> None:
        self.net = net = run.net
        self.rng, self.work = np.random.default_rng(run.seed), make_scratch(net)
        self.tabu = np.zeros(len(net.worth), dtype=np.int64)
        self.tenure = max(1, math.ceil(options.tenure * len(net.sites)))
        self.with_best_insertions = lru_cache(1024)(
            lambda route: with_best_insertions(net, route, run.remaining)
        )
        run.offer([greedy_tour(net)])
        self.tours = make_tours(net, run.routes)
        self.improve()

    @property
    def route(self) -> Route:
        return stored_routes(self.tours.stops)[0]

    @property
    def profit(self) -> float:
        return self.net.value([self.route])

    def improve(self) -> None:
        improve_tour(self.net, self.tours, self.work)

    def explore(self) -> bool:
        """Make the best move that is not tabu. Return whether there was one."""
        move = best_move(self.net, self.tours, self.work, self.tabu)
        self.tabu -= 1
        if move.node:
            make_move(self.net, self.tours, move)
            self._forbid([move.node, move.leaving])
        return move.node != 0

    def mip_move(self) -> bool:
        """Algorithm 3. Return whether it has raised the profit."""
        improved = False
        while True:
            stops, time = np.array((0, *self.route, 0)), self.net.time
            before, at, after = stops[:-2], stops[1:-1], stops[2:]
            saving = time[before, at] + time[at, after] - time[before, after]
            ratio = self.net.worth[self.net.site[at]] / np.where(saving > 0, saving, 1)
            count = self._count(SOFT)
            weakest = at[ratio.argsort(kind="stable")[: math.ceil(1.5 * count)]]
            route = self.with_best_insertions(
                self._without(self.rng.permutation(weakest)[:count].tolist())
            )
            if self.net.value([route]) <= self.profit or not self.net.fits(route):
                return improved
            self._adopt(route)
            self.improve()
            improved = True

    def shake(self, shares: tuple[float, float]) -> None:
        nodes = self.rng.permutation(self.route)[: self._count(shares)].tolist()
        self._adopt(self._without(nodes))
        self._forbid(nodes)
        if not self.net.fits(self.route):
            self.shake(SOFT)

    def _forbid(self, nodes: list[int]) -> None:
        """Equation (14)."""
        self.tabu[self.net.site[nodes]] = self.rng.integers(1, self.tenure + 1, len(nodes))

    def _count(self, shares: tuple[float, float]) -> int:
        return math.ceil(self.rng.uniform(*shares) * self.tours.size[0])

    def _without(self, nodes: list[int]) -> Route:
        return tuple(u for u in self.route if u not in nodes)

    def _adopt(self, route: Route) -> None:
        load(self.net, self.tours, stored_plan(self.net, [route]))
