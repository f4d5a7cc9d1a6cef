"""One model on one backend, under a run's limits and a method's options."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyomo.environ as pyo

from ...core.errors import MethodError
from ...core.solving.run import Run
from .base import Backend, Outcome, Request, Values
from .catalogue import adapter


def backend_for(run: Run, options: Any) -> type[Backend]:
    """Return the class that drives the backend, unless it cannot do what is asked."""
    backend, name = adapter(options.backend), options.backend
    if run.limits.threads > backend.most_threads:
        cause = f"{name} takes at most {backend.most_threads} threads, not {run.limits.threads}"
        raise MethodError(cause, "unsupported")
    if options.lazy and not backend.has_lazy_constraints:
        cause = f"{name} has no lazy constraints here; use @scip or @gurobi, or leave out lazy=on"
        raise MethodError(cause, "unsupported")
    return backend


def request_for(run: Run, options: Any, *, warm: bool = False, relaxed: bool = False) -> Request:
    limits = run.remaining, run.limits.threads, run.seed, options.gap
    return Request(*limits, warm, relaxed, dict(options.native), log=run.log)


def solve_on(backend: Backend, request: Request) -> Outcome:
    outcome = backend.solve(request)
    return outcome._replace(values=outcome.values and with_fixed(outcome.values))


def with_fixed(values: Values) -> Values:
    """A solver does not see the variables that a user has fixed."""
    return lambda variable: variable.value if variable.fixed else values(variable)


@contextmanager
def relaxed(model: Any) -> Iterator[None]:
    """Make the integer variables of `model` continuous for a while."""
    variables: list[Any] = list(model.component_data_objects(pyo.Var))
    domains = [(variable, variable.domain) for variable in variables if variable.is_integer()]
    for variable, _ in domains:
        variable.bounds, variable.domain = variable.bounds, pyo.Reals
    yield
    for variable, domain in domains:
        variable.domain = domain
