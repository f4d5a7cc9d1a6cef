"""The methods of this package, as the registry knows them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from ..core.solving.method import Method, Solver
from .options import CutOptions, FlowOptions, MilpOptions, MtzOptions, PackingOptions

if TYPE_CHECKING:
    from .formulations.base import Formulate


def pyomo_method(name: str, summary: str, load: Callable[[], "Formulate"], options: type) -> Method:
    """Declare the formulation that `load` imports. It can be solved, relaxed and explained."""
    return Method(
        name,
        summary,
        partial(_load_solver, load),
        exact=True,
        needs=("pyomo", "networkx"),
        options=options,
        load_relaxation=partial(_load_relaxation, load),
        load_formulation=load,
        load_statement=partial(_load_statement, load),
    )


def _load_solver(load: Callable[[], "Formulate"]) -> Solver:
    from .solving.milp import solve

    return partial(solve, load())


def _load_relaxation(load: Callable[[], "Formulate"]) -> Solver:
    from .solving.milp import relax

    return partial(relax, load())


def _load_statement(load: Callable[[], "Formulate"]) -> Any:
    from .formulations.statement import statement

    return partial(statement, load())


def _load_mtz() -> "Formulate":
    from .formulations.mtz import Mtz

    return Mtz


def _load_flow() -> "Formulate":
    from .formulations.flow import Flow

    return Flow


def _load_cuts() -> "Formulate":
    from .cuts.cutting_planes import CuttingPlanes

    return CuttingPlanes


def _load_packing() -> "Formulate":
    from .formulations.packing import SetPacking

    return SetPacking


def _load_from_scratch() -> "Formulate":
    from .formulations.user import UserFormulation

    return UserFormulation


def _load_cpsat() -> Solver:
    from .cpsat import solve_cpsat

    return solve_cpsat


def _load_cpsat_statement() -> Any:
    from .cpsat import statement

    return statement


MTZ = pyomo_method("mtz", "compact MILP with arrival times", _load_mtz, MtzOptions)
FLOW = pyomo_method("flow", "compact MILP with time as a commodity", _load_flow, FlowOptions)
CUTS = pyomo_method("cuts", "MILP with subtour cuts added in a loop", _load_cuts, CutOptions)
PACKING_MODEL = pyomo_method(
    "packing", "set packing over routes, by column generation", _load_packing, PackingOptions
)
"""`compare` adds the column generation, whose pricing is in `colgen`."""
FORMULATIONS = {method.name: method for method in (MTZ, FLOW, CUTS, PACKING_MODEL)}
FROM_SCRATCH = pyomo_method("model", "your own Pyomo formulation", _load_from_scratch, MilpOptions)

CPSAT = Method(
    "cpsat",
    "circuit model for OR-Tools CP-SAT",
    _load_cpsat,
    exact=True,
    needs=("ortools",),
    load_statement=_load_cpsat_statement,
)
