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
    def __init__(self, run: Run, interlude: Callable[[], None], dive: int = 1) -> None:
        """Every `dive` nodes, go back to the highest bound. In between, go by depth."""
        self._run, self._interlude, self._dive = run, interlude, dive
        self._open: list[tuple[float, int, Node]] = []
        self._fresh: list[tuple[float, int, Node]] = []
        """The open nodes of this dive."""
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
        while (self._open or self._fresh) and not run.over:
            while self._fresh and not self.solved % self._dive:
                heapq.heappush(self._open, self._fresh.pop())
            bound, _, node = self._fresh.pop() if self._fresh else heapq.heappop(self._open)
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
        self._fresh.append((-self.bound, -next(self._order), child))  # ties: the deepest

    def leave_undecided(self) -> None:
        self._undecided = max(self._undecided, self.bound)

    def _report(self, current: float) -> None:
        waiting = max((-entry[0] for entry in self._open[:1] + self._fresh), default=-math.inf)
        self._run.prove(max(current, waiting, self._undecided, self._run.profit))
