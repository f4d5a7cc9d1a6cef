"""The search for one vehicle whose route has hundreds or thousands of stops.

Such a route is mostly a travelling salesman tour, so the best methods for that problem do the work.
A route is judged by its profit less a price on its length, which keeps it near the budget
(`price`).

1. Build: make a tour through all customers, and cut out its poorest strings until it fits
   (`construction`).
2. Anneal: kick the route in one place (`kicks`), mend it by Or-opt and Lin-Kernighan moves
   (`lin_kernighan`) and by adding and dropping stops (`local_search`), and accept or reject the
   result (`annealing`).
3. Cross: let many such routes take over each other's edges and stops (`edge_assembly`).
4. Anneal the best one again, ever closer to the budget.

`search` shares the time between these steps. `graph` has the travel times and the neighbour lists,
and `tour` holds a route so that no change to it costs its whole length.
"""
