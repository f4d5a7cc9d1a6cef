"""The backends by name. Importing this module loads no solver."""

import shutil
from collections.abc import Iterable
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

from ...core.errors import InputError, brief, unknown
from .base import Backend

DEFAULT_BACKEND = "highs"


class Entry(NamedTuple):
    adapter: str
    """``module.Class`` in this package."""
    requires: str
    """A Python package or, if `install` is not pip's, a program."""
    install: str
    reserved: str
    """Its own options that would override the shared limits, or cut off plans unseen."""
    abbreviates: bool = False
    """Whether it also takes the beginning of an option's name."""

    def reserves(self, key: str) -> bool:
        key, names = key.lower(), self.reserved.split()
        return any(name.startswith(key) for name in names) if self.abbreviates else key in names

    @property
    def installed(self) -> bool:
        find = find_spec if self.install.startswith("pip") else shutil.which
        return find(self.requires) is not None


BACKENDS = {
    "highs": Entry(
        "highs.Highs",
        "highspy",
        "pip install highspy",
        "time_limit threads random_seed mip_rel_gap mip_abs_gap objective_bound solve_relaxation",
    ),
    "scip": Entry(
        "scip.Scip",
        "pyscipopt",
        "pip install PySCIPOpt",
        "limits/time lp/threads randomization/randomseedshift limits/gap limits/absgap",
    ),
    "cbc": Entry(
        "programs.Cbc",
        "cbc",
        "apt install coinor-cbc",
        "seconds threads randomcbcseed ratiogap allowablegap cutoff increment",
        abbreviates=True,
    ),
    "glpk": Entry(
        "programs.Glpk", "glpsol", "apt install glpk-utils", "tmlim mipgap nomip min max"
    ),
    "gurobi": Entry(
        "commercial.Gurobi",
        "gurobipy",
        "pip install gurobipy",
        "timelimit threads seed mipgap mipgapabs cutoff",
    ),
    "cplex": Entry(
        "commercial.Cplex",
        "cplex",
        "pip install cplex",
        "timelimit threads randomseed mip.tolerances.mipgap mip.tolerances.absmipgap "
        "mip.tolerances.lowercutoff mip.tolerances.objdifference mip.tolerances.relobjdifference",
    ),
}


def adapter(name: str) -> type[Backend]:
    """Return the class that drives `name`: one of `BACKENDS`, or any other solver of Pyomo's."""
    if name in BACKENDS:
        module, _, cls = BACKENDS[name].adapter.partition(".")
        return getattr(import_module(f".{module}", __package__), cls)
    from .interfaces import interface_for

    if interface := interface_for(name):
        return interface
    raise InputError(f"{unknown('backend', name, BACKENDS)}, or another solver name of Pyomo's")


def missing(name: str) -> str | None:
    """Say what to install for `name`, if anything."""
    if name in BACKENDS:
        return None if BACKENDS[name].installed else f"needs '{BACKENDS[name].install}'"
    from .interfaces import is_available

    return None if is_available(name) else f"Pyomo cannot find the solver {name!r}; install it"


def native_option(name: str, key: str, text: str, others: Iterable[str]) -> Any:
    """Return the value of the backend's own option `key`. `others` are the method's options."""
    family = next((known for known in BACKENDS if known in name.split("_")), name)
    if missing(family):
        return text  # the run will say that the solver is not there
    if family in BACKENDS and BACKENDS[family].reserves(key):
        cause = "limits and gap are the same for all backends: use -t, --threads, --seed or gap="
        raise InputError(f"{family}'s option {key} cannot be set, since {cause}")
    try:
        return adapter(family).native(key, text)
    except KeyError as error:
        valid = f"{unknown('option', key, others, similar=error.args)}, or one of {family}'s own"
        raise InputError(valid) from None
    except (ValueError, OverflowError):
        raise InputError(f"{family} does not take {brief(text)} for its option {key}") from None
