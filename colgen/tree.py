"""The best-bound search of section 3.3."""

import heapq
import math
from collections.abc import Mapping
from itertools import count, islice
from typing import NamedTuple

from ..core.network import Arc, Network, Route
from ..core.run import Run
from .branching import Decision, candidates, restrictions_of, strong_score
from .generation import ColumnGeneration
from .options import BpOptions
from .pricing import Halted

TRIAL_ROUNDS = 6
"""Rounds of heuristic pricing that strong branching gives each child."""


class Node(NamedTuple):
    bound: float
    decisions: tuple[Decision, ...]


def branch_and_price(run: Run, options: BpOptions) -> None:
    """Solve to optimality, starting from the best plan that `run` holds."""
    run.prove(run.reachable)
    if run.over:
        return
    run.enter("solving the root")
    try:
        Tree(run, options).search()
    except Halted as reason:
        if str(reason):
            run.note(str(reason))


class Tree:
    def __init__(self, run: Run, options: BpOptions) -> None:
        self._run, self._net, self._options = run, run.net, options
        self._columns = ColumnGeneration(run, options)
        self._columns.master.add(run.routes)
        self._open: list[tuple[float, int, Node]] = []
        self._order = count()
        self._undecided = -math.inf
        """The highest bound of a node that rounding errors left with nothing to branch on."""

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
        for solution, proven in self._columns.rounds(restrictions_of(self._net, node.decisions)):
            if solution is not None:
                run.offer(_round(self._net, solution.weights))
            bound = min(bound, proven)
            self._report(bound)
            if not run.can_improve(bound):
                return
        subjects = candidates(self._net, solution.weights) if solution else []
        if not subjects:
            self._undecided = max(self._undecided, bound)
            return
        subject = self._choose(node, subjects[: self._options.strong])
        for used in False, True:
            self._push(Node(bound, (*node.decisions, Decision(subject, used))))

    def _choose(self, node: Node, subjects: list[int] | list[Arc]) -> int | Arc:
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


def _round(net: Network, weights: Mapping[Route, float]) -> list[Route]:
    """Make a plan of the heaviest routes that repeat no cluster. An integer solution stays."""
    plan: list[Route] = []
    served: set[int] = set()
    for route in sorted(weights, key=lambda route: -weights[route]):
        clusters = set(net.cluster[list(route)].tolist())
        if len(plan) < net.vehicles and len(clusters - served) == len(route):
            plan.append(route)
            served |= clusters
    return plan
