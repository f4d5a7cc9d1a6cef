"""Runs the kernels of one direction in short spells, between which it reads the clock."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...core.arrays import Ints, Paths
from ..halting import Halted
from .graph import Graph
from .joining import Half
from .marks import Marks
from .store import (
    BATCH,
    LABELS,
    NONE,
    RUNS,
    WAITING,
    WORK,
    Store,
    grown,
    make_store,
    slot_bytes,
)
from .sweep import DISTINCT, DONE, FULL, Orders, advance

SPELL = 2_000_000
"""The work between two looks at the clock, in units of about one arc."""


class Side:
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
        marks: Marks,
        orders: Orders,
        guide: "Side | None" = None,
        most: float = math.inf,
    ) -> bool:
        """Label from the depot. Return False if that takes more than the `most` labels."""
        self._begin(graph, marks)
        if orders.dominance == DISTINCT:
            table = np.full(2 * (int(most) + SPELL // 256 + BATCH), NONE, np.int32)
            self._store = self._store._replace(table=table)
        if guide is not None:
            self._raise_bar(guide.half, orders)
        while len(self) <= most:
            self._store.cursor[WORK] = SPELL
            state = advance(
                graph, marks, self._store, orders, (self if guide is None else guide).half
            )
            self.work += SPELL - int(self._store.cursor[WORK])
            if state == DONE:
                return True
            self._tick()
            if state == FULL:
                self._grow()
        return False

    def runs(self) -> Iterator[Ints]:
        """Yield all runs, the latest first, in lots that make a short spell."""
        ends = self._store.runs.end[: self._store.cursor[RUNS]]
        high = len(ends) - 1
        while high > 0:
            low = int(np.searchsorted(ends, ends[high] - SPELL // self._shape[0]))
            low = min(low, high - 1)
            yield np.arange(high, low, -1)
            self._tick()
            high = low

    def closing(self, graph: Graph, floor: float) -> Ints:
        """Return the labels that are worth more than `floor`, and can end at the depot."""
        labels, size = self._store.labels, len(self)
        value, time, node = labels.value[:size], labels.time[:size], labels.node[:size]
        return np.flatnonzero((value > floor) & (time + graph.closing[node] <= graph.horizon))

    def trails(self, ends: Ints) -> Paths:
        """Return the nodes from each label back to the depot, filled up with zeros."""
        labels, nodes = self._store.labels, []
        while not nodes or ends.any():
            nodes.append(labels.node[ends])
            ends = labels.parent[ends].astype(np.int64)
        return np.stack(nodes, axis=1)

    def _begin(self, graph: Graph, marks: Marks) -> None:
        """Let the empty route wait at the depot, as its own parent."""
        if marks.keep.shape[1] > self._store.batch.mask.shape[1]:
            self._store = make_store(*self._shape, marks.keep.shape[1])
        grid = self._store.grid._replace(per_time=self._shape[1] / graph.horizon)
        self._store = store = self._store._replace(grid=grid)
        grid.waiting.fill(NONE)
        grid.bar.fill(-math.inf)
        grid.run.fill(0)
        for counts in store.fronts.size, store.fronts.fresh, store.fronts.bucket:
            counts.fill(0)
        store.cursor[:] = 0, 1, 1, NONE, 0, 0
        store.runs.end[0], store.runs.best[0], store.labels.mask[0] = 0, -math.inf, 0
        for array, first in zip(store.waiting, (0, 0, 0, NONE), strict=True):
            array[0] = first
        grid.waiting[0, 0] = 0

    def _raise_bar(self, guide: Half, orders: Orders) -> None:
        """Completion bounds: a label in bucket b of B leaves at most B - b buckets for the rest."""
        grid = self._store.grid
        first = math.ceil(orders.guided * grid.per_time + 1e-6)
        grid.bar[1:, first:] = orders.floor - guide.runs.best[guide.grid.run[1:, ::-1][:, first:]]

    def _grow(self) -> None:
        store, nodes = self._store, self._shape[0]
        used, waiting = int(store.cursor[LABELS]), int(store.cursor[WAITING])
        each = slot_bytes(store.labels) + slot_bytes(store.runs) / 8
        if used * each + waiting * slot_bytes(store.waiting) > self._bytes / 1.5:
            raise Halted("the labels need more memory; raise label_memory")
        if used + BATCH >= len(store.labels.time):
            size = int(1.5 * used) + 2 * BATCH
            runs = grown(store.runs, int(store.cursor[RUNS]), size)
            store = store._replace(labels=grown(store.labels, used, size), runs=runs)
        if waiting + BATCH * nodes > len(store.waiting.time):
            size = int(1.5 * waiting) + 2 * BATCH * nodes
            store = store._replace(waiting=grown(store.waiting, waiting, size))
        self._store = store
