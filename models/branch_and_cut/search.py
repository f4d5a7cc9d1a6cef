"""Branch-and-cut as a whole: price links, cut, fix by reduced costs, and branch."""

import math
from collections.abc import Callable

import numpy as np

from ...core.solving.branch_and_bound.dominance import undominated_arcs
from ...core.solving.branch_and_bound.stop import until_stopped
from ...core.solving.branch_and_bound.tree import Tree
from ...core.solving.run import Run
from .branching import ReliabilityBranching
from .cut_rows import CutRows
from .events import as_step, describe_children
from .links import Point, first_links, heaviest_walk, links_of
from .options import BcOptions
from .parameters import TUNING
from .relaxation import Pricing, Relaxation, VariableBounds
from .separation import connectivity_cuts, cover_cuts, logical_cuts, most_violated

Packed = tuple[np.ndarray, np.ndarray]
"""A waiting node: the variables that are 1, and the upper bounds as bits."""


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
            _Search(run, options, Tree(run, callback, TUNING.dive_length)).solve()


class _Search:
    def __init__(self, run: Run, options: BcOptions, tree: Tree[Packed]) -> None:
        self._run, self._net, self._options, self._tree = run, run.net, options, tree
        links = links_of(run.net, undominated_arcs(run) if options.dominance else run.net.usable)
        self._lp = lp = Relaxation(run.net, links)
        lp.add_links(lp.first_link + first_links(run.net, links, run.routes))
        self._branching, self._cuts = ReliabilityBranching(run, lp, options.strong), 0
        self._cleaned_at, self._cuts_kept = 0.0, 0

    def solve(self) -> None:
        lp, tree = self._lp, self._tree
        everything = np.ones(lp.first_link + len(lp.links.tail), dtype=bool)
        tree.explore((np.zeros(1, np.int64), np.packbits(everything)), self._visit)

    def _visit(self, node: Packed) -> None:
        (ones, bits), lp = node, self._lp
        upper = np.unpackbits(bits, count=lp.first_link + len(lp.links.tail)).view(bool)
        bounds = VariableBounds(np.zeros_like(upper), upper)
        bounds.lower[ones] = True
        if point := self._relax(bounds):
            self._branch(bounds, point)

    def _relax(self, bounds: VariableBounds) -> Point | None:
        """Tighten the node's bound, and fix variables. Return any point to branch on."""
        run, lp, tree, patience = (
            self._run,
            self._lp,
            self._tree,
            1 if self._tree.solved else TUNING.root_patience,
        )
        stalls, last, cutoff = 0, math.inf, run.target - 0.01 * float(run.steps.step)
        self._propagate(bounds)
        while tree.promising:
            tree.tick()
            point = lp.solve(run.remaining, cutoff)
            pricing = lp.price(bounds)
            tree.tighten(pricing.bound)
            if not tree.promising:
                break
            entering = self._entering(bounds, pricing)
            if point is None and not len(entering):
                if cutoff == -math.inf:
                    tree.leave_undecided()
                    break
                cutoff = -math.inf
            if point:
                cuts, gap = self._separate(point), point.value - run.target
                slow = gap > (1 - TUNING.tailing_off / patience) * last and not point.is_whole
                stalls, last = (stalls + 1) * slow, gap
                cutting = len(cuts.kind) > 0 and stalls < TUNING.stalled_rounds * patience
                settled = pricing.bound - point.value < 0.1 * gap or not len(entering)
                if run.observer:
                    run.observer(as_step(run.ids, point, cuts, len(cuts.kind) * cutting))
                if self._options.fixing:
                    self._fix(bounds, pricing)
                if settled and not cutting:
                    return point if tree.promising else None
                self._clean_up(bounds, pricing, point)
                if cutting:
                    lp.add_cuts(cuts)
                    self._cuts += len(cuts.kind)
                    run.count(cuts=self._cuts)
            lp.add_links(entering)
            self._propagate(bounds)
        return None

    def _entering(self, bounds: VariableBounds, pricing: Pricing) -> np.ndarray:
        """Return the most gainful of the links that the relaxation lacks."""
        gains = np.where(bounds.upper, pricing.gains, 0)
        gains[self._lp.held] = 0
        wanted = np.flatnonzero(gains > 0)
        return wanted[np.argsort(-gains[wanted], kind="stable")[: len(self._net.site)]]

    def _separate(self, point: Point) -> CutRows:
        net, options, walk = self._net, self._options, heaviest_walk(self._net, point)
        cuts = connectivity_cuts(self._run, point, self._lp.held_links)
        for route in walk, walk[::-1]:
            if net.value([route]) > self._run.attained and net.fits(route):
                self._run.offer([route])
        if options.logical:
            cuts = cuts.plus(logical_cuts(net, point))
        if options.covers:
            cuts = cuts.plus(cover_cuts(net, walk, bool(self._lp.links.two_way.any())))
        return most_violated(cuts, point, TUNING.cuts_per_round)

    def _fix(self, bounds: VariableBounds, pricing: Pricing) -> None:
        """Fix each variable whose other value would take the bound under the target."""
        room = pricing.bound - self._run.target + 1e-11 * abs(pricing.bound)
        free = bounds.upper & ~bounds.lower
        bounds.upper[free & (pricing.gains < -max(room, 0))] = False
        bounds.lower[free & (pricing.gains > max(room, 0))] = True

    def _propagate(self, bounds: VariableBounds) -> None:
        """Rule out the nodes of lost clusters and the links of lost nodes, and tell HiGHS."""
        net, links = self._net, self._lp.links
        y, z, x = np.split(bounds.upper, [len(net.site), self._lp.first_link])
        if not net.rule_all:
            y &= z[net.site]
        x &= y[links.tail] & y[links.head]
        bounds.upper[bounds.lower] = True
        self._lp.set_bounds(bounds)

    def _clean_up(self, bounds: VariableBounds, pricing: Pricing, point: Point) -> None:
        """Drop idle cuts and links, after a change of value, so that the rounds cannot circle."""
        lp, nodes = self._lp, len(self._net.site)
        if abs(point.value - self._cleaned_at) <= 1e-6 * abs(point.value):
            return
        self._cleaned_at = point.value
        if len(lp.cuts.kind) > 1.3 * self._cuts_kept + 30:
            lp.drop_slack_cuts()
            self._cuts_kept = len(lp.cuts.kind)
        if len(lp.held) > lp.first_link + TUNING.many_links * nodes + 100:
            gains = np.where(bounds.upper, pricing.gains, -np.inf)[lp.held[lp.first_link :]]
            bar = np.sort(gains)[-TUNING.few_links * nodes]
            lp.drop_links(bounds.lower | (bounds.upper & (pricing.gains >= min(bar, 0))))

    def _branch(self, bounds: VariableBounds, point: Point) -> None:
        """With no free variable in the point, its route is all that the node holds."""
        variable = self._branching.choose(bounds, point)
        if variable is None:
            if not (point.is_whole and bounds.lower[point.used].all()):
                self._tree.leave_undecided()
            return
        if not self._tree.solved:
            column = np.flatnonzero(self._lp.held == variable)[0]
            bounds = self._lp.forget_links(bounds)
            variable = self._lp.held[column]
        ones, bits = np.flatnonzero(bounds.lower), np.packbits(bounds.upper)
        bounds.upper[variable] = False
        without, having = describe_children(self._run, self._lp, int(variable))
        self._tree.push((ones, np.packbits(bounds.upper)), without)
        self._tree.push((np.append(ones, variable), bits), having)
