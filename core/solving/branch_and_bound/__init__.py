"""What branch-and-price and branch-and-cut share.

`tree` is the best-bound search, on one thread or several, and `stop` ends it from within.
`dominance` removes arcs before the search begins. `lp` keeps a linear programme warm in HiGHS.
"""
