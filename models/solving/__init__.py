"""Solving a Pyomo formulation on a backend.

`milp` starts a `session`, which solves the model, adds the rows that `separation` finds, and solves
it again; with lazy constraints, the backend asks for those rows within one tree. `own_solutions`
decides which plans count for a model that restricts. `packing_master` is the LP side of column
generation.
"""
