"""The annealing chain for problems with constraints, a fleet or several windows.

Routes always fit: in time, in load and in type. Constraints may be violated, at a penalty for each
that adapts, so that a chain finds its way to a feasible plan even if the empty one is none.

One iteration, in `annealing`, changes the plan (`moves`), drops stops until its routes fit again
(`dropping`), and inserts sites greedily (`repair`). `ledger` keeps the totals by which each visit
is valued, and `state` holds the arrays.
"""
