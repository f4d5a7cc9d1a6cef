"""`formulate` and `Formulation`. Importing this module does not load Pyomo."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from ..core import InputError, Limits, Problem
from ..core.errors import MethodError, brief, unknown
from ..core.solving.run import Run
from .methods import FORMULATIONS
from .naming import options_for, split_name
from .origin import Origin, set_origin


@dataclass(frozen=True, eq=False)
class Formulation:
    """A Pyomo formulation as a method, for `solve`, `compare`, `study` and `examine`.

    Parameters
    ----------
    model
        A name such as ``"mtz:lifted=on"``, a Pyomo model, or a function ``build(problem)`` that
        returns one.
    backend
        The solver, with any options, as in ``"scip"`` or ``"scip:lazy=on"``. By default, HiGHS.
    extend
        ``extend(model, problem)`` changes the model before it is solved.
    separate
        ``separate(model, problem)`` is called with an LP or an integer solution loaded, and
        returns or yields the inequalities that it violates.
    restricts
        Whether the model is meant to cut off plans. Only its own solutions then count, and its
        bound holds for it alone.
    """

    model: Any
    _: KW_ONLY
    backend: str | None = None
    extend: Callable[..., object] | None = None
    separate: Callable[..., object] | None = None
    restricts: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.model, str) or callable(self.model) or is_model(self.model)):
            cause = "a formulation is a name, a Pyomo model or a function that builds one"
            raise InputError(f"{cause}, not {brief(self.model)}")
        if not isinstance(self.backend, str | None):
            raise InputError(f"the backend is named by text, not {brief(self.backend)}")
        for role, function in ("extend", self.extend), ("separate", self.separate):
            if function is not None and not callable(function):
                raise InputError(f"{role} must be a function, not {brief(function)}")


def formulate(problem: Problem, method: str) -> Any:
    """Return the Pyomo model that `method` solves, in the problem's own ids and units.

    It has ``visit[node]`` for each customer, ``win[cluster]`` for each cluster, and the objective
    ``profit``. It keeps every feasible plan, so a row that you add means what it says. `solve`
    takes it back.

    ``mtz``, ``flow`` and ``packing:routes=all`` are complete, so plain Pyomo solves them too.
    ``cuts`` lacks its subtour cuts and ``packing`` most of its routes, until `solve` adds them.
    """
    if not isinstance(problem, Problem):
        cause = f"formulate takes a Problem, not {brief(problem)}"
        raise InputError(f"{cause}; orienteer.instances.read gives one")
    name = split_name(method) if isinstance(method, str) else None
    if name is None or name.method not in FORMULATIONS:
        raise InputError(unknown("formulation", name.method if name else method, FORMULATIONS))
    options = options_for(formulation := FORMULATIONS[name.method], name)
    assert formulation.load_formulation
    run, opened = Run(problem, Limits(), scaled=False), replace(options, extend=lambda *_: None)
    try:
        built = formulation.load_formulation()(run, opened)
    except MethodError as error:
        raise InputError(f"{name.method}: {error}") from None
    built.model.del_component(built.cuts)
    set_origin(built.model, Origin(problem, name.method, options, built.own_rows))
    return built.model


def is_model(value: object) -> bool:
    return hasattr(value, "component_data_objects") and not isinstance(value, type)
