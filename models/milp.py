"""Run a Pyomo formulation: scale it, start it warm, solve it, and believe only what checks."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from ..core.bounds import lp_error, objective_scale, power_of_two
from ..core.network import Arc, Network, arcs_of
from ..core.run import Run
from .highs import HighsBackend, Values
from .selection import offer_arcs

Formulation = Callable[[Network], Any]
"""Builds a model to maximise, with binaries ``x[i, j]`` for arcs and ``y[k]`` for clusters."""


def solve_milp(run: Run, build: Formulation) -> None:
    run.prove(run.reachable)
    if run.over:
        return
    run.enter("building the model")
    scale, error = objective_scale(run.net.profit), lp_error(run.net.profit)
    model = build(_rescaled(run.net, scale))
    model.add_component("rejected", pyo.ConstraintList())

    def offer(values: Values) -> list[Arc]:
        return offer_arcs(run, (arc for arc, x in model.x.items() if values(x) > 0.5))

    def prove(bound: float) -> None:
        # Once plans that are merely no better are rejected, the bound covers only the others.
        run.prove(max(bound / scale + error, floor))

    floor, nodes = 0.0, 0
    backend = HighsBackend(model, offer, prove)
    run.enter("solving the model")
    while not run.over:
        if run.routes:
            _set_start(model, run)
        outcome = backend.solve(run)
        if outcome.finished and outcome.values is None and not floor:
            raise RuntimeError("the solver calls the model infeasible, but the empty plan is not")
        faulty = offer(outcome.values) if outcome.values else []
        prove(outcome.bound)
        run.count(nodes=(nodes := nodes + outcome.nodes))
        if run.over or not outcome.finished or outcome.values is None:
            return
        if faulty:
            model.rejected.add(sum(model.x[arc] for arc in faulty) <= len(faulty) - 1)
        else:  # the solver's tolerances leave its bound above its plan: ask for a better one
            others = [y for y in model.y.values() if outcome.values(y) < 0.5]
            model.rejected.add(sum(others) >= 1)
            floor = run.profit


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
