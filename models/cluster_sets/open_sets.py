"""The sets that a pass could not refute, and three ways to settle them in ever longer turns."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from ...core import Limits, Problem
from ...core.arrays import Floats, Ints
from ...core.solving.graph.network import Route
from ...core.solving.run import Run
from .assignment import PASSED, REFUTED, Search, test_set
from .metric import shortest_paths
from .parameters import TUNING

BOUNDS, HEURISTIC, EXACT = TOOLS = range(3)


class Solvers(NamedTuple):
    """Each works on a run whose problem is to serve all customers of one set."""

    heuristic: Callable[[Run], list[Route]]
    """It returns routes that it has seen."""
    exact: Callable[[Run, list[Route]], None]
    """It may start from such routes."""


@dataclass(eq=False)
class OpenSet:
    chosen: int
    value: float
    nodes: Ints
    load: float
    """The bound on its total length, as a share of all budgets."""
    turns: list[float] = field(default_factory=lambda: [0, 0, 0])
    """How many it has had with each tool. It is infinite once a tool can tell no more."""
    unserved: int = 0
    """The customers that the heuristic last left out."""
    routes: list[tuple[int, ...]] = field(default_factory=list)
    """Some that the heuristic has seen, in the ids of the set's own problem."""
    refuted: bool = False

    def suits(self, tool: int) -> bool:
        """The exact method is dear, so the bounds have two turns first."""
        return self.turns[tool] < math.inf and (tool != EXACT or self.turns[BOUNDS] > 1)


def next_in_turn(entries: Iterable[OpenSet], tool: int) -> list[OpenSet]:
    """Order the sets that a tool can still help. One waits until those before it have had more.

    The richest holds up the bound, and the one with the lightest load is likeliest to be served.
    """
    if tool == HEURISTIC:
        ranked = sorted(entries, key=lambda entry: entry.load)
    else:
        ranked = sorted(entries, key=lambda entry: (-entry.value, -entry.load))
    waits = {}
    for rank, entry in enumerate(ranked, 1):
        weight = (math.sqrt(rank), rank * (1 + entry.unserved) ** 2, rank**2)[tool]
        if entry.suits(tool):
            waits[entry] = weight * TUNING.turn_growth ** entry.turns[tool]
    return sorted(waits, key=waits.__getitem__)


class Referee:
    """Settles open sets: it finds their routes and offers them to the run, or refutes them."""

    def __init__(self, run: Run, solvers: Solvers) -> None:
        self._run, self._net, self._solvers = run, run.net, solvers
        self._shortest, self._seeds = shortest_paths(run.net.time), count(run.seed)

    def give_turn(self, tool: int, entry: OpenSet, search: Search) -> None:
        seconds = TUNING.first_turns[tool] * TUNING.turn_growth ** entry.turns[tool]
        seconds = max(min(seconds, self._run.remaining), 1e-3)
        entry.turns[tool], began = entry.turns[tool] + 1, self._run.elapsed
        if tool == BOUNDS:
            self._bound(entry, search, seconds)
        elif tool == HEURISTIC:
            self._route(entry, seconds)
        else:
            self._decide(entry, seconds)
        if tool != BOUNDS and self._run.elapsed - began < seconds / TUNING.turn_growth:
            entry.turns[tool] = math.inf  # it has ended by itself, and would do so again

    def _bound(self, entry: OpenSet, search: Search, seconds: float) -> None:
        patience = TUNING.patience * (1 + int(entry.turns[BOUNDS]))
        verdict = test_set(search, entry.nodes, patience, int(seconds * TUNING.work_per_second))
        entry.refuted, entry.load = verdict == REFUTED, max(entry.load, search.load[0])
        if verdict == PASSED or entry.turns[BOUNDS] == TUNING.most_bounding_turns:
            entry.turns[BOUNDS] = math.inf

    def _route(self, entry: OpenSet, seconds: float) -> None:
        """Each customer pays 1, so that the heuristic can work its way up to all of them."""
        each = [(node, 1, [node]) for node in range(1, len(entry.nodes) + 1)]
        part = self._run_on(entry, self._net.time, each, seconds)
        entry.routes = [_in_ids(part, route) for route in self._solvers.heuristic(part)]
        entry.unserved = len(each) - round(part.profit)
        self._offer(entry, part)

    def _decide(self, entry: OpenSet, seconds: float) -> None:
        """On shortest paths, a refutation also holds for routes that pass other customers."""
        together = [(0, 1, range(1, len(entry.nodes) + 1))]
        part = self._run_on(entry, self._shortest, together, seconds)
        number = {name: node for node, name in enumerate(part.net.origin.tolist())}
        known = (route for route in entry.routes if number.keys() >= set(route))
        routes = (tuple(number[name] for name in route) for route in known)
        self._solvers.exact(part, list(filter(part.net.fits, routes)))
        self._offer(entry, part)
        entry.refuted = part.progress.bound == 0
        if part.profit:  # if these routes do not really fit, only a tree search can go on
            entry.turns = [math.inf] * len(TOOLS)

    def _run_on(self, entry: OpenSet, times: Floats, clusters: list, seconds: float) -> Run:
        """Return a run on the set's customers alone, whose ids count from 1."""
        nodes = np.append(0, entry.nodes)
        problem = Problem(
            nodes=range(len(nodes)),
            travel=times[np.ix_(nodes, nodes)],
            clusters=clusters,
            start=[0],
            end=[0],
            budget=self._net.limit,
            vehicles=self._run.problem.vehicles,
            rule="any" if clusters[1:] else "all",
        )
        return Run(problem, Limits(seconds), next(self._seeds))

    def _offer(self, entry: OpenSet, part: Run) -> None:
        routes = [tuple(int(entry.nodes[at - 1]) for at in _in_ids(part, r)) for r in part.routes]
        if all(map(self._net.fits, routes)):
            self._run.offer(routes)


def _in_ids(part: Run, route: Route) -> tuple[int, ...]:
    return tuple(part.net.origin[list(route)].tolist())
