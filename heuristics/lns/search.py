"""The search as a whole: a race of many annealing walks, of which ever fewer go on.

How a plan lies in the large is settled early, and a long walk seldom mends it. So a first round
starts as many short walks as it has time for. Each further round keeps the best, cools them
further, and lets them graft from the others. The last has one walk for each thread.

Walks learn of each other only between rounds, and each has its own random numbers, so the result
does not depend on which thread is faster.
"""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices
from ...core.network import Route
from ...core.run import Run
from ..options import LnsOptions
from ..pacing import Pace
from ..tours import load, make_tours, sketched_routes
from .annealing import iterate
from .neighbours import neighbours_of
from .state import Walk, make_walk, make_work
from .style import style_of

FIRST_SHARE, FIRST_COOLING = 0.35, 0.65
"""The first round's share of the effort, and of the way from hot to cold."""
LATER_ROUNDS = 4
PLATEAUS = 8
"""The temperatures of one walk in one round."""
DONORS = 12


class Stage(NamedTuple):
    """What one walk does in one round. It ends at whichever limit comes first."""

    iterations: int
    seconds: float
    cooling: tuple[float, float]
    """From where to where, on the way from 0 for hot to 1 for cold."""
    donors: Indices | None = None


class Entrant(NamedTuple):
    walk: Walk
    rng: np.random.Generator


def lns(
    run: Run, options: LnsOptions, share: float = 1.0, per_site: float = math.inf
) -> list[Route]:
    """Unless told how many iterations, take `share` of the time left and `per_site` at most.

    Return the routes of every walk's best plan.
    """
    if run.profit == run.reachable:
        return []
    run.enter("searching")
    iterations, seconds = options.iterations, math.inf
    if iterations < 0:
        iterations = min(enough_iterations(run), per_site * len(run.net.sites))
        seconds = share * run.remaining
    races = Races(run, run.limits.threads)
    routes = races.hold(iterations, seconds)
    run.count(iterations=races.done)
    return routes


def enough_iterations(run: Run) -> int:
    return 5000 + 10 * len(run.net.sites) ** 3


class Races:
    """Each race has new walks, and the best plan so far."""

    def __init__(self, run: Run, threads: int) -> None:
        self.done, self.threads = 0, threads
        """The iterations of the last race, and the walks that go at once."""
        self.paused = False
        """Another thread may set this to end a race."""
        self._run, self._rng = run, np.random.default_rng(run.seed)
        self._near, self._own = neighbours_of(run.net), threading.local()
        self._style = style_of(run.net)

    def hold(self, iterations: float, seconds: float) -> list[Route]:
        """Race until either limit. Return the routes of every walk's best plan."""
        self.done, deadline = 0, self._run.elapsed + seconds
        with ThreadPoolExecutor(self.threads) as self._pool:
            field = self._qualify(FIRST_SHARE * iterations, FIRST_SHARE * seconds)
            self._eliminate(field, iterations, deadline)
        return [route for walk, _ in field for route in sketched_routes(walk.best) if route]

    def _qualify(self, iterations: float, seconds: float) -> list[Entrant]:
        """Run the first round, and return its walks. A given start joins them as it is."""
        run, net, field, start = self._run, self._run.net, [], self._run.routes
        end, took = run.elapsed + seconds, 0.0
        while not field or (self.done < iterations and run.elapsed + took / 2 < end):
            began, steps = run.elapsed, 200 + self._style.steps_per_site * len(net.sites)
            steps = min(steps * (1 + len(field) / 32), iterations / self.threads)
            batch = [Entrant(make_walk(net), rng) for rng in self._rng.spawn(self.threads)]
            self._race(batch, Stage(max(1, int(steps)), max(end - began, took), (0, FIRST_COOLING)))
            field, took = field + batch, run.elapsed - began
            if self.called_off:
                break
        return field + [Entrant(make_walk(net, start), self._rng)] * bool(start)

    def _eliminate(self, field: list[Entrant], iterations: float, deadline: float) -> None:
        """Run the later rounds, until so many `iterations` are done in all or time is up."""
        sizes = np.geomspace(len(field), 1, LATER_ROUNDS + 1)[1:].round()
        marks = np.linspace(FIRST_COOLING, 1, LATER_ROUNDS + 1)
        for k, size in enumerate(max(self.threads, int(size)) for size in sizes):
            field.sort(key=lambda entrant: -entrant.walk.gauges.best)
            donors = np.concatenate([walk.best for walk, _ in field[: max(DONORS, 2 * size)]])
            rounds, turns = LATER_ROUNDS - k, math.ceil(size / self.threads)
            steps = int((iterations - self.done) / rounds / size)
            seconds = (deadline - self._run.elapsed) / rounds / turns
            used = donors[donors[:, 1] > 0]
            self._race(field[:size], Stage(steps, seconds, (marks[k], marks[k + 1]), used))

    @property
    def called_off(self) -> bool:
        return self.paused or self._run.over or self._run.profit == self._run.reachable

    def _race(self, entrants: list[Entrant], stage: Stage) -> None:
        """Run a walk on each thread at a time. Only the first reports at once, to settle ties."""
        for at in range(0, len(entrants), self.threads):
            wave = entrants[at : at + self.threads]
            live = [entrant is wave[0] for entrant in wave]
            self.done += sum(self._pool.map(self._cover, wave, [stage] * len(wave), live))
            for walk, _ in wave:
                self._report(walk)

    def _report(self, walk: Walk) -> None:
        if walk.gauges.best > self._run.profit:
            self._run.offer(sketched_routes(walk.best))

    def _cover(self, entrant: Entrant, stage: Stage, live: bool) -> int:
        """Take one walk through one stage, on this thread's arrays. Return its iterations."""
        run, net, own, (walk, rng) = self._run, self._run.net, self._own, entrant
        if not vars(own):
            own.tours, own.work, own.pace = make_tours(net), make_work(net, self._near), Pace()
        work = own.work if stage.donors is None else own.work._replace(donors=stage.donors)
        load(net, own.tours, walk.current)
        walk.gauges.probation = 0  # the values of the sites are another walk's
        done, began, hot, cold = 0, run.elapsed, self._style.hot, self._style.cold
        for k, way in enumerate(np.linspace(*stage.cooling, 2 * PLATEAUS + 1)[1::2], 1):
            heat = float(work.mean_profit * hot * (cold / hot) ** way)
            seconds = min(began + stage.seconds * k / PLATEAUS - run.elapsed, run.remaining)
            for count in own.pace.batches(
                math.ceil(stage.iterations * k / PLATEAUS) - done, seconds
            ):
                if self.called_off:
                    return done
                iterate(net, own.tours, work, walk, count, heat, rng)
                done += count
                if live:
                    self._report(walk)
        return done
