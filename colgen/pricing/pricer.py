"""Pricing by labeling, and with its completion bounds reduced-cost fixing and enumeration."""

import math
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Paths, distinct
from ...core.solving.graph.network import Network
from ..options import BpOptions
from ..paths import left_aligned
from .arc_decision import ArcDecision
from .labeling.concatenation import BestRoutes, concatenate, mark_arcs
from .labeling.direction import Direction
from .labeling.extension import ENUMERATION, NO_MEMORY, STANDARD, SweepSettings
from .labeling.graph import Graph, graph_of
from .labeling.memory import MemoryRules
from .labeling.store import BATCH

OVERLAP = 1e-9
"""The share of the budget by which the two halves overlap, against rounding."""


class Effort(IntEnum):
    """The value is the number of labels that a batch keeps."""

    NO_MEMORY = 1
    BEAM = 6
    EXACT = BATCH


class Prices(NamedTuple):
    """What a route is worth at some duals."""

    rules: MemoryRules
    arc_decisions: tuple[tuple[ArcDecision, float], ...]
    """What a route gains each time it takes one."""
    first: Floats
    """What a route gains for beginning at each node. This charges for the type of its vehicle."""


class Priced(NamedTuple):
    best: float
    """The highest value found, or the floor. No route is worth more if pricing was exact."""
    paths: Paths
    """Routes above the floor, the best first. A site may recur in one."""


class Pricer:
    def __init__(
        self,
        net: Network,
        options: BpOptions,
        tick: Callable[[], None] = lambda: None,
        *,
        by_node: bool = False,
    ) -> None:
        """With `by_node`, as under rules, enumeration tells the nodes of a site apart."""
        self._net, self._options = net, options
        self._by_node = (by_node or bool(net.rules)) and len(net.site) > len(net.worth)
        self._forward, self._backward = (
            Direction(len(net.site), options.buckets, options.label_memory / 2, tick)
            for _ in range(2)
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
        (forward, backward), rules = self._graphs(allowed, prices), self._loaded(prices.rules)
        own, other, horizon = self._forward, self._backward, forward.horizon
        work = own.work + other.work
        settings = SweepSettings(
            NO_MEMORY if effort == Effort.NO_MEMORY else STANDARD, effort, 0.0, math.inf, 0.0
        )
        middle = horizon * (0.5 if forward is backward else self._middle)
        rest = horizon * (1 + OVERLAP) - middle
        if not self._options.bidirectional:
            middle, rest = math.inf, 0.0
        other.sweep(backward, rules, settings._replace(reach=rest))
        if forward is backward and rest:
            own = other
        else:
            own.sweep(forward, rules, settings._replace(reach=middle))
        self.labels = len(own) + len(other) * (own is not other)
        if effort == Effort.EXACT:
            self.exact_passes += 1
            self.pass_work = self._forward.work + self._backward.work - work
            self._middle += 0.03 * (len(other) - len(own)) / self.labels
            self._middle = min(0.9, max(0.1, self._middle))

        n = len(allowed)
        found = BestRoutes(
            np.full(n, floor), np.zeros(n, np.int64), np.zeros(n, np.int64), floor, 0.3
        )
        for runs in own.runs():
            concatenate(forward, rules, (own.half, other.half), found, (runs, middle))
        slots = np.argsort(-found.value[1:], kind="stable")[: (found.value[1:] > floor).sum()] + 1
        parts = own.backtrack(found.label[slots])[:, ::-1], other.backtrack(found.partner[slots])
        self.found += len(slots)
        return Priced(float(found.value[0]), left_aligned(np.hstack(parts)))

    def reduced_cost_fixing(
        self, allowed: Bools, prices: Prices, floor: float, most: float
    ) -> Bools | None:
        """Return the arcs of the ng-routes above `floor`, unless a sweep passes `most` labels.

        A backward half guides a whole forward sweep, which guides a whole backward one.
        """
        (forward, backward), rules = self._graphs(allowed, prices), self._for_enumeration(prices)
        ahead, behind, horizon = self._forward, self._backward, forward.horizon
        there = back = SweepSettings(STANDARD, BATCH, math.inf, math.inf, floor)
        opposites = None, None
        if self._options.completion:
            middle = horizon * self._middle
            behind.sweep(backward, rules, back._replace(reach=horizon * (1 + OVERLAP) - middle))
            there, back = there._replace(bounded_from=middle), back._replace(bounded_from=0.0)
            opposites = behind, ahead
        if not ahead.sweep(forward, rules, there, opposites[0], most):
            return None
        behind.sweep(backward, rules, back, opposites[1])
        used, useful = np.zeros(len(backward.head), np.int64), np.zeros_like(allowed)
        for runs in behind.runs():
            mark_arcs(backward, rules, (behind.half, ahead.half), used, (runs, floor))
        useful[backward.head, backward.tail] = used
        useful[0, behind.half.labels.node[behind.closing(backward, floor)]] = True
        return useful | useful.T if forward is backward else useful

    def enumerate(self, allowed: Bools, prices: Prices, floor: float, most: int) -> Paths | None:
        """List a route for each set of sites with all its routes over `floor`, in `most` labels.

        The quickest order stands for its set, even if another is worth more. That loses no better
        plan: the quickest makes one too, here or in a branch that forbids an arc required here.
        Call it straight after `reduced_cost_fixing`, whose backward labels guide it.
        """
        forward, rules, direction = (
            self._graphs(allowed, prices)[0],
            self._for_enumeration(prices),
            self._forward,
        )
        keep = rules.keep.copy()
        keep[:, : rules.ng_words] = ~np.uint64(0)
        settings = SweepSettings(ENUMERATION, BATCH, math.inf, 0.0, floor)
        if not direction.sweep(forward, rules._replace(keep=keep), settings, self._backward, most):
            return None
        ends = direction.closing(forward, floor)
        ends = ends[distinct(direction.half.labels.mask[ends, : rules.ng_words])]
        return left_aligned(direction.backtrack(ends)[:, ::-1])

    def _loaded(self, rules: MemoryRules) -> MemoryRules:
        return rules.with_loads(self._net.rules.load) if self._net.rules else rules

    def _for_enumeration(self, prices: Prices) -> MemoryRules:
        return self._loaded(prices.rules.with_node_bits() if self._by_node else prices.rules)

    def _graphs(self, allowed: Bools, prices: Prices) -> tuple[Graph, Graph]:
        """Return the forward and the backward graph: one and the same, if they are alike."""
        if allowed is not self._allowed:
            self._allowed, forward = allowed, graph_of(self._net, allowed)
            self._both = forward, graph_of(self._net, allowed, reverse=True)
            self._mirrored = self._reversible and (allowed == allowed.T).all()
        (forward, backward), alike = self._both, self._mirrored
        for decision, gain in prices.arc_decisions:
            ahead = gain * decision.holds(forward.tail, forward.head)
            behind = gain * decision.holds(backward.head, backward.tail)
            forward = forward._replace(gain=forward.gain + ahead)
            backward = backward._replace(gain=backward.gain + behind)
            alike = alike and decision.two_way
        if prices.first.any():  # a backward label on its own then overstates, which is safe
            leaving = prices.first[forward.head] * (forward.tail == 0)
            forward, alike = forward._replace(gain=forward.gain + leaving), False
        return forward, forward if alike else backward
