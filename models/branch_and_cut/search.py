"""Branch-and-cut as a whole: price links, cut, fix by reduced costs, and branch."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.arrays import Ints
from ...core.solving.branch_and_bound.dominance import undominated_arcs
from ...core.solving.branch_and_bound.stop import until_stopped
from ...core.solving.branch_and_bound.tree import Tree
from ...core.solving.run import Run
from .branching import Choice, ReliabilityBranching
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


class Node(NamedTuple):
    """A waiting node. Two siblings share all but the `way`."""

    bits: np.ndarray
    """The parent's lower and upper bounds."""
    contents: Contents
    value: float
    """Of the parent's relaxation."""
    choice: Choice
    way: int
    """What the chosen variable is fixed to."""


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
        self._model, self._own, self._cuts = model_of(run.net, links), threading.local(), 0

    def solve(self) -> None:
        run, model = self._run, self._model
        bits = np.packbits(np.repeat([[False], [True]], model.variables, axis=1), axis=1)
        contents = first_contents(model, first_links(run.net, model.links, run.routes))
        root = Node(bits, contents, math.inf, Choice(0, 1), 1)  # the depot is visited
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
        bounds.lower[node.choice.variable] = bounds.upper[node.choice.variable] = node.way
        own.lp.contents, is_root = node.contents, node.value == math.inf
        point = self._relax(own.lp, bounds, TUNING.root_patience if is_root else 1)
        if not is_root and TUNING.learn:
            value = point.value if point else self._run.profit
            self._branching.learn(node.choice, node.way, node.value - value)
        if point and is_root:
            bounds = own.lp.forget_links(bounds)
            self._model = own.lp.model
            self._branching = ReliabilityBranching(self._model, self._options.strong)
        if point:
            self._branch(own.lp, bounds, point)

    def _relax(self, lp: Relaxation, bounds: VariableBounds, patience: int) -> Point | None:
        """Tighten the node's bound, and fix variables. Return any point to branch on."""
        run, tree = self._run, self._tree
        stalls, last, cutoff = 0, math.inf, run.target - 0.01 * float(run.steps.step)
        while True:
            tree.tick()
            exact = tree.bound < run.attained + lp.blur
            point = lp.solve(bounds, cutoff, exact=exact)
            bound, entering = lp.price(bounds, run.target if self._options.fixing else -math.inf)
            tree.tighten(bound)
            if point and (point.is_whole or self._net.windows or patience > 1):
                cuts = self._follow(point)
            else:
                cuts = []
            if not tree.promising:
                return None
            if not exact and tree.bound < run.attained + lp.blur:
                pass
            elif point:
                gap = point.value - run.target
                slow = gap > (1 - TUNING.tailing_off / patience) * last and not point.is_whole
                stalls, moved = (stalls + (TUNING.count_all or bound - point.value < 0.1 * gap)) * slow, abs(gap - last) > 1e-6 * abs(point.value)
                last = gap
                cutting = stalls < TUNING.stalled_rounds * patience
                cuts = cuts + self._separate(bounds, point) if cutting else []
                if run.observer:
                    run.observer(as_step(run.ids, lp.model, point, cuts))
                if not cuts and (bound - point.value < 0.1 * gap or not len(entering)):
                    return point
                if moved:  # otherwise the rounds could circle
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
        """With no free variable in the point, its route is all that the node holds."""
        run, gap = self._run, max(point.value - self._run.target, 0) + lp.blur
        choice = self._branching.choose(lp, bounds, gap)
        if choice is None:
            used: Ints = lp.contents.held[lp.values > 0.5]
            used = used[used >= lp.model.first_link]
            if not len(free := used[bounds.upper[used] & ~bounds.lower[used]]):
                if not (point.is_whole and bounds.lower[used].all()):
                    self._tree.leave_undecided()
                return
            choice = Choice(int(free[0]), 1)
        lp.clean_up(bounds)
        bits = np.packbits(bounds, axis=1)
        for way, decision in enumerate(describe_children(run.ids, lp.model, choice.variable)):
            self._tree.push(Node(bits, lp.contents, point.value, choice, way), decision)
