"""The best-bound search that `bp` and `bc` share: the open nodes, and the bound that they prove."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import Generic, TypeVar

from ..core.run import Run
from .halting import check_clock

Node = TypeVar("Node")


class Tree(Generic[Node]):
    def __init__(self, run: Run, interlude: Callable[[], None] = lambda: None) -> None:
        self._run, self._interlude = run, interlude
        self._open: list[tuple[float, int, Node]] = []
        self._order = count()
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
        """Let the caller have its turn, and halt if the run is over."""
        self._interlude()
        check_clock(self._run)

    def nodes(self, root: Node) -> Iterator[Node]:
        """Yield the most promising node, for the caller to tighten and to branch on."""
        run = self._run
        self.push(root)
        while self._open and not run.over:
            bound, _, node = heapq.heappop(self._open)
            self.bound = -bound
            if self.promising:
                yield node
                self.solved += 1
                run.count(nodes=self.solved)
                run.enter("branching")
            self._report(-math.inf)
        if not run.over:
            run.note("the gap that is left is too small for floating point; round the profits")

    def tighten(self, bound: float) -> None:
        """No plan at the node in hand is better than both `bound` and the best one."""
        if bound < self.bound:
            self.bound = bound
            if not self.solved:
                self._run.root(bound)
            self._report(bound)

    def push(self, child: Node) -> None:
        heapq.heappush(self._open, (-self.bound, -next(self._order), child))  # ties: the deepest

    def leave_undecided(self) -> None:
        self._undecided = max(self._undecided, self.bound)

    def _report(self, current: float) -> None:
        waiting = -self._open[0][0] if self._open else -math.inf
        self._run.prove(max(current, waiting, self._undecided, self._run.profit))
