"""`masop`: the tabu matheuristic of "The Set Orienteering Problem".

`search` builds a greedy tour, and then makes the best insertion or swap that is not tabu (`moves`).
When there is none, it removes some clusters and refills the tour by a MIP (`mip`, `knapsack`), or
else shakes it.
"""
