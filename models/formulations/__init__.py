"""Pyomo formulations, stated on a `graph` in the problem's own ids.

`mtz`, `flow`, `three_index` and `packing` each state one model, from the sets and rows in `common`
and the arrival times in `timing`. `user` takes a model that a user has written. `base` says what
`milp` needs of any model, and `compact` provides that for those on arcs. `origin` marks a model
that `formulate` has handed out, and `statement` reads a model's texts for ``orienteer explain``.
"""
