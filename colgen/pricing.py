"""Pricing by labeling, and the two uses of its completion bounds: arc removal and enumeration."""

import math
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..core.arrays import Bools, Paths
from ..core.network import Network
from .labeling.graph import Graph, graph_of
from .labeling.joining import Harvest, harvest, mark_arcs
from .labeling.marks import Marks
from .labeling.side import Side
from .labeling.store import BATCH
from .labeling.sweep import BLIND, DISTINCT, NORMAL, Orders
from .options import BpOptions
from .paths import distinct, flushed
from .scope import Passage

OVERLAP = 1e-9
"""The share of the budget by which the two halves overlap, against rounding."""


class Effort(IntEnum):
    """The value is the number of labels that a batch keeps."""

    BLIND = 1
    BEAM = 6
    EXACT = BATCH


class Prices(NamedTuple):
    """What a route is worth at some duals."""

    marks: Marks
    passages: tuple[tuple[Passage, float], ...]
    """What a route gains each time it takes one."""


class Priced(NamedTuple):
    best: float
    """The highest value found, or the floor. No route is worth more if pricing was exact."""
    paths: Paths
    """Routes above the floor, the best first. A site may recur in one."""


class Pricer:
    def __init__(
        self, net: Network, options: BpOptions, tick: Callable[[], None] = lambda: None
    ) -> None:
        self._net, self._options = net, options
        self._forward, self._backward = (
            Side(len(net.site), options.buckets, options.label_memory / 2, tick) for _ in range(2)
        )
        self._reversible = options.symmetry and not net.windows and (net.time == net.time.T).all()
        self._allowed = np.empty((0, 0), dtype=bool)
        self._middle = 0.5
        self.labels = self.found = self.exact_passes = 0
        self.pass_work = 0
        """Of the last exact pass."""

    def price(self, allowed: Bools, prices: Prices, floor: float, effort: Effort) -> Priced:
        """Find ng-routes worth more than `floor`: the best of all, and the best through each node.

        Labels from both ends stop at the middle of the budget, and are then joined.
        """
        (forward, backward), marks = self._graphs(allowed, prices), prices.marks
        own, other, horizon = self._forward, self._backward, forward.horizon
        work = own.work + other.work
        orders = Orders(BLIND if effort == Effort.BLIND else NORMAL, effort, 0.0, math.inf, 0.0)
        middle = horizon * (0.5 if forward is backward else self._middle)
        rest = horizon * (1 + OVERLAP) - middle
        if not self._options.bidirectional:
            middle, rest = math.inf, 0.0
        other.sweep(backward, marks, orders._replace(reach=rest))
        if forward is backward and rest:
            own = other
        else:
            own.sweep(forward, marks, orders._replace(reach=middle))
        self.labels = len(own) + len(other) * (own is not other)
        if effort == Effort.EXACT:
            self.exact_passes += 1
            self.pass_work = self._forward.work + self._backward.work - work
            self._middle += 0.03 * (len(other) - len(own)) / self.labels
            self._middle = min(0.9, max(0.1, self._middle))

        n = len(allowed)
        found = Harvest(np.full(n, floor), np.zeros(n, np.int64), np.zeros(n, np.int64), floor, 0.3)
        for runs in own.runs():
            harvest(forward, marks, (own.half, other.half), found, (runs, middle))
        slots = np.argsort(-found.value[1:], kind="stable")[: (found.value[1:] > floor).sum()] + 1
        parts = own.trails(found.label[slots])[:, ::-1], other.trails(found.partner[slots])
        self.found += len(slots)
        return Priced(float(found.value[0]), flushed(np.hstack(parts)))

    def useful_arcs(
        self, allowed: Bools, prices: Prices, floor: float, most: float
    ) -> Bools | None:
        """Return the arcs of the ng-routes above `floor`, unless a sweep passes `most` labels.

        A backward half guides a whole forward sweep, which guides a whole backward one.
        """
        (forward, backward), marks = self._graphs(allowed, prices), prices.marks
        ahead, behind, horizon = self._forward, self._backward, forward.horizon
        there = back = Orders(NORMAL, BATCH, math.inf, math.inf, floor)
        guides = None, None
        if self._options.completion:
            middle = horizon * self._middle
            behind.sweep(backward, marks, back._replace(reach=horizon * (1 + OVERLAP) - middle))
            there, back = there._replace(guided=middle), back._replace(guided=0.0)
            guides = behind, ahead
        if not ahead.sweep(forward, marks, there, guides[0], most):
            return None
        behind.sweep(backward, marks, back, guides[1])
        used, useful = np.zeros(len(backward.head), np.int64), np.zeros_like(allowed)
        for runs in behind.runs():
            mark_arcs(backward, marks, (behind.half, ahead.half), used, (runs, floor))
        useful[backward.head, backward.tail] = used
        useful[0, behind.half.labels.node[behind.closing(backward, floor)]] = True
        return useful | useful.T if forward is backward else useful

    def enumerate(self, allowed: Bools, prices: Prices, floor: float, most: int) -> Paths | None:
        """List a route for each set of sites with all its routes over `floor`, in `most` labels.

        The quickest order stands for its set, even if another is worth more. That loses no better
        plan: the quickest makes one too, here or in a branch that forbids a passage required here.
        Call it straight after `useful_arcs`, whose backward labels guide it.
        """
        forward, marks, side = self._graphs(allowed, prices)[0], prices.marks, self._forward
        keep = marks.keep.copy()
        keep[:, : marks.hard] = ~np.uint64(0)
        orders = Orders(DISTINCT, BATCH, math.inf, 0.0, floor)
        if not side.sweep(forward, marks._replace(keep=keep), orders, self._backward, most):
            return None
        ends = side.closing(forward, floor)
        ends = ends[distinct(side.half.labels.mask[ends, : marks.hard])]
        return flushed(side.trails(ends)[:, ::-1])

    def _graphs(self, allowed: Bools, prices: Prices) -> tuple[Graph, Graph]:
        """Return the forward and the backward graph: one and the same, if they are alike."""
        if allowed is not self._allowed:
            self._allowed, forward = allowed, graph_of(self._net, allowed)
            self._both = forward, graph_of(self._net, allowed, reverse=True)
            self._mirrored = self._reversible and (allowed == allowed.T).all()
        (forward, backward), alike = self._both, self._mirrored
        for passage, gain in prices.passages:
            ahead = gain * passage.holds(forward.tail, forward.head)
            behind = gain * passage.holds(backward.head, backward.tail)
            forward = forward._replace(gain=forward.gain + ahead)
            backward = backward._replace(gain=backward.gain + behind)
            alike = alike and passage.two_way
        return forward, forward if alike else backward
