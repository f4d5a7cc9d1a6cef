"""Pyomo formulations.

`mtz`, `flow` and `three_index` each state one model, from the sets and rows in `common` and the
arrival times in `timing`. `user` takes a user's own model. `base` says what `milp` needs of any
formulation, and `statement` reads a model's documentation for ``orienteer explain``.
"""
