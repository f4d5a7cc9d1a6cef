"""Iterated local search on a plan's travel time. The same plan always gives the same result."""

import random
import time
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from ....core import Problem, Solution, check
from . import moves
from .moves import Place
from .parameters import TUNING
from .plan import Change, Plan


def time_to_leave(time_limit: float) -> float:
    """The seconds of the limit that a method must leave for tidying."""
    return min(TUNING.time_share * time_limit, TUNING.most_seconds)


def tidied(problem: Problem, solution: Solution, seconds: float) -> Solution:
    """Return a plan of the same profit as the feasible `solution`, with no more travel time."""
    deadline, verdict = time.perf_counter() + seconds, check(problem, solution)
    search = _Search(Plan(problem, solution), set(verdict.clusters), deadline)
    search.run()
    tidy = search.plan.solution()
    after = check(problem, tidy)
    return tidy if after.feasible and after.profit == verdict.profit else solution


class _Search:
    def __init__(self, plan: Plan, won: set[object], deadline: float) -> None:
        self.plan, self._deadline, self._random = plan, deadline, random.Random(0)
        clusters = [c for c in plan.problem.clusters if c.id in won]
        self._needed = {u for c in clusters if c.profit > 0 for u in plan.places(c.nodes)}
        """The nodes of the clusters that pay. Any other stop may go."""
        groups = [plan.places(c.nodes) for c in clusters if plan.problem.rule == "any"]
        self._members = {u: members for members in groups for u in members}
        self._has_choice = any(len(members) > 1 for members in groups)
        self._stops = np.array(list(plan.where), dtype=np.int64)
        self._near: dict[int, list[int]] = {}

    @property
    def _has_time(self) -> bool:
        return time.perf_counter() < self._deadline

    def run(self) -> None:
        plan = self.plan
        self._descend(plan.where)
        size = len(plan.where) - (1 if self._has_choice else 3)  # so few stops need no kick
        effort = 0
        for _ in range(TUNING.kicks_per_stop * size):
            if effort > TUNING.kick_effort or not self._has_time:
                return
            routes, lengths = list(plan.routes), list(plan.lengths)
            effort += 1 + self._descend(self._make(self._kick(), if_shorter=False))
            if sum(plan.lengths) >= (1 - 1e-9) * sum(lengths):
                plan.restore(routes, lengths)

    def _descend(self, stops: Iterable[int]) -> int:
        """Shorten the plan at `stops`, and wherever it changes. Return the stops looked at."""
        waiting, count = dict.fromkeys(stops), 0
        while waiting and self._has_time:
            (u, _), count = waiting.popitem(), count + 1
            for change in self._changes_at(u) if u in self.plan.where else ():
                if changed := self._make(change):
                    waiting.update(dict.fromkeys(changed))
                    break
                if not self._has_time:
                    break
            if not waiting and self._has_choice:
                for r in range(len(self.plan.routes)):
                    change = moves.best_nodes(self.plan, r, self._members)
                    waiting.update(dict.fromkeys(self._make(change)))
        return count

    def _make(self, change: Change, *, if_shorter: bool = True) -> list[int]:
        """Try to make `change`. Return the ends of its new legs, or nothing if it is not made."""
        before = [self.plan.routes[r] for r in change]
        if not self.plan.make(change, if_shorter=if_shorter):
            return []
        old = {leg for route in before for leg in pairwise(route)}
        new = (leg for route in change.values() for leg in pairwise(route))
        ends = [u for leg in new if leg not in old and leg[::-1] not in old for u in leg]
        return ends or [route[1] for route in change.values()]  # a whole route was reversed

    def _changes_at(self, u: int) -> Iterator[Change]:
        plan, stop, gaps = self.plan, self.plan.where[u], self._gaps_near(u)
        if u not in self._needed:
            yield moves.without(plan, stop)
        yield from moves.two_opt(plan, stop, gaps)
        yield from moves.or_opt(plan, stop, gaps, [v for v in self._members.get(u, ()) if v != u])
        yield from moves.swap(plan, stop, gaps)
        yield from moves.other_depots(plan, stop)

    def _gaps_near(self, u: int) -> list[Place]:
        """The gaps beside the stops near `u`, and at both ends of their routes."""
        plan, gaps = self.plan, []
        if u not in self._near:
            order = np.asarray(plan.legs_from(u))[self._stops].argsort(kind="stable")
            self._near[u] = self._stops[order[: TUNING.neighbours + 1]].tolist()
        for v in (u, *self._near[u]):
            for member in self._members.get(v, (v,)):
                if member in plan.where:
                    s, q = plan.where[member]
                    gaps += (s, q - 1), (s, q), (s, 0), (s, len(plan.routes[s]) - 2)
        return list(dict.fromkeys(gaps))

    def _kick(self) -> Change:
        """Move a random string to a random gap nearby, and give it other nodes of its clusters."""
        plan, choice = self.plan, self._random.choice
        if not plan.where:
            return {}
        r, p = stop = plan.where[u := choice(list(plan.where))]
        count = self._random.randint(1, min(len(plan.routes[r]) - 1 - p, TUNING.neighbours))
        string = [choice(self._members.get(v, (v,))) for v in plan.routes[r][p : p + count]]
        gaps = [(s, q) for s, q in self._gaps_near(u) if s != r or not p <= q < p + count]
        return moves.moved(plan, stop, count, choice(gaps), string)
