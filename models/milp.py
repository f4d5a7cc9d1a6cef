"""Solve a formulation on a backend: start it warm, cut and repeat, and believe only what checks."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pyomo.environ as pyo

from ..core.errors import CUTS_OFF, MethodError
from ..core.solving.dynamic_programming import beam_search
from ..core.solving.network import Route
from ..core.solving.run import Run
from ..core.values import tidy
from .backends.base import Outcome, Request, SolverFailure, Values
from .backends.catalogue import adapter
from .formulations.base import Formulate
from .options import MilpOptions


def solve(formulate: Formulate, run: Run, options: MilpOptions) -> None:
    """Solve until the gap is closed or time is up.

    Every bound is held against a plan that the solver has not seen. If that refutes one, or if the
    solver fails, it gets a second try without its presolve and its cuts.
    """
    run.prove(run.reachable)
    if run.over:
        return
    witness = beam_search(run.net)
    session = _Session(formulate, run, options, witness)
    try:
        session.solve()
    except SolverFailure as failure:
        if not session.formulation.trusted:
            raise
        run.count(retries=1)
        run.note(f"{failure}; it ran again with cautious settings")
        _Session(formulate, run, options, witness, cautious=True).solve()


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

    def __init__(
        self,
        formulate: Formulate,
        run: Run,
        options: MilpOptions,
        witness: Sequence[Route] = (),
        *,
        cautious: bool = False,
    ) -> None:
        backend = adapter(options.backend)
        if run.limits.threads > backend.most_threads:
            cause = f"{options.backend} takes at most {backend.most_threads} threads"
            raise MethodError(f"{cause}, not {run.limits.threads}", "unsupported")
        run.enter("building the model")
        self._run, self._options, self._cautious = run, options, cautious
        self._witness, self._witnessed = witness, run.net.value(witness)
        self.formulation = formulate(run, options)
        self._model = self.formulation.model
        self._count_size()
        self._backend = backend(options.backend, self._model, self)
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
        run, formulation = self._run, self.formulation
        if formulation.separates:
            with self._relaxation():
                formulation.strengthen(self._relaxed_bound, fully=False)
            if run.steps.exceeds(self._witnessed, bound := run.progress.bound or 0):
                raise self._false_bound(bound)
        while not run.over and not self._within_gap():
            if run.routes:
                self._set_start()
            self._excluded = 0.0
            outcome = self._backend.solve(self._request(warm=bool(run.routes)))
            self._conclude(outcome)
            if not outcome.finished or outcome.values is None:
                return
            if not formulation.reject(outcome.values) and not run.over:
                formulation.exclude_solution(outcome.values)
                self._whole = False

    def relax(self) -> None:
        run, formulation = self._run, self.formulation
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
            self._excluded = max(self._excluded, self.formulation.worth(values))
            self.formulation.offer(values)

    def bound(self, bound: float, nodes: int | None) -> None:
        run, bound = self._run, bound / self.formulation.scale
        if self._relaxed or self._refuted(bound):
            return
        run.prove(self._allowing_for_tolerances(bound))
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
        bound = outcome.bound / self.formulation.scale
        self.formulation.audit(outcome.values, bound + self._slack)
        if self._refuted(bound):
            raise self._false_bound(bound)

    def _false_bound(self, bound: float) -> SolverFailure:
        self._run.retract()
        self._run.offer(self._witness)
        cause = f"its bound is {bound:.9g}, but a plan collects {tidy(self._run.profit)}"
        if bound == -math.inf and self._whole:
            cause = "it has no solution, though the empty plan is feasible"
        blame = f"{self._options.backend} has erred" if self.formulation.trusted else CUTS_OFF
        return SolverFailure(f"{blame}: {cause}")

    def _refuted(self, bound: float) -> bool:
        run = self._run
        if self._whole and bound + self._slack < run.profit:
            return True
        reported = run.steps.round_down(self._allowing_for_tolerances(bound))
        return run.steps.exceeds(self._witnessed, reported)

    def _allowing_for_tolerances(self, bound: float) -> float:
        return max(bound + self._slack, self._excluded, self._run.profit)

    def _relaxed_bound(self) -> tuple[Values | None, float]:
        outcome = self._solve_lp()
        return outcome.values, outcome.bound / self.formulation.scale + self._slack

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
        hints = self.formulation.separates, self.formulation.branch_first
        return Request(*limits, warm, self._relaxed, dict(options.native), *hints, self._cautious)

    def _count_size(self) -> None:
        model, cuts = self._model, len(self.formulation.cuts)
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
        self.formulation.start()
