"""What branch-and-price and branch-and-cut share.

`tree` is the best-bound search, and `stop` ends it from within. `lp` keeps a linear programme warm
in HiGHS, and `dominance` removes arcs before the search begins.
"""
