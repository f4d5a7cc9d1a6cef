"""Solve a formulation on a backend: start it warm, cut and repeat, and believe only what checks."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import pyomo.environ as pyo

from ..core.errors import CUTS_OFF, MethodError
from ..core.run import Run
from ..core.values import tidy
from .backends.base import Outcome, Request, Values
from .backends.catalogue import adapter
from .formulation import Formulation
from .options import MilpOptions

Formulate = Callable[[Run, Any], Formulation]
"""Builds a formulation from the run and a method's options."""


def solve(formulate: Formulate, run: Run, options: MilpOptions) -> None:
    """Solve until the gap is closed or time is up."""
    run.prove(run.reachable)
    if not run.over:
        _Session(formulate, run, options).solve()


def relax(formulate: Formulate, run: Run, options: MilpOptions) -> None:
    """Solve the LP relaxation, with all of the formulation's cuts, and report it unrounded."""
    if run.reachable == 0:
        run.relaxation(0)
    else:
        _Session(formulate, run, options).relax()


class _Session:
    """One formulation on one backend. It hears the solver's progress, and allows for tolerances.

    Where plans can differ by less than the solver's error, a proof is completed by cutting off
    the near-ties one at a time.
    """

    def __init__(self, formulate: Formulate, run: Run, options: MilpOptions) -> None:
        run.enter("building the model")
        self._run, self._options = run, options
        self._formulation = formulate(run, options)
        self._model = self._formulation.model
        self._count_size()
        self._backend = adapter(options.backend)(options.backend, self._model, self)
        self._built = run.elapsed
        run.count(build_seconds=self._built)
        run.enter("solving the model")
        self._slack = self._backend.error * run.reachable + run.steps.step / 10
        self._relaxed, self._nodes, self._root = False, 0, run.reachable
        self._whole = True
        """Whether the model still holds a best plan, as it does until a near-tie is cut off."""
        self._excluded = 0.0
        """What the plans are worth that the solver's bound may leave out.

        A solver drops whatever does not beat its incumbent as rounded, yet may report as its
        bound the unrounded value, which a binary of 0.9999999 makes a little lower.
        """

    def solve(self) -> None:
        run, formulation = self._run, self._formulation
        if formulation.separates:
            with self._relaxation():
                formulation.strengthen(self._relaxed_bound, fully=False)
        while not run.over and not self._within_gap():
            if run.routes:
                self._set_start()
            self._excluded = 0.0
            outcome = self._backend.solve(self._request(warm=bool(run.routes)))
            self._conclude(outcome)
            if not outcome.finished or outcome.values is None:
                return
            if not formulation.reject(outcome.values) and not run.over:
                formulation.demand_another(outcome.values)
                self._whole = False

    def relax(self) -> None:
        run, formulation = self._run, self._formulation
        with self._relaxation():
            formulation.strengthen(self._relaxed_bound, fully=True)
            outcome = self._solve_lp()
        bound = outcome.bound / formulation.scale
        if run.observer and outcome.values:
            run.observer(formulation.point(outcome.values))
        self._count_size()
        run.count(solve_seconds=run.elapsed - self._built)
        if bound == -math.inf:
            raise MethodError("the relaxation has no solution, though the empty plan is feasible")
        if bound == math.inf:
            run.note("the relaxation was not solved in time")
        else:
            run.relaxation(bound)

    def solution(self, values: Values) -> None:
        if not self._relaxed:
            self._excluded = max(self._excluded, self._formulation.worth(values))
            self._formulation.offer(values)

    def bound(self, bound: float, nodes: int | None) -> None:
        run, bound = self._run, bound / self._formulation.scale
        if self._relaxed or self._refuted(bound):
            return
        run.prove(max(bound + self._slack, self._excluded, run.profit))
        if nodes is not None and self._nodes + nodes <= 1:
            self._root = min(self._root, max(bound, self._excluded, run.profit))
            run.root(self._root)

    def _conclude(self, outcome: Outcome) -> None:
        if outcome.values:
            self.solution(outcome.values)
        self._audit(outcome)
        self.bound(outcome.bound, outcome.nodes)
        if outcome.nodes is not None:
            self._nodes += outcome.nodes
            self._run.count(nodes=self._nodes)
        self._count_size()
        self._run.count(solve_seconds=self._run.elapsed - self._built)

    def _audit(self, outcome: Outcome) -> None:
        """Refuse a bound that a known plan refutes, whether the model or the solver is at fault."""
        bound = outcome.bound / self._formulation.scale
        self._formulation.audit(outcome.values, bound + self._slack)
        if self._whole and bound == -math.inf:
            raise MethodError(f"{CUTS_OFF}: it has no solution, though the empty plan is feasible")
        if self._refuted(bound):
            cause = f"its bound is {bound:.9g}, but a plan collects {tidy(self._run.profit)}"
            raise MethodError(f"{CUTS_OFF}: {cause}")

    def _refuted(self, bound: float) -> bool:
        return self._whole and bound + self._slack < self._run.profit

    def _relaxed_bound(self) -> tuple[Values | None, float]:
        outcome = self._solve_lp()
        return outcome.values, outcome.bound / self._formulation.scale + self._slack

    def _solve_lp(self) -> Outcome:
        if self._run.over:
            return Outcome(False, None, math.inf)
        outcome = self._backend.solve(self._request(warm=False))
        return outcome if outcome.finished else Outcome(False, None, math.inf)

    def _within_gap(self) -> bool:
        bound = self._run.progress.bound
        return bound is not None and bound - self._run.profit <= self._options.gap * bound

    def _request(self, *, warm: bool) -> Request:
        run, options = self._run, self._options
        limits = run.remaining, run.limits.threads, run.seed, options.gap
        hints = self._formulation.separates, self._formulation.branch_first
        return Request(*limits, warm, self._relaxed, dict(options.native), *hints)

    def _count_size(self) -> None:
        model, cuts = self._model, len(self._formulation.cuts)
        self._run.count(variables=model.nvariables(), rows=model.nconstraints(), cuts=cuts)

    @contextmanager
    def _relaxation(self) -> Iterator[None]:
        variables: list[Any] = list(self._model.component_data_objects(pyo.Var))
        domains = [(variable, variable.domain) for variable in variables if variable.is_integer()]
        for variable, _ in domains:
            variable.bounds, variable.domain = variable.bounds, pyo.Reals
        self._relaxed = True
        yield
        self._relaxed = False
        for variable, domain in domains:
            variable.domain = domain

    def _set_start(self) -> None:
        """Set the integer variables to the best plan. The solver works out the others."""
        for variable in self._model.component_data_objects(pyo.Var):
            if not variable.fixed:
                variable.set_value(None)
        self._formulation.start()
