"""Column generation at one node of the tree: section 3.2, and phase one of section 3.3.

No bound here is a master's value. Take any duals with pi not negative, nor beta where a site is
optional. Let a visit to site s gain g_s = p_s - beta_s + sum_k pi_ks. Then

    sum_s beta_s + sum_k max(0, p_k - sum_s pi_ks) + m * max(0, max_r sum_s g_s a_sr)

bounds every plan at the node, and each exact pricing pass gives the last maximum. So a bound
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
    """Where column generation stands."""

    solution: MasterSolution | None
    """The master's latest solution, or None while it has none without artificial columns."""
    bound: float
    """The best bound so far for the node: infinite at first, minus infinity if it has no plan."""


class ColumnGeneration:
    def __init__(self, run: Run, options: BpOptions) -> None:
        self._run, self._net, self._options = run, run.net, options
        self._pricer = Pricer(run.net, options, stop=lambda: run.over)
        self.master = Master(run.net, covering=options.covering)
        self.exact_passes = 0

    def rounds(self, restrictions: Restrictions, *, trial: bool = False) -> Iterator[Round]:
        """Solve a node's relaxation, step by step. A `trial` prices only heuristically."""
        self.master.restrict(restrictions)
        if self._solve() is None:
            self.master.set_phase(one=True)
            for solution, bound in self._generate(restrictions, trial):
                if bound < INFEASIBLE:
                    yield Round(None, -math.inf)
                    return
                if solution and solution.value > -1e-9:
                    break
                yield Round(None, math.inf)
            self.master.set_phase(one=False)
        yield from self._generate(restrictions, trial)

    def _generate(self, restrictions: Restrictions, trial: bool) -> Iterator[Round]:
        """Solve and price in turn until no route improves the master, in either phase."""
        smoothing = 0.0 if trial or self.master.phase_one else self._options.smoothing
        bound, smoothed = math.inf, None
        while solution := self._solve():
            yield Round(solution, bound)
            duals, added = solution.duals, 0
            smoothed = duals if smoothed is None else smoothed
            while not added:
                smoothed = smoothing * smoothed + (1 - smoothing) * duals
                for exact in self._passes(trial, smoothing):
                    routes, proven = self._price(smoothed, restrictions, exact=exact)
                    if proven < bound:
                        yield Round(solution, bound := proven)
                    if added := self._add_improving(routes, duals):
                        break
                else:  # a mispricing or, without smoothing, the end
                    if smoothing == 0:
                        return
                    smoothing = max(0.0, round(smoothing - SMOOTHING_STEP, 9))

    def _passes(self, trial: bool, smoothing: float) -> tuple[bool, ...]:
        """Whether each pricing pass to try is exact. Exact ones wait until smoothing is spent."""
        if not trial and not self._options.heuristic_pricing:
            return (True,)
        return (False,) if trial or smoothing > 0 else (False, True)

    def _price(
        self, duals: Floats, restrictions: Restrictions, *, exact: bool
    ) -> tuple[list[Route], float]:
        """Return the best routes at `duals`, and the bound that they prove."""
        net, master = self._net, self.master
        free = np.pad(restrictions.required, (0, len(master.links.site)))
        duals = np.where(free, duals, np.maximum(duals, 0))
        duals[0] = 0
        priced = self._pricer.price(self._gains(duals), restrictions.allowed, exact=exact)
        if not exact:
            return priced.routes, math.inf
        self.exact_passes += 1
        beta, pi = np.split(duals, [len(net.worth)])
        profit = master.cluster_profit * restrictions.pays * (not master.phase_one)
        surplus = np.maximum(0, profit - np.bincount(master.links.cluster, pi, len(profit)))
        bound = float(beta.sum() + surplus.sum()) + net.vehicles * max(0.0, priced.best)
        return priced.routes, bound + lp_error(np.abs(duals)) + lp_error(net.profit) * (
            not master.phase_one
        )

    def _add_improving(self, routes: list[Route], duals: Floats) -> int:
        """Add the routes whose reduced cost (14) is positive. The depot's gain is -gamma."""
        gains, site = self._gains(duals), self._net.site
        noise = lp_error(np.abs(gains))
        return self.master.add(r for r in routes if gains[site[[0, *r]]].sum() > noise)

    def _gains(self, duals: Floats) -> Floats:
        master, (beta, pi) = self.master, np.split(duals, [len(self._net.worth)])
        profit = master.visit_profit * (not master.phase_one)
        return profit - beta + np.bincount(master.links.site, pi, len(beta))

    def _solve(self) -> MasterSolution | None:
        if self._run.over:
            raise Halted
        return self.master.solve(self._run.remaining)
