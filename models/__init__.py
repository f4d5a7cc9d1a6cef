"""Formulations over arcs and edges, and what solves them.

`formulations` and `cuts` state Pyomo models, which `milp` solves on one of the `backends`. `cpsat`
is the CP-SAT model, and `branch_and_cut` a tree search of this project's own. `decoding` and
`repair` turn a solver's solution into a plan. `methods` names the methods, and `options` has their
options.
"""

__all__: list[str] = []
