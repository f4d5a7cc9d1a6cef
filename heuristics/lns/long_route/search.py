"""The epochs of the search: each builds a population of routes, crosses them, and anneals the best.

An epoch's winner is also crossed with those of earlier epochs. Each thread has its own arrays and
random numbers, so the result does not depend on which thread is faster.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from ....core import Limits, Problem
from ....core.arrays import Indices
from ....core.solving.graph.network import Route
from ....core.solving.run import Run
from ...kernels.batches import BatchSizer
from ..parameters import LONG_ROUTE, may_have_long_route
from .annealing import iterate, keep_if_best
from .construction import build, draw_customers
from .edge_assembly import LENGTH, PROFIT, Member, cross, make_assembly
from .graph import Graph, graph_of, is_undirected
from .price import Price, score
from .state import make_workspace
from .tour import Links, links_of, load


class Effort(NamedTuple):
    """A number of iterations and a time. Work goes on until either is reached."""

    iterations: float
    seconds: float


class _Thread:
    """The route that one thread works on, and its random numbers."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self.graph, self.rng, self.sizer = graph, rng, BatchSizer()
        self.work, self.assembly = make_workspace(graph), make_assembly(graph)
        self.done = 0

    @property
    def best_route(self) -> Route:
        return tuple(self.work.best_route[: self.work.best.stops].tolist())

    def build(self, customers: Indices) -> None:
        self.load(links_of(self.graph, ()))
        build(self.graph, self.work, customers, self.rng)
        keep_if_best(self.graph, self.work)

    def load(self, links: Links) -> Member:
        self.work.tour.links[:] = links
        load(self.graph, self.work.tour)
        return self.member()

    def member(self) -> Member:
        links, totals = self.work.tour.links, self.work.tour.totals
        return Member(links.copy(), np.array([totals.profit, totals.length, totals.stops]))


