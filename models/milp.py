"""Run a Pyomo formulation: scale it, start it warm, solve it, and believe only what checks."""

import math
from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from ..core.bounds import objective_scale, power_of_two
from ..core.network import Arc, Network, arcs_of
from ..core.run import Run
from .highs import HighsBackend, Values
from .selection import offer_arcs

BOUND_ERROR = 1e-8
"""The share of all profit by which a solver's bound is taken to be possibly too low.

HiGHS has been seen to miss a plan that is better by 1e-10. Where plans can differ by less than
this share, the proof is completed by cutting off the near-ties one at a time.
"""

Formulation = Callable[[Network], Any]
"""Builds a model to maximise, with binaries ``x[i, j]`` for arcs and ``y[k]`` for clusters."""


class _Listener:
    """Passes a solver's solutions and bounds on to the run, allowing for its tolerances."""

    def __init__(self, run: Run, model: Any, profit_scale: float) -> None:
        self._run, self._model, self._scale = run, model, profit_scale
        self._slack = BOUND_ERROR * run.reachable + run.steps.step / 10
        self.excluded = 0.0
        """What the plans are worth that the solver's bound may leave out.

        A solver drops whatever does not beat its incumbent as rounded, yet may report as its
        bound the unrounded value, which a binary of 0.9999999 makes a little lower.
        """

    def solution(self, values: Values) -> list[Arc]:
        won = [k for k, y in self._model.y.items() if values(y) > 0.5]
        self.excluded = max(self.excluded, math.fsum(self._run.net.profit[won]))
        return offer_arcs(self._run, (a for a, x in self._model.x.items() if values(x) > 0.5))

    def bound(self, bound: float) -> None:
        self._run.prove(max(bound / self._scale + self._slack, self.excluded))


def solve_milp(run: Run, build: Formulation) -> None:
    run.prove(run.reachable)
    if run.over:
        return
    run.enter("building the model")
    scale = objective_scale(run.net.profit)
    model = build(_rescaled(run.net, scale))
    model.add_component("rejected", pyo.ConstraintList())
    listener, nodes = _Listener(run, model, scale), 0
    backend = HighsBackend(model, listener.solution, listener.bound)
    run.enter("solving the model")
    while not run.over:
        if run.routes:
            _set_start(model, run)
        listener.excluded = run.profit
        outcome = backend.solve(run)
        if outcome.finished and outcome.values is None and not len(model.rejected):
            raise RuntimeError("the solver calls the model infeasible, but the empty plan is not")
        faulty = listener.solution(outcome.values) if outcome.values else []
        listener.bound(outcome.bound)
        run.count(nodes=(nodes := nodes + outcome.nodes))
        if run.over or not outcome.finished or outcome.values is None:
            return
        if faulty:
            model.rejected.add(sum(model.x[arc] for arc in faulty) <= len(faulty) - 1)
        else:  # tolerances leave the bound above the plan, so ask for one with another cluster
            model.rejected.add(sum(y for y in model.y.values() if outcome.values(y) < 0.5) >= 1)


def _rescaled(net: Network, profit_scale: float) -> Network:
    """Return `net` in units that suit a solver's absolute tolerances. Usually that is its own."""
    unit = 1.0 if 1 <= net.limit <= 2**17 else power_of_two(net.limit, 2**10)
    return net._replace(
        time=net.time * unit,
        earliest=net.earliest * unit,
        latest=net.latest * unit,
        limit=net.limit * unit,
        profit=net.profit * profit_scale,
    )


def _set_start(model: Any, run: Run) -> None:
    arcs = {arc for route in run.routes for arc in arcs_of(route)}
    clusters = {int(run.net.cluster[j]) for _, j in arcs}
    for variables, chosen in (model.x, arcs), (model.y, clusters):
        for index, variable in variables.items():
            variable.value = int(index in chosen)
