"""`pyvrp`: PyVRP's iterated local search as a baseline. `adapter` states the problem for it."""
