"""A Pyomo model together with the way to read plans out of it and to put them in."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import pyomo.environ as pyo

from ...core.solving.bounds import objective_scale, power_of_two
from ...core.solving.network import Arc, Network, arcs_of
from ...core.solving.run import Run
from ...core.solving.time_compression import compressed
from ...core.steps import Point
from ..backends.base import Values
from ..decoding import offer_arcs

SolveLp = Callable[[], tuple[Values | None, float]]
"""Solves the relaxation as it stands. Returns its solution, and a safe bound on its profit."""


class Formulation(ABC):
    """What `milp` solves. The model maximises `scale` times the profit."""

    separates = False
    """Whether it leaves out rows until a solution violates them."""
    trusted = True
    """Whether the model is known to be right, so that a false bound is the solver's fault."""
    branch_first: Sequence[Any] = ()

    def __init__(self, run: Run, model: Any, scale: float) -> None:
        self.run, self.model, self.scale = run, model, scale
        self.cut_families: list[Callable[..., Any]] = []
        """The functions that write the rows left out, and whose docstrings explain them."""
        self.cuts: Any = pyo.ConstraintList(doc="The rows added between solves.")
        model.add_component("added_cuts", self.cuts)

    @abstractmethod
    def offer(self, values: Values) -> None:
        """Offer the run whatever plan an integer solution holds."""

    @abstractmethod
    def start(self) -> None:
        """Set the integer variables to the run's best plan."""

    @abstractmethod
    def reject(self, values: Values) -> bool:
        """Cut off an integer solution if it is no feasible plan. Return whether it was not."""

    def worth(self, values: Values) -> float:
        """Return the profit that an integer solution claims, with its variables rounded."""
        return math.fsum(
            self.run.net.profit[[k for k, z in self.model.z.items() if values(z) > 0.5]]
        )

    def point(self, values: Values) -> Point:
        """Return a solution, perhaps fractional, as the user sees it."""
        arcs = ((index[:2], values(x)) for index, x in self.model.x.items())
        value = sum(self.run.net.profit[k] * values(z) for k, z in self.model.z.items())
        return Point(float(value), self.run.ids.arcs(arcs))

    def exclude_solution(self, values: Values) -> None:
        """Cut off a feasible solution, and with it only plans that are no better."""
        self.cuts.add(sum(z for z in self.model.z.values() if values(z) < 0.5) >= 1)

    def strengthen(self, solve_lp: SolveLp, *, fully: bool) -> None:  # noqa: B027
        """Add cuts to the relaxation, which `solve_lp` solves; `fully`, until none is violated."""

    def audit(self, values: Values | None, bound: float) -> None:  # noqa: B027
        """Raise `MethodError` if the end of a solve shows the model itself to be wrong."""


Formulate = Callable[[Run, Any], Formulation]
"""Builds a formulation from the run and a method's options."""


class Compact(Formulation):
    """A model with one binary x[i, j] for each arc, and any y[i] for customers."""

    build: Callable[[Network, Any], Any]

    def __init__(self, run: Run, options: Any) -> None:
        net, scale = in_solver_units(run)
        super().__init__(run, self.build(net, options), scale)

    def offer(self, values: Values) -> None:
        offer_arcs(self.run, self._arcs(values))

    def start(self) -> None:
        arcs = {arc for route in self.run.routes for arc in arcs_of(route)}
        assign(self.model.x, arcs)
        assign(getattr(self.model, "y", {}), {j for _, j in arcs})
        assign_clusters(self.model, self.run)

    def reject(self, values: Values) -> bool:
        if faulty := offer_arcs(self.run, self._arcs(values)):
            self.cuts.add(sum(self.model.x[arc] for arc in faulty) <= len(faulty) - 1)
        return bool(faulty)

    def _arcs(self, values: Values) -> list[Arc]:
        return [arc for arc, x in self.model.x.items() if values(x) > 0.5]


def profit_scale(run: Run) -> float:
    return objective_scale(run.net.profit) if run.scaled else 1.0


def in_solver_units(run: Run) -> tuple[Network, float]:
    """Return the network in units that suit absolute tolerances, and the factor on its profits.

    Usually those are its own units.
    """
    if not run.scaled:
        return run.net, 1.0
    net, scale = compressed(run.net), profit_scale(run)
    unit = 1.0 if 1 <= net.limit <= 2**17 else power_of_two(net.limit, 2**10)
    times = {name: getattr(net, name) * unit for name in ("time", "earliest", "latest", "limit")}
    return net._replace(**times, table=net.table._replace(profit=net.profit * scale)), scale


def assign(variables: Any, chosen: set[Any]) -> None:
    for index, variable in variables.items():
        variable.set_value(int(index in chosen), skip_validation=True)


def assign_clusters(model: Any, run: Run) -> None:
    won = run.net.won(run.routes)
    assign(model.z, {k for k in model.K if won[k]})
