"""`lns-paper`: the large neighbourhood search of "The Set Team Orienteering Problem".

A route is a sequence of clusters, whose nodes dynamic programming chooses (`plan`). Each iteration
(`annealing`) applies a `removal` and an `insertion` operator, and accepts the result as simulated
annealing does. Under rule ``all``, `completion` finishes or drops whole clusters. `search` runs the
schedule, and `workspace` holds the operators' arrays.
"""
