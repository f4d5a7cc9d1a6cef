"""The work at one node: generate columns, then narrow and tighten the master while that pays."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Paths
from ..core.run import Run
from .branching import fractional_wins
from .generation import Certificate, ColumnGeneration
from .master import MasterSolution
from .memory import obeys, widened
from .options import BpOptions
from .paths import keeps_to
from .pool import price_pool, solve_mip, values_of
from .pricing import Pricer
from .primal import rounded
from .scope import Scope
from .subset_rows import Cuts, separate
from .tree import Tree

SLACK, FAR_SLACK = 0.03, 0.3
"""Columns stop once the bound is this close to the master's value, as a share of the gap."""
FAR = 0.015
"""Under rule all, a master this far above the target is branched on without cuts."""
PROGRESS, PATIENCE = 0.02, 2
"""Branching begins after so many rounds that close less than this share of the gap."""
HARD_PASS = 4e7
"""Or once an exact pricing pass takes this much work."""
CYCLIC = 0.2
"""Cuts wait until no more than this share of the fleet is on routes with cycles."""
NARROWING = 0.85
"""Arcs are removed whenever the gap has shrunk to this share."""
SWEEP_FACTOR, SWEEP_ALLOWANCE = 6, 20_000
"""That is given up at so many times the labels of a pricing pass, and so many more."""
RETRY, HOPE = 0.73, 1.03
"""What was given up is tried again at this share of the gap, which grows with each node."""
MIP_STEPS = 1e5
"""A MIP's tolerances are trusted only if all profit makes no more steps than this."""


@dataclass
class Lessons:
    """The widest gaps at which it seems worth trying to remove arcs, and to list the routes."""

    fixing: float = math.inf
    listing: float = math.inf


class Shared(NamedTuple):
    """What all nodes of one search have in common."""

    run: Run
    options: BpOptions
    tree: Tree[Scope]
    pricer: Pricer
    lessons: Lessons


