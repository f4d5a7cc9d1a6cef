"""Between a problem's starts and ends, which may have windows, and a network's one depot."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..checker import customers
from ..problem import Problem
from ..solution import Routes
from ..travel import square
from ..values import Id
from .network import Network, Route


class Depots(NamedTuple):
    """The starts and the usable ends, as places in ``problem.nodes``.

    All times are counted from the earliest departure.
    """

    problem: Problem
    windows: Floats
    starts: Ints
    ends: Ints
    deadline: float
    """The budget or, if sooner, when the last end closes."""

    @classmethod
    def of(cls, problem: Problem) -> "Depots":
        starts, ends = (
            np.array([problem.index[node] for node in nodes], dtype=np.int64)
            for nodes in (problem.start, problem.end_nodes)
        )
        windows, budget = problem.windows - problem.departure, problem.budget - problem.departure
        ends = ends[windows[ends, 0] <= problem.stretch(budget)]
        closes = max(windows[ends, 1], default=budget)
        return cls(problem, windows, starts, ends, float(min(budget, closes)))

    def outward(self, places: Ints) -> Floats:
        """The arrival at each of `places`, one to a row, from each start."""
        opens = self.windows[self.starts, 0]
        return opens + self.problem.legs[self.starts[:, None], places[None, :]].T

    def homeward(self, places: Ints) -> Floats:
        """The time from each of `places` to each end. An end that closes early seems further."""
        if not self.problem.end_nodes:
            return np.zeros((len(places), 1))
        early = np.maximum(0, self.deadline - self.windows[self.ends, 1])
        return self.problem.legs[places[:, None], self.ends[None, :]] + early

    def merged(self, origin: Ints) -> Floats:
        """Return the times between the customers in `origin`, with the one depot in place 0."""
        time = square(self.problem.legs, origin)
        time[:, 0] = self.homeward(origin).min(axis=1, initial=np.inf)
        time += self.problem.service[origin, None]
        time[0] = self.outward(origin).min(axis=1)
        time[0, 0] = 0.0  # an unused vehicle costs nothing
        return time


def to_ids(problem: Problem, net: Network, routes: Iterable[Route]) -> Routes:
    """Return `routes` in the user's ids, from the nearest start to the nearest end."""
    depots = Depots.of(problem)

    def complete(stops: Ints) -> tuple[Id, ...]:
        places = [depots.starts[depots.outward(stops[:1]).argmin()], *stops]
        if problem.end_nodes:
            places.append(depots.ends[depots.homeward(stops[-1:]).argmin()])
        return tuple(problem.nodes[i] for i in places)

    return tuple(complete(net.origin[list(route)]) for route in routes if route)


def from_ids(problem: Problem, net: Network, routes: Routes) -> list[Route]:
    """Return feasible `routes` as network routes."""
    number = {problem.nodes[i]: node for node, i in enumerate(net.origin.tolist()) if node > 0}
    return [tuple(number[node] for node in customers(problem, route)) for route in routes]
