"""The work at one node: generate columns, then narrow and tighten the relaxation while that pays."""

import math
import os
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

X = lambda k, d: float(os.environ.get(k, d))
SLACK = X("SLACK", 0.03)
"""Columns stop once the bound is this close to the master's value, as a share of the gap."""
NARROWING = X("NARROW", 0.85)
"""Arcs are removed whenever the gap has shrunk to this share."""
PROGRESS, PATIENCE = X("PROGRESS", 0.02), X("PATIENCE", 2)
"""Branching begins after so many rounds that close less than this share of the gap."""
HARD_PASS = X("HARD", 4e7)
"""Or once an exact pricing pass takes this much work."""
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
        self._lessons.fixing *= X("FORGET", 1.03)
        self._lessons.listing *= X("FORGET", 1.03)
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
        if solution.value <= (1 + X("FAR", 0.015)) * self._run.target:
            return False
        return bool(fractional_wins(self._net, self._columns.master.scope, solution))

    def _converge(self) -> MasterSolution:
        run, tree, solution, rounds = self._run, self._tree, None, 0
        for solution in self._columns.rounds():
            rounds += 1
            if solution.value >= run.target:
                run.offer(rounded(self._net, solution.paths))
            tree.tighten(self._columns.bound)
            near = self._columns.bound - solution.value <= (
                X("FSLACK", 0.3) if self._far_off(solution) else SLACK
            ) * (solution.value - run.target)
            if not tree.promising or (
                near and self._options.adaptive and solution.weights[0] < 0.999
            ):
                break
            tree.tick()
        assert solution
        if os.environ.get("LOG") and (not tree.solved or os.environ["LOG"] == "2"):
            s = self._columns.master.scope
            print(
                f"{run.elapsed:6.2f} n{tree.solved} inc {run.profit} lp {solution.value:.2f} ub {self._columns.bound:.2f} rounds {rounds} arcs {s.allowed.sum()} ng {s.ng.sum(1).mean():.1f} cuts {len(s.cuts.members)} labels {self._pricer.labels} work {self._pricer.pass_work / 1e6:.1f} pool {None if s.pool is None else len(s.pool)}",
                self._lessons,
            )
        return solution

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
            if cyclic > X("CYC", 0.2) * net.vehicles:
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
            allowed, prices, floor, X("FIXM", 6) * self._pricer.labels + X("FIXA", 20000)
        )
        if useful is None:
            lessons.fixing = X("FIXR", 0.7) * gap
            return False
        if options.fixing:
            master.narrow(keeps_to(master.paths, useful), allowed=(allowed := useful))
        if not options.enumeration or gap > lessons.listing:
            return False
        pool = self._pricer.enumerate(allowed, prices, floor, options.enumeration)
        if pool is None:
            lessons.listing = X("LIST", 0.75) * gap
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
