"""The master problem, and the column generation loop around it.

`subproblem` says what a node of the tree allows, and `restricted` is its LP in HiGHS. `generation`
alternates between that LP and pricing, with dual smoothing from `stabilisation`. `mip` solves the
master in whole numbers.
"""
