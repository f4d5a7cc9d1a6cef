"""Labeling in one direction. The kernels run in short calls, between which the clock is read."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ....core.arrays import Ints, Paths
from ....core.solving.branch_and_bound.stop import SearchStopped
from .concatenation import Half
from .extension import DONE, ENUMERATION, FULL, SweepSettings, advance
from .graph import Graph
from .memory import MemoryRules
from .store import BATCH, LABELS, NONE, RUNS, WAITING, WORK, Store, grown, make_store, slot_bytes

WORK_PER_CALL = 2_000_000
"""The work between two looks at the clock, in units of about one arc."""


class TooHard(SearchStopped):
    """Labeling needs more memory or time than it may take. Weaker pricing may still succeed."""


class Direction:
    def __init__(
        self, nodes: int, buckets: int, megabytes: float, tick: Callable[[], None]
    ) -> None:
        self._shape, self._bytes, self._tick = (nodes, buckets), megabytes * 2**20, tick
        self._store: Store = make_store(nodes, buckets, 1)
        self.work = 0
        """Of all sweeps so far."""

    def __len__(self) -> int:
        return int(self._store.cursor[LABELS])

    @property
    def half(self) -> Half:
        return Half(self._store.labels, self._store.runs, self._store.grid)

    def sweep(
        self,
        graph: Graph,
        rules: MemoryRules,
        settings: SweepSettings,
        opposite: "Direction | None" = None,
        most: float = math.inf,
    ) -> bool:
        """Label from the depot. Return False if that takes more than the `most` labels."""
        self._begin(graph, rules)
        if settings.dominance == ENUMERATION:
            table = np.full(2 * (int(most) + WORK_PER_CALL // 256 + BATCH), NONE, np.int32)
            self._store = self._store._replace(table=table)
        if opposite is not None:
            self._apply_completion_bounds(opposite.half, settings)
        while len(self) + self._store.cursor[WAITING] // 8 <= most:
            self._store.cursor[WORK] = WORK_PER_CALL
            state = advance(
                graph, rules, self._store, settings, (self if opposite is None else opposite).half
            )
            self.work += WORK_PER_CALL - int(self._store.cursor[WORK])
            if state == DONE:
                return True
            self._tick()
            if state == FULL:
                self._grow()
        return False

    def runs(self) -> Iterator[Ints]:
        """Yield all runs, the latest first, in lots that make one short call."""
        ends = self._store.runs.end[: self._store.cursor[RUNS]]
        high = len(ends) - 1
        while high > 0:
            low = int(np.searchsorted(ends, ends[high] - WORK_PER_CALL // self._shape[0]))
            low = min(low, high - 1)
            yield np.arange(high, low, -1)
            self._tick()
            high = low

    def closing(self, graph: Graph, floor: float) -> Ints:
        """Return the labels that are worth more than `floor`, and can end at the depot."""
        labels, size = self._store.labels, len(self)
        value, time, node = labels.value[:size], labels.time[:size], labels.node[:size]
        return np.flatnonzero((value > floor) & (time + graph.closing[node] <= graph.horizon))

    def backtrack(self, ends: Ints) -> Paths:
        """Return the nodes from each label back to the depot, filled up with zeros."""
        labels, nodes = self._store.labels, []
        while not nodes or ends.any():
            nodes.append(labels.node[ends])
            ends = labels.parent[ends].astype(np.int64)
        return np.stack(nodes, axis=1)

    def _begin(self, graph: Graph, rules: MemoryRules) -> None:
        """Let the empty route wait at the depot, as its own parent."""
        if rules.keep.shape[1] > self._store.batch.mask.shape[1]:
            self._store = make_store(*self._shape, rules.keep.shape[1])
        grid = self._store.grid._replace(per_time=self._shape[1] / graph.horizon)
        self._store = store = self._store._replace(grid=grid)
        grid.waiting.fill(NONE)
        grid.threshold.fill(-math.inf)
        grid.run.fill(0)
        for counts in store.fronts.size, store.fronts.fresh, store.fronts.bucket:
            counts.fill(0)
        store.cursor[:] = 0, 1, 1, NONE, 0, 0
        store.runs.end[0], store.runs.best[0], store.labels.mask[0] = 0, -math.inf, 0
        for array, first in zip(store.waiting, (0, 0, 0, NONE), strict=True):
            array[0] = first
        grid.waiting[0, 0] = 0

    def _apply_completion_bounds(self, opposite: Half, settings: SweepSettings) -> None:
        """Completion bounds: a label in bucket b of B leaves at most B - b buckets for the rest."""
        grid = self._store.grid
        first = math.ceil(settings.bounded_from * grid.per_time + 1e-6)
        grid.threshold[1:, first:] = (
            settings.floor - opposite.runs.best[opposite.grid.run[1:, ::-1][:, first:]]
        )

    def _grow(self) -> None:
        store, nodes = self._store, self._shape[0]
        used, waiting = int(store.cursor[LABELS]), int(store.cursor[WAITING])
        each = slot_bytes(store.labels) + slot_bytes(store.runs) / 8
        if used * each + waiting * slot_bytes(store.waiting) > self._bytes / 1.5:
            raise TooHard("the labels need more memory; raise label_memory")
        if used + BATCH >= len(store.labels.time):
            size = int(1.5 * used) + 2 * BATCH
            runs = grown(store.runs, int(store.cursor[RUNS]), size)
            store = store._replace(labels=grown(store.labels, used, size), runs=runs)
        if waiting + BATCH * nodes > len(store.waiting.time):
            size = int(1.5 * waiting) + 2 * BATCH * nodes
            store = store._replace(waiting=grown(store.waiting, waiting, size))
        self._store = store
