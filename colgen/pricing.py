"""Pricing: find the routes of highest reduced cost, by running the labeling in batches."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.network import Network, Route
from .labeling import DONE, FULL, Subproblem, advance
from .labels import NONE, Draft, Store, enqueue, make_fronts, make_labels
from .memory import ng_sets, to_masks
from .options import BpOptions

ROUTES_PER_PASS = 30
EXTENSIONS_PER_BATCH = 500_000
LARGEST_FRONT = 1024


class Halted(Exception):
    """The search cannot go on. The text says why, unless time is simply up."""


class Priced(NamedTuple):
    best: float
    """The value of the best route found, or minus infinity. A true maximum if pricing was exact."""
    routes: list[Route]
    """The best routes, each with another last customer. A site may recur in one."""


class Pricer:
    def __init__(self, net: Network, options: BpOptions, stop: Callable[[], bool]) -> None:
        self._net, self._stop = net, stop
        sets = ng_sets(net, options.ng)
        self._ng = to_masks(sets)
        n, words = len(net.site), self._ng.shape[1]
        self._targets = np.argsort(net.time[:, 1:] - net.latest[1:], axis=1) + 1
        self._megabytes = options.label_memory
        shortest = float(net.time[net.usable].min(initial=net.limit))
        width = max(shortest, net.limit / options.buckets) or 1.0
        self._store = Store(
            labels=make_labels(4 * n, words),
            fronts=make_fronts(n, min(2 ** int(sets.sum(axis=1).max()), LARGEST_FRONT), words),
            buckets=np.empty((int(net.limit / width) + 1, n), np.int32),
            width=width,
            cursor=np.empty(3, np.int64),
            finished=np.empty(n, np.int64),
        )

    def price(self, gain: Floats, allowed: Bools, *, exact: bool) -> Priced:
        """Maximise the `gain` of the sites visited, over ng-routes on `allowed` arcs."""
        net, empty = self._net, np.zeros(self._ng.shape[1], np.uint64)
        self._clear()
        enqueue(self._store, Draft(0, 0.0, 0.0, empty), NONE, exact)
        sub = Subproblem(gain, allowed, self._targets, self._ng, exact, empty)
        allowance = EXTENSIONS_PER_BATCH // len(net.site) + 1
        while (state := advance(net, sub, self._store, allowance)) != DONE:
            if self._stop():
                raise Halted
            if state == FULL:
                self._grow()
        finished = self._store.finished[self._store.finished != NONE]
        values = self._store.labels.value[finished]
        best = finished[np.argsort(-values, kind="stable")[:ROUTES_PER_PASS]]
        return Priced(float(values.max(initial=-math.inf)), [self._route(label) for label in best])

    def _clear(self) -> None:
        store = self._store
        store.buckets.fill(NONE)
        store.finished.fill(NONE)
        store.fronts.size.fill(0)
        store.cursor[:] = 0, NONE, 0

    def _grow(self) -> None:
        old = self._store.labels
        size, words = old.memory.shape
        most = min(size * self._megabytes * 2**20 // sum(a.nbytes for a in old), 2**31 - 1)
        if size >= most:
            raise Halted(f"labels would need over {self._megabytes} MB; raise label_memory")
        new = make_labels(min(2 * size, most), words)
        for source, target in zip(old, new, strict=True):
            target[:size] = source
        self._store = self._store._replace(labels=new)

    def _route(self, label: int) -> Route:
        labels, nodes = self._store.labels, []
        while labels.parent[label] != NONE:
            nodes.append(int(labels.node[label]))
            label = labels.parent[label]
        return tuple(reversed(nodes))
