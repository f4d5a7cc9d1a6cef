"""Column generation at one node of the tree: section 3.2, and phase one of section 3.3.

No bound here is a master's value. For any duals beta, not negative where a cluster is optional,

    sum_k beta_k + m * max(0, max_r sum_k (p_k - beta_k) a_kr)

bounds every plan at the node, and each exact pricing pass gives the inner maximum. So a bound
holds whatever the LP's tolerances, with smoothed duals, and whenever the search stops. With all
profits taken as 0, as in phase one, a negative bound proves that the node has no plan.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.bounds import lp_error
from ..core.network import Route
from ..core.run import Run
from .branching import Restrictions
from .master import Master, MasterSolution
from .options import BpOptions
from .pricing import Halted, Pricer

SMOOTHING_STEP = 0.1
INFEASIBLE = -1e-6
"""A bound in phase one proves a node infeasible only if it is below this."""


class Round(NamedTuple):
    """Where column generation stands after one solve of the master and its pricing."""

    solution: MasterSolution | None
    """None during phase one."""
    bound: float
    """The best bound so far for the node: infinite at first, minus infinity if it has no plan."""


class ColumnGeneration:
    def __init__(self, run: Run, options: BpOptions) -> None:
        self._run, self._net, self._options = run, run.net, options
        self._pricer = Pricer(run.net, options, stop=lambda: run.over)
        self.master = Master(run.net)
        self.exact_passes = 0

    def rounds(self, restrictions: Restrictions, *, exact: bool = True) -> Iterator[Round]:
        """Solve a node's relaxation, round by round; without `exact`, heuristically."""
        self.master.restrict(restrictions)
        if (solution := self._solve()) is None:
            self.master.set_phase(one=True)
            for solution, bound in self._generate(self._solve(), restrictions, exact):
                yield Round(None, -math.inf if bound < INFEASIBLE else math.inf)
                if bound < INFEASIBLE or solution is None or solution.value > -1e-9:
                    break
            self.master.set_phase(one=False)
            solution = self._solve()
        yield from self._generate(solution, restrictions, exact)

    def _generate(
        self, solution: MasterSolution | None, restrictions: Restrictions, exact: bool
    ) -> Iterator[Round]:
        """Price and solve again until no route improves the master, in either phase."""
        smoothing = self._options.smoothing if exact and not self.master.phase_one else 0.0
        bound, centre = math.inf, None
        while solution is not None:
            yield Round(solution, bound)
            if centre is None:
                centre = solution.duals
            while True:
                centre = smoothing * centre + (1 - smoothing) * solution.duals
                added, proven = self._price(
                    centre, solution.duals, restrictions, exact and smoothing == 0
                )
                if proven < bound:
                    bound = proven
                    yield Round(solution, bound)
                if added:
                    break
                if smoothing == 0:
                    return
                smoothing = max(0.0, round(smoothing - SMOOTHING_STEP, 9))  # a mispricing
            solution = self._solve()

    def _price(
        self, smoothed: Floats, duals: Floats, restrictions: Restrictions, exact: bool
    ) -> tuple[int, float]:
        """Price at the `smoothed` duals. Return the number of columns added, and a bound."""
        net, allowed = self._net, restrictions.allowed
        profit = np.zeros(len(net.profit)) if self.master.phase_one else net.profit
        beta = np.where(restrictions.required, smoothed, np.maximum(smoothed, 0))
        beta[0] = 0
        if self._options.heuristic_pricing or not exact:
            priced = self._pricer.price(profit - beta, allowed, exact=False)
            added = self._add_improving(priced.routes, profit - duals)
            if added or not exact:
                return added, math.inf
        priced = self._pricer.price(profit - beta, allowed, exact=True)
        self.exact_passes += 1
        bound = beta.sum() + net.vehicles * max(0.0, priced.best)
        error = lp_error(profit + np.abs(beta))
        return self._add_improving(priced.routes, profit - duals), float(bound + error)

    def _add_improving(self, routes: list[Route], margin: Floats) -> int:
        """Add the routes whose reduced cost (14) is positive. The depot's margin is -gamma."""
        cluster, noise = self._net.cluster, lp_error(np.abs(margin))
        return self.master.add(r for r in routes if margin[cluster[[0, *r]]].sum() > noise)

    def _solve(self) -> MasterSolution | None:
        if self._run.over:
            raise Halted
        return self.master.solve(self._run.remaining)
