"""Pyomo formulations as objects, the CP-SAT model, and branch-and-cut.

`api` has the public names. `formulations` and `cuts` state Pyomo models, which `solving` solves on
one of the `backends`. `cpsat` is the CP-SAT model, and `branch_and_cut` a tree search of this
project's own. `decoding` and `repair` turn a solver's solution into a plan. `methods` declares the
methods, `options` has their options, and `naming` parses those.
"""

from .api import Formulation, formulate

__all__ = ["Formulation", "formulate"]
