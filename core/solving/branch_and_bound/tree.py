"""The best-bound search that `bp` and `bc` share: the open nodes, and the bound that they prove."""

import heapq
import math
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from ...steps import TreeNode
from ..run import Run
from .stop import stop_if_over

FRACTIONAL = 1e-6
"""A value is fractional if it is at least this far from a whole number."""
UNDECIDED = "the gap that is left is too small for floating point; round the profits"

Node = TypeVar("Node")


class _Entry(NamedTuple, Generic[Node]):
    """An open node. The least has the highest bound, and among equals is the deepest."""

    minus_bound: float
    minus_number: int
    node: Node
    parent: int | None
    decision: str


class Tree(Generic[Node]):
    def __init__(self, run: Run, callback: Callable[[], None], dive: int = 1) -> None:
        """Every `dive` nodes, go back to the highest bound. In between, go by depth."""
        self._run, self._callback, self._dive = run, callback, dive
        self._open: list[_Entry[Node]] = []
        self._fresh: list[_Entry[Node]] = []
        """The open nodes of this dive."""
        self._pushed = 0
        self._in_hand: int | None = None
        self._undecided = -math.inf
        """The highest bound of a node that rounding errors left with nothing to branch on."""
        self.bound = run.reachable
        """Of the node in hand."""
        self.solved = 0

    @property
    def promising(self) -> bool:
        """Whether the node in hand might still hold a better plan."""
        return self._run.can_improve(self.bound)

    def tick(self) -> None:
        """Call the callback, and stop the search if the run is over."""
        self._callback()
        stop_if_over(self._run)

    def explore(self, root: Node, visit: Callable[[Node], None]) -> None:
        """Hand the most promising node to `visit`, which tightens it and pushes any children."""
        run = self._run
        self.push(root, "")
        try:
            while (self._open or self._fresh) and not run.over:
                while self._fresh and not self.solved % self._dive:
                    heapq.heappush(self._open, self._fresh.pop())
                self._take(self._fresh.pop() if self._fresh else heapq.heappop(self._open), visit)
                self._report(-math.inf)
        finally:
            for entry in self._open + self._fresh:
                self._notify_observer(entry, -entry.minus_bound, branched=False)
        if not run.over:
            run.note(UNDECIDED)

    def tighten(self, bound: float) -> None:
        """No plan at the node in hand is better than both `bound` and the best one."""
        if bound < self.bound:
            self.bound = bound
            if not self.solved:
                self._run.root(bound)
            self._report(bound)

    def push(self, child: Node, decision: str) -> None:
        self._fresh.append(_Entry(-self.bound, -self._pushed, child, self._in_hand, decision))
        self._pushed += 1

    def leave_undecided(self) -> None:
        self._undecided = max(self._undecided, self.bound)

    def _take(self, entry: _Entry[Node], visit: Callable[[Node], None]) -> None:
        self.bound, self._in_hand, pushed = -entry.minus_bound, -entry.minus_number, self._pushed
        try:
            if self.promising:
                visit(entry.node)
                self.solved += 1
                self._run.count(nodes=self.solved)
                self._run.enter("branching")
        finally:
            self._notify_observer(entry, self.bound, branched=self._pushed > pushed)

    def _notify_observer(self, entry: _Entry[Node], bound: float, *, branched: bool) -> None:
        """A node's bound leaves out plans no better than the best, so it may not go below that."""
        if observer := self._run.observer:
            fate = "branched" if branched else "open" if self._run.can_improve(bound) else "pruned"
            place, profit = (-entry.minus_number, entry.parent, entry.decision), self._run.profit
            observer(TreeNode(*place, max(bound, profit), profit, fate))

    def _report(self, current: float) -> None:
        waiting = max((-e.minus_bound for e in self._open[:1] + self._fresh), default=-math.inf)
        self._run.prove(max(current, waiting, self._undecided, self._run.attained))
