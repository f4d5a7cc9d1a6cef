"""The work at one node of the tree: column generation, cuts, fixing and enumeration."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Paths
from ..core.solving.branch_and_bound.tree import Tree
from ..core.solving.run import Run
from .branching import fractional_wins
from .master.generation import LagrangianBound, PricingLoop
from .master.mip import solve_mip
from .master.restricted import MasterSolution
from .master.subproblem import Subproblem
from .options import BpOptions
from .parameters import TUNING
from .paths import keeps_to
from .pricing.ng_routes import grown_ng_sets, is_ng_route
from .pricing.pricer import Pricer
from .pricing.route_pool import price_pool, values_of
from .primal_heuristics import rounded
from .subset_row_cuts import Cuts, separate

MIP_STEPS = 1e5
"""A MIP's tolerances are trusted only if all profit makes no more steps than this."""


@dataclass
class AdaptiveThresholds:
    """The widest gaps at which reduced-cost fixing, and route enumeration, are tried."""

    fixing: float = math.inf
    enumeration: float = math.inf


class SearchContext(NamedTuple):
    """What all nodes of one search have in common."""

    run: Run
    options: BpOptions
    tree: Tree[Subproblem]
    pricer: Pricer
    thresholds: AdaptiveThresholds


class Node:
    def __init__(self, context: SearchContext, subproblem: Subproblem) -> None:
        run, options, self._tree, pricer, self._thresholds = context
        self._run, self._net, self._options, self._pricer = run, run.net, options, pricer
        self._columns = PricingLoop(run, options, pricer, subproblem)
        self._fixed_at_gap = math.inf
        self.counts: Counter[str] = Counter()

    @property
    def subproblem(self) -> Subproblem:
        """The node as it now is, with the routes and duals that its children should start from."""
        master = self._columns.master
        count = 2 * master.lp.getNumRow() if self._options.cleanup else len(master.paths)
        return replace(master.subproblem, paths=master.best_paths(count), centre=master.centre)

    def solve(self) -> MasterSolution:
        """Tighten the node's bound. If it stays promising, branch on the solution returned."""
        solution, stalls = self._converge(), 0
        self._thresholds.fixing *= TUNING.growth_factor
        self._thresholds.enumeration *= TUNING.growth_factor
        while self._tree.promising and (lagrangian := self._columns.lagrangian):
            gap, trying = self._gap, stalls < TUNING.stalled_rounds and not self._far_off(solution)
            changed = trying and self._strengthen(solution, self._cuts(solution))
            if self._fix_and_enumerate(lagrangian):
                stalls, changed = 0, True
            if not changed or not self._tree.promising:
                break
            solution = self._converge()
            stalls += self._gap > (1 - TUNING.tailing_off) * gap
        return solution

    @property
    def _gap(self) -> float:
        return self._tree.bound - self._run.target

    def _far_off(self, solution: MasterSolution) -> bool:
        """Whether only branching on clusters can close the gap, so that other work is wasted."""
        if not self._options.adaptive or self._columns.master.subproblem.pool is not None:
            return False
        if solution.value <= (1 + TUNING.far_gap) * self._run.target:
            return False
        return bool(fractional_wins(self._net, self._columns.master.subproblem, solution))

    def _converge(self) -> MasterSolution:
        run, tree, solution = self._run, self._tree, None
        for solution in self._columns.rounds():
            if solution.value > run.attained:
                run.offer(rounded(self._net, solution.paths))
            tree.tighten(self._columns.bound)
            if not tree.promising or self._is_near_enough(solution):
                break
            tree.tick()
        assert solution
        return solution

    def _is_near_enough(self, solution: MasterSolution) -> bool:
        """Whether further columns would change neither the bound nor the branching by much."""
        if not self._options.adaptive or not self._columns.lagrangian:
            return False
        if solution.artificial > 1e-9:  # what is required might look fractional
            return False
        slack = TUNING.early_stop_when_far if self._far_off(solution) else TUNING.early_stop
        near = self._columns.bound - solution.value <= slack * (solution.value - self._run.target)
        return near and solution.weights.max(initial=0) < 0.999

    def _cuts(self, solution: MasterSolution) -> Cuts | None:
        """With one vehicle, routes without cycles violate no cut."""
        enumerated, most = self._columns.master.subproblem.pool is not None, self._options.cuts
        if not most or self._net.vehicles == 1:
            return None
        paths, weights = solution.paths, solution.weights
        return separate(self._net, paths, weights, most * (1 + enumerated), limited=not enumerated)

    def _strengthen(self, solution: MasterSolution, cuts: Cuts | None) -> bool:
        """Forbid the solution's cycles and add cuts, unless pricing is hard enough already."""
        master, net = self._columns.master, self._net
        if (
            master.subproblem.pool is None
            and self._pricer.pass_work > TUNING.hard_pass
            and net.vehicles > 1
        ):
            return False
        ng = grown_ng_sets(net, master.subproblem.ng, solution.paths, self._options.ng_growth)
        if ng is not None:
            cyclic = solution.weights[~is_ng_route(net, ng, solution.paths)].sum()
            if cyclic > TUNING.cyclic_share * net.vehicles:
                cuts = None
        if cuts and len(cuts.members):
            master.exchange_cuts(cuts)
            self.counts["cuts"] += len(cuts.members)
        if ng is not None:
            master.restrict(is_ng_route(net, ng, master.paths), ng=ng)
        return ng is not None or bool(cuts and len(cuts.members))

    def _fix_and_enumerate(self, lagrangian: LagrangianBound) -> bool:
        """Remove the arcs or routes that no better plan uses. Return whether it has enumerated."""
        master, options, gap = self._columns.master, self._options, self._gap
        prices, floor = lagrangian.prices, lagrangian.floor(self._run.target)
        if (pool := master.subproblem.pool) is not None:
            pool = pool[values_of(pool, prices) > floor]
            master.restrict(values_of(master.paths, prices) > floor, pool=pool)
            self._finish_by_mip(pool)
            return False
        thresholds, wanted = self._thresholds, options.fixing or options.enumeration
        if not wanted or gap > min(TUNING.fixing_gap * self._fixed_at_gap, thresholds.fixing):
            return False
        self._fixed_at_gap, allowed = gap, master.subproblem.allowed
        useful = self._pricer.reduced_cost_fixing(
            allowed,
            prices,
            floor,
            TUNING.fixing_label_factor * self._pricer.labels + TUNING.fixing_label_allowance,
        )
        if useful is None:
            thresholds.fixing = TUNING.retry_gap * gap
            return False
        if options.fixing:
            master.restrict(keeps_to(master.paths, useful), allowed=(allowed := useful))
        if not options.enumeration or gap > thresholds.enumeration:
            return False
        pool = self._pricer.enumerate(allowed, prices, floor, options.enumeration)
        if pool is None:
            thresholds.enumeration = TUNING.retry_gap * gap
            return False
        cuts = master.subproblem.cuts._replace(memory=np.ones_like(master.subproblem.cuts.memory))
        paths = price_pool(pool, prices, floor, 3 * master.lp.getNumRow()).paths
        subproblem = replace(self.subproblem, pool=pool, paths=paths, cuts=cuts)
        self._columns = PricingLoop(self._run, options, self._pricer, subproblem)
        self.counts["enumerations"] += 1
        return True

    def _finish_by_mip(self, pool: Paths) -> None:
        run, step = self._run, float(self._run.steps.step)
        if 0 < len(pool) <= self._options.mip and run.reachable <= MIP_STEPS * step:
            subproblem = replace(self.subproblem, paths=pool, covering=False)
            plan, bound = solve_mip(self._net, subproblem, run.target - step / 2, run.remaining)
            run.offer(rounded(self._net, plan))
            self._tree.tighten(bound + step / 4)
            self.counts["mips"] += 1
