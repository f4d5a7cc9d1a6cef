"""A model that is given as an object, or that a user's function builds.

If `formulate` has made it, the method that it came from solves it. Otherwise its arcs are read by
the convention in `models.formulations.user`.
"""

from dataclasses import fields, replace
from typing import Any

from ....core.errors import MethodError, brief
from ....core.solving.method import Method, Solver
from ....core.solving.run import Run
from ....models.api import is_model
from ....models.methods import FROM_SCRATCH, pyomo_method
from ....models.options import MilpOptions
from ....models.origin import origin_of
from ..registry import METHODS


def resolved(run: Run, options: MilpOptions) -> tuple[Method, Any]:
    """Build the model. Return the method that solves it, and that method's options."""
    model = options.model if is_model(options.model) else options.model(run.problem)
    if not is_model(model) or not model.is_constructed():
        raise MethodError(f"{options.model} must return a ConcreteModel, not {brief(model)}")
    if (origin := origin_of(model)) is None:
        if len({bool(vehicle.end_nodes) for vehicle in run.problem.vehicle_types}) > 1:
            cause = "arcs x[i, j] cannot tell routes that end anywhere from those that do not"
            raise MethodError(cause, "unsupported")
        return FROM_SCRATCH, replace(options, model=model)
    if origin.problem.replace(name=run.problem.name) != run.problem:
        cause = "the model was formulated for another problem"
        raise MethodError(f"{cause}; for several, give a function that builds it", "unsupported")
    given = {f.name: v for f in fields(MilpOptions) if (v := getattr(options, f.name)) != f.default}
    changes = given | {"model": model, "backend": options.backend, "restricts": options.restricts}
    if options.backend != origin.options.backend:
        changes["native"] = options.native
    return METHODS[origin.method], replace(origin.options, **changes)


def _solve(run: Run, options: MilpOptions) -> None:
    run.prove(run.reachable)
    if not run.over:
        run.enter("building the model")
        method, options = resolved(run, options)
        try:
            method.load()(run, options)
        except MethodError as error:
            rules = " and ".join(run.problem.rules)
            if method is FROM_SCRATCH and rules and error.status == "error":
                raise MethodError(f"on a problem with {rules}, {error}", "unsupported") from None
            raise


def _relax(run: Run, options: MilpOptions) -> None:
    method, options = resolved(run, options)
    assert method.load_relaxation
    method.load_relaxation()(run, options)


def _formulate(run: Run, options: MilpOptions) -> Any:
    method, options = resolved(run, options)
    assert method.load_formulation
    return method.load_formulation()(run, options)


def _load_solver() -> Solver:
    return _solve


def _load_relaxation() -> Solver:
    return _relax


def _load_formulation() -> Any:
    return _formulate


USER_FORMULATION = replace(
    pyomo_method("FILE.py:FUNCTION", FROM_SCRATCH.summary, _load_formulation, MilpOptions),
    load=_load_solver,
    load_relaxation=_load_relaxation,
)
