"""`lns`: a multi-start large neighbourhood search with simulated annealing.

One iteration of an annealing chain, in `annealing`, applies the `operators` in these steps:

1. Destroy: remove a few stops around one place (`destroy`). Now and then a segment comes from
   another chain instead (`crossover`), or a random move comes first (`perturbation`).
2. Repair: insert sites greedily, with noise (`repair`, `insertion`, `neighbours`).
3. Local search: 2-opt and cluster optimisation where the plan has changed (`local_search`).
4. Accept or reject by profit, less a price on time and a penalty on excess time (`penalties`).

Under rule ``all``, an outer level chooses which clusters to aim for (`cluster_selection`).
A problem with constraints, a fleet or several windows has a chain of its own (`with_rules`).
`search` starts many chains, and goes on with the best, once for each of the `scales` of profit.
`state` holds their arrays, `parameters` the tuned constants, and `options` what users may set.

One vehicle with hundreds of stops has another search altogether (`long_route`).
"""