class Node:
    def __init__(self, shared: Shared, scope: Scope) -> None:
        run, options, self._tree, pricer, self._lessons = shared
        self._run, self._net, self._options, self._pricer = run, run.net, options, pricer
        self._columns = ColumnGeneration(run, options, pricer, scope)
        self._narrowed_at = math.inf
        self.counts: Counter[str] = Counter()

    @property
    def scope(self) -> Scope:
        """The node as it now is, with the routes and duals that its children should start from."""
        master = self._columns.master
        count = 2 * master.lp.getNumRow() if self._options.cleanup else len(master.paths)
        return replace(master.scope, paths=master.best_paths(count), centre=master.centre)

    def solve(self) -> MasterSolution:
        """Tighten the node's bound. If it stays promising, branch on the solution returned."""
        solution, stalls = self._converge(), 0
        self._lessons.fixing *= HOPE
        self._lessons.listing *= HOPE
        while self._tree.promising and (certificate := self._columns.certificate):
            gap, trying = self._gap, stalls < PATIENCE and not self._far_off(solution)
            changed = trying and self._strengthen(solution, self._cuts(solution))
            if self._narrow(certificate):
                stalls, changed = 0, True
            if not changed or not self._tree.promising:
                break
            solution = self._converge()
            stalls += self._gap > (1 - PROGRESS) * gap
        return solution

    @property
    def _gap(self) -> float:
        return self._tree.bound - self._run.target

    def _far_off(self, solution: MasterSolution) -> bool:
        """Whether only branching on clusters can close the gap, so that other work is wasted."""
        if not self._options.adaptive or self._columns.master.scope.pool is not None:
            return False
        if solution.value <= (1 + FAR) * self._run.target:
            return False
        return bool(fractional_wins(self._net, self._columns.master.scope, solution))

    def _converge(self) -> MasterSolution:
        run, tree, solution = self._run, self._tree, None
        for solution in self._columns.rounds():
            if solution.value > run.profit:
                run.offer(rounded(self._net, solution.paths))
            tree.tighten(self._columns.bound)
            if not tree.promising or self._is_near_enough(solution):
                break
            tree.tick()
        assert solution
        return solution

    def _is_near_enough(self, solution: MasterSolution) -> bool:
        """Whether further columns would change neither the bound nor the branching by much."""
        if not self._options.adaptive or not self._columns.certificate:
            return False
        if solution.artificial > 1e-9:  # what is required might look fractional
            return False
        slack = FAR_SLACK if self._far_off(solution) else SLACK
        near = self._columns.bound - solution.value <= slack * (solution.value - self._run.target)
        return near and solution.weights.max(initial=0) < 0.999

    def _cuts(self, solution: MasterSolution) -> Cuts | None:
        """With one vehicle, routes without cycles violate no cut."""
        listed, most = self._columns.master.scope.pool is not None, self._options.cuts
        if not most or self._net.vehicles == 1:
            return None
        paths, weights = solution.paths, solution.weights
        return separate(self._net, paths, weights, most * (1 + listed), limited=not listed)

    def _strengthen(self, solution: MasterSolution, cuts: Cuts | None) -> bool:
        """Forbid the solution's cycles and add cuts, unless pricing is hard enough already."""
        master, net = self._columns.master, self._net
        if master.scope.pool is None and self._pricer.pass_work > HARD_PASS and net.vehicles > 1:
            return False
        ng = widened(net, master.scope.ng, solution.paths, self._options.ng_growth)
        if ng is not None:
            cyclic = solution.weights[~obeys(net, ng, solution.paths)].sum()
            if cyclic > CYCLIC * net.vehicles:
                cuts = None
        if cuts and len(cuts.members):
            master.exchange_cuts(cuts)
            self.counts["cuts"] += len(cuts.members)
        if ng is not None:
            master.narrow(obeys(net, ng, master.paths), ng=ng)
        return ng is not None or bool(cuts and len(cuts.members))

    def _narrow(self, certificate: Certificate) -> bool:
        """Drop what no better plan can use. Return whether the routes have just been listed."""
        master, options, gap = self._columns.master, self._options, self._gap
        prices, floor = certificate.prices, certificate.floor(self._run.target)
        if (pool := master.scope.pool) is not None:
            pool = pool[values_of(pool, prices) > floor]
            master.narrow(values_of(master.paths, prices) > floor, pool=pool)
            self._finish(pool)
            return False
        lessons, wanted = self._lessons, options.fixing or options.enumeration
        if not wanted or gap > min(NARROWING * self._narrowed_at, lessons.fixing):
            return False
        self._narrowed_at, allowed = gap, master.scope.allowed
        useful = self._pricer.useful_arcs(
            allowed, prices, floor, SWEEP_FACTOR * self._pricer.labels + SWEEP_ALLOWANCE
        )
        if useful is None:
            lessons.fixing = RETRY * gap
            return False
        if options.fixing:
            master.narrow(keeps_to(master.paths, useful), allowed=(allowed := useful))
        if not options.enumeration or gap > lessons.listing:
            return False
        pool = self._pricer.enumerate(allowed, prices, floor, options.enumeration)
        if pool is None:
            lessons.listing = RETRY * gap
            return False
        cuts = master.scope.cuts._replace(memory=np.ones_like(master.scope.cuts.memory))
        paths = price_pool(pool, prices, floor, 3 * master.lp.getNumRow()).paths
        scope = replace(self.scope, pool=pool, paths=paths, cuts=cuts)
        self._columns = ColumnGeneration(self._run, options, self._pricer, scope)
        self.counts["enumerations"] += 1
        return True

    def _finish(self, pool: Paths) -> None:
        run, step = self._run, float(self._run.steps.step)
        if 0 < len(pool) <= self._options.mip and run.reachable <= MIP_STEPS * step:
            scope = replace(self.scope, paths=pool, covering=False)
            plan, bound = solve_mip(self._net, scope, run.target - step / 2, run.remaining)
            run.offer(rounded(self._net, plan))
            self._tree.tighten(bound + step / 4)
            self.counts["mips"] += 1
