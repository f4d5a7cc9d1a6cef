"""The backends by name. Importing this module loads no solver."""

import shutil
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from typing import Any, NamedTuple

from ...core.errors import InputError, MethodError, brief, unknown
from .base import Backend

DEFAULT_BACKEND = "highs"

_SHARED_LIMITS = "limits and gap are the same for all backends: use -t, --threads, --seed or gap="
_OBJECTIVE = "it changes the sense or the scale of the objective, which would make bounds false"


class Entry(NamedTuple):
    load: Callable[[], type[Backend]]
    """Imports the class that drives it."""
    requires: str
    """A Python package or, if `install` is not pip's, a program."""
    install: str
    limits: str
    """Its own options that would override the shared limits, or cut off plans unseen."""
    objective: str = ""
    """Its own options that change the sense or the scale of the objective."""
    logging: str = ""
    """Its own options that ask for a log. Setting one shows the log, as ``--log`` does."""
    abbreviates: bool = False
    """Whether it also takes the beginning of an option's name."""

    def why_reserved(self, key: str) -> str | None:
        """Say why the user may not set the solver's option `key`, if that is so."""
        matches = str.startswith if self.abbreviates else str.__eq__
        for names, reason in (self.limits, _SHARED_LIMITS), (self.objective, _OBJECTIVE):
            if any(matches(name, key.lower()) for name in names.split()):
                return reason
        return None

    @property
    def installed(self) -> bool:
        find = find_spec if self.install.startswith("pip") else shutil.which
        return find(self.requires) is not None


def _load_highs() -> type[Backend]:
    from .highs import Highs

    return Highs


def _load_scip() -> type[Backend]:
    from .scip import Scip

    return Scip


def _load_cbc() -> type[Backend]:
    from .programs import Cbc

    return Cbc


def _load_glpk() -> type[Backend]:
    from .programs import Glpk

    return Glpk


def _load_gurobi() -> type[Backend]:
    from .gurobi import Gurobi

    return Gurobi


def _load_cplex() -> type[Backend]:
    from .cplex import Cplex

    return Cplex


BACKENDS = {
    "highs": Entry(
        _load_highs,
        "highspy",
        "pip install highspy",
        "time_limit threads random_seed mip_rel_gap mip_abs_gap objective_bound solve_relaxation",
        "user_objective_scale user_bound_scale",
        "output_flag log_to_console",
    ),
    "scip": Entry(
        _load_scip,
        "pyscipopt",
        "pip install PySCIPOpt",
        "limits/time lp/threads randomization/randomseedshift limits/gap limits/absgap",
        logging="display/verblevel",
    ),
    "cbc": Entry(
        _load_cbc,
        "cbc",
        "apt install coinor-cbc",
        "seconds threads randomcbcseed ratiogap allowablegap cutoff increment",
        "direction maximize minimize reverse objectivescale reallyobjectivescale rhsscale",
        "log loglevel",
        abbreviates=True,
    ),
    "glpk": Entry(_load_glpk, "glpsol", "apt install glpk-utils", "tmlim mipgap nomip", "min max"),
    "gurobi": Entry(
        _load_gurobi,
        "gurobipy",
        "pip install gurobipy",
        "timelimit threads seed mipgap mipgapabs cutoff",
        "objscale",
        "outputflag logtoconsole",
    ),
    "cplex": Entry(
        _load_cplex,
        "cplex",
        "pip install cplex",
        "timelimit threads randomseed mip.tolerances.mipgap mip.tolerances.absmipgap "
        "mip.tolerances.lowercutoff mip.tolerances.objdifference mip.tolerances.relobjdifference",
        logging="mip.display",
    ),
}


def adapter(name: str) -> type[Backend]:
    """Return the class that drives `name`: one of `BACKENDS`, or any other solver of Pyomo's."""
    if name in BACKENDS:
        return BACKENDS[name].load()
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


def asks_for_log(name: str, native: Iterable[tuple[str, Any]]) -> bool:
    keys = BACKENDS[name].logging.split() if name in BACKENDS else []
    return any(key.lower() in keys and value not in (0, "0") for key, value in native)


def native_option(name: str, key: str, text: str, others: Iterable[str]) -> Any:
    """Return the value of the backend's own option `key`. `others` are the method's options."""
    family = next((known for known in BACKENDS if known in name.split("_")), name)
    if missing(family):
        return text  # the run will say that the solver is not there
    if family in BACKENDS and (reason := BACKENDS[family].why_reserved(key)):
        raise InputError(f"{family}'s option {key} cannot be set, since {reason}")
    try:
        return adapter(family).native(key, text)
    except MethodError:
        return text  # the run will say why the solver cannot be used
    except KeyError as error:
        valid = f"{unknown('option', key, others, similar=error.args)}, or one of {family}'s own"
        raise InputError(valid) from None
    except (ValueError, OverflowError):
        raise InputError(f"{family} does not take {brief(text)} for its option {key}") from None
