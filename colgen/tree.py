"""The best-bound search of section 3.3."""

import heapq
import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ..core.run import Run
from .branching import Decision, Subject, candidates, restrictions_of, strong_score
from .generation import ColumnGeneration
from .options import BpOptions
from .pricing import Halted
from .primal import best_of_pool, grasp, rounded

TRIAL_ROUNDS = 6
"""Rounds of heuristic pricing that strong branching gives each child."""
POOL_MIP_SHARE = 0.1
"""The most that one MIP over the pool may take of the time left."""


class Node(NamedTuple):
    bound: float
    decisions: tuple[Decision, ...]


def branch_and_price(run: Run, options: BpOptions) -> None:
    """Solve to optimality, starting from the best plan that `run` holds."""
    run.prove(run.reachable)
    if run.over:
        return
    with _until_halted(run):
        Tree(run, options).search()


def relax(run: Run, options: BpOptions) -> None:
    """Generate columns at the root until none improves, and report the bound unrounded."""
    with _until_halted(run, out_of_time="the root was not solved in time"):
        columns, bound = ColumnGeneration(run, options), 0.0
        began = run.elapsed
        if run.net.sites:
            *_, (_, bound) = columns.rounds(restrictions_of(run.net, ()))
        lp = columns.master.lp
        run.count(variables=lp.getNumCol() - len(run.net.sites), rows=lp.getNumRow())
        run.count(
            columns=len(columns.master), build_seconds=began, solve_seconds=run.elapsed - began
        )
        run.relaxation(bound)


@contextmanager
def _until_halted(run: Run, out_of_time: str = "") -> Iterator[None]:
    run.enter("solving the root")
    try:
        yield
    except Halted as reason:
        if message := str(reason) or out_of_time:
            run.note(message)


class Tree:
    def __init__(self, run: Run, options: BpOptions) -> None:
        self._run, self._net, self._options = run, run.net, options
        self._columns = ColumnGeneration(run, options)
        self._columns.master.add(run.routes)
        self._open: list[tuple[float, int, Node]] = []
        self._order = count()
        self._undecided = -math.inf
        """The highest bound of a node that rounding errors left with nothing to branch on."""
        self._rng = np.random.default_rng(run.seed)
        self._last_pool = 0

    def search(self) -> None:
        run, solved = self._run, 0
        self._push(Node(run.reachable, ()))
        while self._open and not run.over:
            node = heapq.heappop(self._open)[-1]
            if run.can_improve(node.bound):
                try:
                    self._process(node)
                    solved += 1
                finally:
                    columns, passes = len(self._columns.master), self._columns.exact_passes
                    run.count(nodes=solved, columns=columns, exact_pricing_passes=passes)
            self._report(-math.inf)
            run.enter("branching")
        if not run.over:
            run.note("the gap that is left is too small for floating point; round the profits")

    def _process(self, node: Node) -> None:
        """Bound `node`, and push its children unless it cannot beat the best plan."""
        run, bound, solution = self._run, node.bound, None
        restrictions = restrictions_of(self._net, node.decisions)
        for solution, proven in self._columns.rounds(restrictions):
            if solution is not None:
                run.offer(rounded(self._net, solution.weights))
            bound = min(bound, proven)
            self._report(bound)
            if not run.can_improve(bound):
                break
        if not node.decisions:
            run.root(bound)
        if run.can_improve(bound):
            self._search_pool()
        if not run.can_improve(bound):
            return
        subjects = candidates(self._net, solution.weights, restrictions.pays) if solution else []
        if not subjects:
            self._undecided = max(self._undecided, bound)
            return
        subject = self._choose(node, subjects[: self._options.strong])
        for used in False, True:
            self._push(Node(bound, (*node.decisions, Decision(subject, used))))

    def _search_pool(self) -> None:
        """Run the primal heuristics that are asked for; the MIP once the pool has doubled."""
        run, pool = self._run, self._columns.master.routes
        for plan in islice(grasp(self._net, pool, self._rng), self._options.grasp):
            run.offer(plan)
            if run.over:
                return
        if self._options.pool_mip and len(pool) > 2 * self._last_pool:
            self._last_pool = len(pool)
            run.offer(best_of_pool(self._net, pool, POOL_MIP_SHARE * run.remaining))

    def _choose(self, node: Node, subjects: list[Subject]) -> Subject:
        """Strong branching: take the subject whose children's estimates are the lowest."""
        best, lowest = subjects[0], math.inf
        for subject in subjects if len(subjects) > 1 else ():
            children = ((*node.decisions, Decision(subject, used)) for used in (False, True))
            score = strong_score(*map(self._estimate, children))
            if score < lowest:
                best, lowest = subject, score
            if not self._run.can_improve(lowest):
                break
        return best

    def _estimate(self, decisions: tuple[Decision, ...]) -> float:
        """Guess a child's relaxation from below. The guess guides branching, and prunes nothing."""
        rounds = self._columns.rounds(restrictions_of(self._net, decisions), trial=True)
        values = [step.solution.value for step in islice(rounds, TRIAL_ROUNDS) if step.solution]
        return max([self._run.profit, *values])

    def _push(self, node: Node) -> None:
        heapq.heappush(self._open, (-node.bound, -next(self._order), node))  # ties: the deepest

    def _report(self, current: float) -> None:
        """Prove the global bound, given that of the node in hand."""
        waiting = self._open[0][-1].bound if self._open else -math.inf
        self._run.prove(max(current, waiting, self._undecided, self._run.profit))
