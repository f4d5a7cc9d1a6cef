"""What every method works with.

A method is declared as a `method`, and is handed a `run`: the clock, the best plan and the best
bound (`bounds`). It sees the problem as a network of arrays (`graph`).

`jit` compiles kernels, `branch_and_bound` is the tree search of `bp` and `bc`, and
`dynamic_programming` solves small problems. `statement` is the form in which a model explains
itself. `exhaustive` is the oracle that methods are tested against, and shares no code with them.
"""
