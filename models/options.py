"""Options of the formulations. Importing this module loads neither Pyomo nor a solver."""

from dataclasses import dataclass
from typing import Any

from ..core.options import option
from .backends.catalogue import DEFAULT_BACKEND


@dataclass(frozen=True)
class MilpOptions:
    backend: str = DEFAULT_BACKEND
    native: tuple[tuple[str, Any], ...] = ()
    """The backend's own options."""
    gap: float = option(0.0, "stop once (bound - profit) / bound is this small", high=0.99)


@dataclass(frozen=True)
class MtzOptions(MilpOptions):
    lifted: bool = option(False, "lift the bounds on arrival times, and their big M")


@dataclass(frozen=True)
class CutOptions(MilpOptions):
    fractional: bool = option(True, "separate subtours by minimum cuts before the first MILP")
    generalised: bool = option(True, "state subtour cuts on visits, not on a set's size")
    clusterwise: bool = option(False, "rule any: state subtour cuts on whole clusters")
    symmetry: bool = option(True, "order the vehicles by the worth of their routes")
    repair: bool = option(True, "make plans out of solutions with subtours")
    useful: bool = option(True, "rule all: visit a customer only for a cluster that is won")
    customer_cliques: bool = option(True, "rule all: customers that no route holds two of")
    cluster_cliques: bool = option(True, "rule all: clusters that no plan wins two of")
    profit_bound: bool = option(True, "rule all: no more profit than compatible clusters hold")
    count_bound: bool = option(True, "rule all: enough clusters to match the best plan")
    inaccessible: bool = option(True, "rule all: drop the clusters that the fleet cannot serve")
    mandatory: bool = option(True, "rule all: fix the clusters that a best plan must win")


@dataclass(frozen=True)
class UserOptions(MilpOptions):
    file: str = ""
    function: str = ""