class LongRouteSearch:
    """Each call of `search` runs new epochs. It ends early once `should_stop` says so."""

    def __init__(self, run: Run, should_stop: Callable[[], bool]) -> None:
        self._run, self._should_stop = run, should_stop
        self._graph = graph_of(run.net, LONG_ROUTE.neighbours)
        self._rng, self._epochs = np.random.default_rng(run.seed), 0
        self._all_threads = [_Thread(self._graph, r) for r in self._rng.spawn(run.limits.threads)]
        self._winners: list[Member] = []
        self._rates: list[float] = []
        """The rate at which each of the latest routes kept to the budget."""
        first = self._all_threads[0]
        first.build(self._rng.permutation(np.arange(1, self._graph.end, dtype=np.uint32)))
        self.first_route = first.best_route
        run.offer([self.first_route])

    @property
    def done(self) -> int:
        """The iterations of the last search."""
        return sum(thread.done for thread in self._all_threads)

    def search(self, iterations: float, seconds: float, threads: int) -> None:
        for thread in self._all_threads:
            thread.done = 0
        self._threads = self._all_threads[:threads]
        self._end = Effort(iterations, self._run.elapsed + seconds)
        with ThreadPoolExecutor(threads) as self._pool:
            while not self._should_stop() and min(self._left(1 / threads)) > 0:
                self._epoch()

    def _left(self, share: float) -> Effort:
        """A share of the effort that the search has left."""
        seconds = self._end.seconds - self._run.elapsed
        iterations = (self._end.iterations - self.done) * share
        return Effort(float(np.floor(iterations)), seconds * share)

    def _epoch(self) -> None:
        width = LONG_ROUTE.widths[self._epochs % len(LONG_ROUTE.widths)] * self._graph.limit
        self._epochs += 1
        population = self._populate(self._left(LONG_ROUTE.building_effort), width)
        price = self._evolve(population, Price(self._usual_rate(), width))
        self._polish(self._fittest(population, price), price)
        self._winners.append(self._threads[0].member())
        del self._winners[: -LONG_ROUTE.winners]
        finalists = [Member(links.copy(), totals.copy()) for links, totals in self._winners]
        finalists += [self._threads[0].load(links_of(self._graph, r)) for r in self._run.routes]
        price = Price(self._usual_rate(), LONG_ROUTE.final_width * self._graph.limit)
        price = self._evolve(finalists, price)
        self._polish(self._fittest(finalists, price), price)

    def _usual_rate(self) -> float:
        """At first, guess from the median profit, which a few huge ones do not sway."""
        if self._rates:
            return float(np.median(self._rates))
        profit = self._graph.profit
        typical = float(np.median(profit[profit > 0])) * (1 + len(self.first_route))
        return LONG_ROUTE.first_rate * typical / self._graph.limit

    def _populate(self, effort: Effort, width: float) -> list[Member]:
        """Build and anneal as many routes as the `effort` allows."""
        run, threads, population = self._run, self._threads, []
        end = Effort(self.done + effort.iterations, run.elapsed + effort.seconds)
        kicks = min(LONG_ROUTE.first_kicks * self._graph.end, effort.iterations // len(threads))
        while not population or (
            self.done < end.iterations - kicks * len(threads)
            and run.elapsed < end.seconds
            and len(population) < LONG_ROUTE.population * self._epochs
            and not self._should_stop()
        ):
            each = Effort(kicks, max(end.seconds - run.elapsed, self._left(0.5).seconds))
            stops = max(thread.work.best.stops for thread in threads)
            new_route = partial(self._new_route, stops, Price(self._usual_rate(), width), each)
            self._rates = [*self._rates, *self._pool.map(new_route, threads)][-100:]
            population += [thread.member() for thread in threads]
            self._report()
        return population

    def _new_route(self, stops: int, price: Price, effort: Effort, thread: _Thread) -> float:
        thread.build(draw_customers(self._graph, stops, thread.rng))
        return self._anneal(thread, price, price.width, effort)

    def _evolve(self, population: list[Member], price: Price) -> Price:
        """Cross each route with another, until that stops paying. Return the adapted price."""
        deadline, idle = self._run.elapsed + self._left(LONG_ROUTE.crossing_effort).seconds, 0
        for _ in range(int(LONG_ROUTE.generations * math.sqrt(self._graph.end))):
            has_settled = idle == LONG_ROUTE.idle_generations or len(population) == 1
            if has_settled or self._should_stop() or self._run.elapsed > deadline:
                break
            order = self._rng.permutation(len(population))
            donors = [population[k].links.copy() for k in np.roll(order, 1)]
            pairs = [(population[k], donor) for k, donor in zip(order, donors, strict=True)]
            shares = [pairs[k :: len(self._threads)] for k in range(len(self._threads))]
            taken = sum(self._pool.map(partial(self._cross, price), self._threads, shares))
            idle = 0 if taken > LONG_ROUTE.idle_share * len(population) else idle + 1
            excess = np.mean([totals[LENGTH] for _, totals in population]) - self._graph.limit
            step = LONG_ROUTE.generation_step * max(-1, min(excess / price.width, 1))
            narrowest = LONG_ROUTE.final_width * self._graph.limit
            width = max(price.width * LONG_ROUTE.narrowing, min(price.width, narrowest))
            price = Price(price.rate * math.exp(step), width)
        return price

    def _cross(self, price: Price, thread: _Thread, pairs: list[tuple[Member, Links]]) -> int:
        return sum(cross(self._graph, thread.assembly, *pair, price, thread.rng) for pair in pairs)

    def _fittest(self, population: list[Member], price: Price) -> Member:
        return max(population, key=lambda m: score(self._graph, price, *m.totals[[PROFIT, LENGTH]]))

    def _polish(self, member: Member, price: Price) -> None:
        """Anneal copies of one route, with a price that holds them ever closer to the budget."""
        left = self._left(LONG_ROUTE.polishing_effort)
        kicks = min(LONG_ROUTE.last_kicks * self._graph.end, left.iterations // len(self._threads))
        most = self._left(1 / len(self._threads)).iterations
        effort = Effort(min(kicks + 1, most), left.seconds)

        def polish(thread: _Thread) -> None:
            thread.load(member.links)
            self._anneal(thread, price, LONG_ROUTE.last_width * self._graph.limit, effort)

        list(self._pool.map(polish, self._threads))
        self._report()

    def _anneal(self, thread: _Thread, price: Price, last_width: float, effort: Effort) -> float:
        """Cool the thread's route, and narrow the price. Return the rate at the end."""
        steps, began, done, rate = LONG_ROUTE.temperatures, self._run.elapsed, 0, price.rate
        for k in range(1, steps + 1):
            temperature = LONG_ROUTE.hot * (LONG_ROUTE.cold / LONG_ROUTE.hot) ** (k / steps)
            width = price.width * (last_width / price.width) ** (k / steps)
            seconds = began + effort.seconds * k / steps - self._run.elapsed
            for count in thread.sizer.batches(effort.iterations * k // steps - done, seconds):
                if self._should_stop():
                    return rate
                price = Price(rate, width)
                rate = iterate(self._graph, thread.work, price, count, temperature, thread.rng)
                done, thread.done = done + count, thread.done + count
        return rate

    def _report(self) -> None:
        for thread in self._threads:
            if thread.work.best.profit > self._run.attained:
                self._run.offer([thread.best_route])


def long_route_search(run: Run, should_stop: Callable[[], bool]) -> LongRouteSearch | None:
    """Return the search, if it can take the problem and its first route is long enough."""
    net = run.net
    if not may_have_long_route(run.problem) or len(net.sites) < LONG_ROUTE.least_stops:
        return None
    if net.windows or net.limit == 0 or not is_undirected(net):
        return None
    search = LongRouteSearch(run, should_stop)
    return search if len(search.first_route) >= LONG_ROUTE.least_stops else None


def call_every_kernel() -> None:
    """Search briefly on twelve customers in a row, who are too many for the budget."""
    places = np.arange(13)
    problem = Problem(
        nodes=places.tolist(),
        travel=1 + np.abs(places[:, None] - places),
        clusters=[(k, 1, [k]) for k in range(1, 13)],
        start=[0],
        end=[0],
        budget=20,
    )
    LongRouteSearch(Run(problem, Limits(3600)), lambda: False).search(50, math.inf, 1)
