"""The operators that change a plan in one iteration of the LNS.

`destroy` removes stops, and `repair` inserts sites at the positions that `insertion` finds.
`local_search` then improves the routes. `perturbation` and `crossover` make larger changes.
"""
