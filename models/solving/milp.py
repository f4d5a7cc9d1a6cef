"""Solve a formulation on a backend, or only its LP relaxation."""

import math

from ...core.solving.dynamic_programming import beam_search
from ...core.solving.run import Run
from ..backends.base import SolverFailure
from ..formulations.base import Formulate
from ..options import MilpOptions
from .session import Session


def solve(formulate: Formulate, run: Run, options: MilpOptions) -> None:
    """Solve until the gap is closed or time is up.

    Every bound is held against a plan that the solver has not seen. If that refutes one, or if the
    solver fails, it gets a second try without its presolve and its cuts. In a model that the user
    has had a hand in, the model is the likelier culprit, and that is an error at once.
    """
    run.prove(run.reachable)
    if run.over:
        return
    witness = [] if run.restricted else beam_search(run.net)
    try:
        Session(formulate, run, options, witness).solve()
    except SolverFailure as failure:
        if options.is_open:
            raise
        run.count(retries=1)
        run.note(f"{failure}; it ran again with cautious settings")
        Session(formulate, run, options, witness, cautious=True).solve()


def relax(formulate: Formulate, run: Run, options: MilpOptions) -> None:
    """Solve the LP relaxation, with all of the formulation's cuts, and report it unrounded."""
    if not run.can_improve(math.inf):
        run.prove(-math.inf)
    elif run.reachable == 0:
        run.relaxation(0)
    else:
        Session(formulate, run, options).relax()
