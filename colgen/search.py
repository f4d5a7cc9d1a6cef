"""Branch-cut-and-price as a whole: section 3.3, with a `Node` for the work at each node."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ..core.network import Route, arcs_of
from ..core.run import Run
from ..core.steps import Point
from .branching import Subject, Win, candidates, decided, in_words, strong_score, within
from .generation import ColumnGeneration
from .halting import check_clock, until_halted
from .master import MasterSolution
from .memory import obeys, widened
from .node import Lessons, Node, Shared
from .options import BpOptions
from .paths import to_paths, to_routes
from .pricing import Pricer
from .primal import best_of_pool, grasp
from .reduction import Detours, undominated_arcs
from .scope import Scope, root_scope
from .tree import Tree

TRIAL_ROUNDS = 6
"""Rounds of heuristic pricing that strong branching gives each child."""
POOL_MIP_SHARE = 0.1
"""The most that one MIP over the master's routes may take of the time left."""


def branch_and_price(
    run: Run,
    options: BpOptions,
    routes: Iterable[Route] = (),
    interlude: Callable[[], None] = lambda: None,
) -> None:
    """Solve to optimality from the best plan that `run` holds, with `routes` as first columns."""
    run.prove(run.reachable)
    if not run.over:
        with until_halted(run):
            _Search(run, options, Tree(run, interlude)).solve(routes)


def relax(run: Run, options: BpOptions) -> None:
    """Generate columns at the root until none improves, and report the bound unrounded."""
    net = run.net
    with until_halted(run, out_of_time="the root was not solved in time"):
        scope = root_scope(net, replace(options, ng_growth=0), net.usable, to_paths([]))
        pricer = Pricer(net, options, lambda: check_clock(run))
        columns, began = ColumnGeneration(run, options, pricer, scope), run.elapsed
        if net.sites:
            *_, solution = columns.rounds()
            if run.observer:
                used = zip(to_routes(solution.paths), solution.weights, strict=True)
                arcs = ((arc, weight) for route, weight in used for arc in arcs_of(route))
                run.observer(Point(solution.value, run.ids.arcs(arcs)))
        lp, seconds = columns.master.lp, run.elapsed - began
        run.count(variables=lp.getNumCol() - 1, rows=lp.getNumRow(), columns=pricer.found)
        run.count(build_seconds=began, solve_seconds=seconds)
        run.relaxation(columns.bound if net.sites else 0.0)


class _Search:
    def __init__(self, run: Run, options: BpOptions, tree: Tree[Scope]) -> None:
        self._run, self._net, self._options, self._tree = run, run.net, options, tree
        self._pricer = Pricer(run.net, options, tree.tick)
        self._detours = Detours(run.net)
        self._rng = np.random.default_rng(run.seed)
        self._counts: Counter[str] = Counter()

    def solve(self, routes: Iterable[Route]) -> None:
        run, options, tree = self._run, self._options, self._tree
        allowed = undominated_arcs(run) if options.dominance else run.net.usable
        paths = to_paths([*run.routes, *(routes if options.lns_columns else ())])
        shared = Shared(run, options, tree, self._pricer, Lessons())
        tree.explore(root_scope(run.net, options, allowed, paths), partial(self._visit, shared))

    def _visit(self, shared: Shared, scope: Scope) -> None:
        run, tree = self._run, self._tree
        node, began = Node(shared, scope), run.elapsed
        try:
            solution = node.solve()
        finally:
            self._counts += node.counts
            run.count(**self._counts, columns=self._pricer.found)
            run.count(exact_pricing_passes=self._pricer.exact_passes)
        if tree.promising:
            self._search_routes(node.scope)
        if tree.promising:
            self._branch(node.scope, solution, run.elapsed - began)

    def _branch(self, scope: Scope, solution: MasterSolution, seconds: float) -> None:
        """Where nothing is fractional, a cycle or an overlap is at fault, or else rounding."""
        net, tree, options = self._net, self._tree, self._options
        if subjects := candidates(net, scope, solution, options.edges)[: options.strong]:
            allowance = seconds if options.adaptive else math.inf
            if options.adaptive and isinstance(subjects[0], Win):
                del subjects[1:]  # these nodes are so quick that trials cost more than they save
            subject = self._choose(scope, subjects, allowance)
            words = in_words(self._run.ids, net, subject)
            for child, decision in zip(self._children(scope, subject), words, strict=True):
                tree.push(child, decision)
        elif (ng := widened(net, scope.ng, solution.paths, math.inf)) is not None:
            paths = scope.paths[obeys(net, ng, scope.paths)]
            tree.push(replace(scope, ng=ng, paths=paths), "no cycles")
        elif scope.covering:
            tree.push(replace(scope, covering=False), "no overlaps")
        else:
            tree.leave_undecided()

    def _children(self, scope: Scope, subject: Subject) -> tuple[Scope, Scope]:
        without, having = (decided(self._net, scope, subject, used) for used in (False, True))
        if isinstance(subject, Win) and self._options.dominance:
            without = within(without, self._detours.removed(without.allowed, without.pays))
        return without, having

    def _choose(self, scope: Scope, subjects: list[Subject], seconds: float) -> Subject:
        """Strong branching: take the subject whose children's estimates are the lowest."""
        run, best, lowest = self._run, subjects[0], math.inf
        deadline = run.elapsed + seconds
        for tried, subject in enumerate(subjects if len(subjects) > 1 else ()):
            score = strong_score(np.array([*map(self._estimate, self._children(scope, subject))]))
            if score < lowest:
                best, lowest = subject, score
            if not run.can_improve(lowest) or (tried and run.elapsed > deadline):
                break
        return best

    def _estimate(self, scope: Scope) -> float:
        """Guess a child's relaxation from below. The guess guides branching, and prunes nothing."""
        rounds = ColumnGeneration(self._run, self._options, self._pricer, scope).rounds(trial=True)
        return max(self._run.profit, *(step.value for step in islice(rounds, TRIAL_ROUNDS)))

    def _search_routes(self, scope: Scope) -> None:
        """Run the primal heuristics that are asked for; the MIP at nodes 1, 2, 4, 8 and so on."""
        run, solved = self._run, self._tree.solved
        routes = to_routes(scope.paths) if self._options.grasp else []
        for plan in islice(grasp(self._net, routes, self._rng), self._options.grasp):
            run.offer(plan)
            check_clock(run)
        if self._options.pool_mip and not solved & (solved + 1):
            run.offer(best_of_pool(self._net, scope.paths, POOL_MIP_SHARE * run.remaining))
