"""A Pyomo model together with the way to read plans out of it and to put them in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo

from ...core import check
from ...core.errors import MISCOUNTS, PERMITS, MethodError
from ...core.solution import Routes
from ...core.solving.bounds import objective_scale
from ...core.solving.graph.network import Route
from ...core.solving.run import Run
from ...core.solving.statement import Part
from ...core.steps import Point, Stops
from ...core.values import tidy
from ..backends.base import Values
from ..options import MilpOptions
from ..origin import origin_of

PROFIT_NOISE = 1e-5
"""An objective that is off by no more than this share of all profit is put down to tolerances."""

SolveLp = Callable[[], tuple[Values | None, float]]
"""Solves the relaxation as it stands. Returns its solution, and a safe bound on its profit."""


class Cuts(NamedTuple):
    """Rows that a solution violates."""

    rows: Sequence[Any] = ()
    families: int = 0
    """How many cuts they state. One cut may take a row for each vehicle."""
    sets: tuple[Stops, ...] = ()
    """The sets of nodes that they are stated on."""


class RoutingModel(ABC):
    """What `milp` solves. A user's `extend` has been applied, and the objective scaled."""

    separates = False
    """Whether it leaves out rows until a solution violates them."""
    cuts_the_lp = False
    """Whether it also finds such rows for fractional solutions."""
    branch_first: Sequence[Any] = ()

    def __init__(self, run: Run, options: MilpOptions, model: Any) -> None:
        self.run, self.options, self.model = run, options, model
        self.own_rows: tuple[str, ...] = tuple(model.component_map(pyo.Constraint))
        if options.extend:
            options.extend(model, run.problem)
        objectives: list[Any] = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1 or objectives[0].sense != pyo.maximize:
            raise MethodError("the model must have one objective, the profit, with sense=maximize")
        self.profit = objectives[0]
        self.scale = objective_scale(run.net.profit) if run.scaled else 1.0
        if self.scale != 1:  # a new objective, since a user's rows may refer to the old one
            self.profit.deactivate()
            model.scaled_profit = pyo.Objective(
                expr=self.scale * self.profit.expr, sense=pyo.maximize
            )
        self.cut_families: list[Callable[..., Any]] = []
        """The functions that write the rows left out, and whose docstrings explain them."""
        self.cuts: Any = pyo.ConstraintList(doc="The rows added between solves.")
        model.add_component("added_cuts", self.cuts)

    @abstractmethod
    def plan(self, values: Values) -> Routes | None:
        """Return the plan that an integer solution is, or None if it has a subtour or is late."""

    @abstractmethod
    def violated(self, values: Values, *, whole: bool) -> Cuts:
        """Return rows that cut off a solution. A `whole` one gets some unless it is a plan."""

    @abstractmethod
    def start(self, routes: list[Route]) -> None:
        """Set the integer variables to a plan."""

    @abstractmethod
    def point(self, values: Values) -> Point:
        """Return a solution, perhaps fractional, as the user sees it."""

    def offer(self, values: Values) -> None:
        """Offer the run whatever plan can be had from an integer solution."""
        if (plan := self.plan(values)) is not None:
            self.run.offer_ids(plan)

    def worth(self, values: Values) -> float:
        """Return the profit that an integer solution claims, with its variables rounded."""
        self.load(lambda v: round(values(v)) if v.is_integer() else values(v))
        return float(self.profit())

    def another_cluster(self, values: Values) -> Any:
        """Return a row that cuts off a feasible solution, and with it only plans no better."""
        self.load(values)
        return sum(self.model.win[k] for k in self.model.K if self.model.win[k]() < 0.5) >= 1

    def other_visits(self, routes: list[Route]) -> Cuts:
        """Cut off the customers of `routes` if they miss a constraint, as tolerances may allow."""
        net, ids = self.run.net, self.run.ids
        if net.admits(routes):
            return Cuts()
        seen, visit = {ids.node(i) for route in routes for i in route}, self.model.visit
        return Cuts([sum(1 - visit[i] if i in seen else visit[i] for i in visit) >= 1], 1)

    def load(self, values: Values) -> None:
        for variable in self.model.component_data_objects(pyo.Var):
            if not variable.fixed:
                variable.set_value(values(variable), skip_validation=True)

    def further_parts(self) -> list[Part]:
        """Return what ``explain`` says beyond the model's components, such as duals."""
        return []

    def after_root(self, solve_lp: SolveLp, values: Values | None) -> None:  # noqa: B027
        """Strengthen the model once its LP has been cut. `values` is the last solution of that."""

    def after_solve(self) -> None:  # noqa: B027
        """Strengthen the model by what the best plan so far implies."""

    def audit(self, values: Values, bound: float) -> None:
        """Raise `MethodError` if a solution shows that the user has made the model wrong."""
        if not self.options.is_open:
            return
        if (plan := self.plan(values)) is not None:
            self.audit_plan(plan, values, bound)
        elif not self.separates and (missing := self._rows_taken_out()):
            cause = f"without {', '.join(missing)}, a solution has a subtour or a late route"
            raise MethodError(f"{PERMITS} a plan that is not feasible: {cause}")

    def audit_plan(self, plan: Routes, values: Values, bound: float) -> None:
        if violations := (verdict := check(self.run.problem, plan)).violations:
            raise MethodError(f"{PERMITS} a plan that is not feasible: {violations[0]}")
        self.audit_profit(verdict.profit, values, bound)

    def audit_profit(self, profit: float, values: Values, bound: float) -> None:
        self.load(values)
        claimed, noise = float(self.profit()), PROFIT_NOISE * self.run.reachable
        if max(claimed, bound) < profit - noise or claimed > profit + noise:
            cause = f"it counts {tidy(round(claimed, 6))} for routes that collect {profit}"
            raise MethodError(f"{MISCOUNTS}: {cause}")

    def _rows_taken_out(self) -> list[str]:
        names = origin.rows if (origin := origin_of(self.model)) else self.own_rows
        rows = {name: self.model.component(name) for name in names}
        return [n for n, r in rows.items() if r is None or not all(c.active for c in r.values())]


Formulate = Callable[[Run, Any], RoutingModel]
"""Builds a model from the run and a method's options."""


def assign(variables: Any, chosen: Collection[Any]) -> None:
    for index, variable in variables.items():
        if not variable.fixed:
            variable.set_value(int(index in chosen), skip_validation=True)
