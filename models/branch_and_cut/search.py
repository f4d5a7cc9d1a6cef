"""Branch-and-cut as a whole: price links, cut, fix by reduced costs, and branch."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.solving.branch_and_bound.dominance import undominated_arcs
from ...core.solving.branch_and_bound.stop import until_stopped
from ...core.solving.branch_and_bound.tree import Tree
from ...core.solving.run import Run
from .branching import ReliabilityBranching
from .cuts.connectivity import Prospects
from .cuts.covers import cover_cuts
from .cuts.separation import Separator
from .cuts.terms import Cut
from .events import as_step, describe_children
from .links import Point, first_links, heaviest_walk, links_of
from .model import VariableBounds, model_of
from .options import BcOptions
from .parameters import TUNING
from .relaxation import Contents, Relaxation, first_contents

DEPOT = 0
"""The variable that the root fixes."""


class Node(NamedTuple):
    """A waiting node: all that its parent ended with, and one more variable that is fixed."""

    bits: np.ndarray
    """The lower and the upper bounds."""
    contents: Contents
    variable: int
    value: bool


def branch_and_cut(
    run: Run, options: BcOptions, callback: Callable[[], None] = lambda: None
) -> None:
    """Solve a problem of one vehicle to optimality, from the best plan that `run` holds."""
    net = run.net
    run.prove(run.reachable)
    for node in net.customers:
        if net.worth[net.site[node]] > run.attained and net.fits((node,)):
            run.offer([(node,)])
    if not run.over:
        with until_stopped(run):
            _Search(run, options, Tree(run, callback, TUNING.dive_length, TUNING.most_open)).solve()


class _Search:
    def __init__(self, run: Run, options: BcOptions, tree: Tree[Node]) -> None:
        self._run, self._net, self._options, self._tree = run, run.net, options, tree
        links = links_of(run.net, undominated_arcs(run) if options.dominance else run.net.usable)
        self._model, self._cuts = model_of(run.net, links), 0
        self._own = threading.local()
        """Each thread's relaxation and separator."""

    def solve(self) -> None:
        run, model = self._run, self._model
        bits = np.packbits(np.repeat([[False], [True]], model.variables, axis=1), axis=1)
        contents = first_contents(model, first_links(run.net, model.links, run.routes))
        root = Node(bits, contents, DEPOT, True)
        try:
            self._tree.explore(root, self._visit, 1 if run.observer else run.limits.threads)
        finally:
            run.count(cuts=self._cuts)

    def _visit(self, node: Node) -> None:
        own, model = self._own, self._model
        if not vars(own):
            own.lp = Relaxation(model, self._tree.tick)
            own.separator = Separator(self._net, self._options)
        bounds = VariableBounds(*np.unpackbits(node.bits, axis=1, count=model.variables).view(bool))
        bounds.lower[node.variable] = bounds.upper[node.variable] = node.value
        own.lp.contents, is_root = node.contents, node.variable == DEPOT
        point = self._relax(own.lp, bounds, is_root=is_root)
        if point and is_root:
            bounds = own.lp.forget_links(bounds)
            self._model = own.lp.model
            self._branching = ReliabilityBranching(self._model, self._options.strong)
        if point:
            self._branch(own.lp, bounds, point)

    def _relax(self, lp: Relaxation, bounds: VariableBounds, *, is_root: bool) -> Point | None:
        """Tighten the node's bound, and fix variables. Return any point to branch on."""
        run, tree, rounds = self._run, self._tree, _Rounds(TUNING.root_patience if is_root else 1)
        cutoff = run.target - 0.01 * float(run.steps.step)
        while True:
            tree.tick()
            exact = tree.bound < run.attained + lp.blur
            point = lp.solve(bounds, cutoff, exact=exact)
            bound, entering = lp.price(bounds, run.target if self._options.fixing else -math.inf)
            tree.tighten(bound)
            is_telling = point and (point.is_whole or self._net.windows or is_root)
            cuts = self._follow(point) if point and is_telling else []
            if not tree.promising:
                return None
            if not exact and tree.bound < run.attained + lp.blur:
                continue
            if point:
                gap = point.value - run.target
                is_priced = bound - point.value < TUNING.priced_out * gap or not len(entering)
                has_moved = rounds.note(point, gap, is_priced=is_priced)
                cuts = [] if rounds.have_stalled else cuts + self._separate(bounds, point)
                if run.observer:
                    run.observer(as_step(run.ids, lp.model, point, cuts))
                if is_priced and not cuts:
                    return point
                if has_moved:  # otherwise the rounds could circle
                    lp.clean_up(bounds)
            elif not len(entering):
                if cutoff == -math.inf:
                    tree.leave_undecided()
                    return None
                cutoff = -math.inf
            lp.add(entering, cuts)
            self._cuts += len(cuts)

    def _follow(self, point: Point) -> list[Cut]:
        """Offer the route that `point` suggests, or return the cuts against it."""
        net, oriented = self._net, self._model.oriented
        walk = heaviest_walk(net, oriented, point)
        if net.value([walk]) > self._run.attained:
            for route in filter(net.fits, (walk, walk[::-1])):
                self._run.offer([route])
        return cover_cuts(net, oriented, point, walk) if self._options.covers else []

    def _separate(self, bounds: VariableBounds, point: Point) -> list[Cut]:
        prospects = Prospects(self._run.target, bounds.upper, bounds.upper[self._model.wins])
        return self._own.separator.cuts(point, prospects)

    def _branch(self, lp: Relaxation, bounds: VariableBounds, point: Point) -> None:
        """If all is whole, the route does not fit, or rounding hides that it is no better.

        With none of its links free, that route is all that the node holds.
        """
        run, used = self._run, lp.contents.held[point.columns]
        variable = self._branching.choose(lp, bounds, max(point.value - run.target, 0) + lp.blur)
        if variable is None:
            if not len(free := used[bounds.upper[used] & ~bounds.lower[used]]):
                if not (point.is_whole and bounds.lower[used].all()):
                    self._tree.leave_undecided()
                return
            variable = int(free[0])
        lp.clean_up(bounds)
        bits = np.packbits(bounds, axis=1)
        without, having = describe_children(run.ids, lp.model, variable)
        self._tree.push(Node(bits, lp.contents, variable, False), without)
        self._tree.push(Node(bits, lp.contents, variable, True), having)


class _Rounds:
    """How the rounds of cuts at one node are getting on."""

    def __init__(self, patience: int) -> None:
        self._patience, self._stalls, self._gap = patience, 0, math.inf

    @property
    def have_stalled(self) -> bool:
        return self._stalls >= TUNING.stalled_rounds * self._patience

    def note(self, point: Point, gap: float, *, is_priced: bool) -> bool:
        """Count a slow round, unless many links are missing. Return whether the gap has moved."""
        last, self._gap = self._gap, gap
        is_slow = gap > (1 - TUNING.tailing_off / self._patience) * last and not point.is_whole
        self._stalls = self._stalls + is_priced if is_slow else 0
        return abs(gap - last) > 1e-6 * abs(point.value)
