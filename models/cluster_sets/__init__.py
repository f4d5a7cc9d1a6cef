"""A search over sets of clusters, for rule ``all`` where the clusters are few and large.

There an LP wins a fraction of every cluster, and labeling meets routes of a hundred stops. But a
plan is settled by its set of clusters, and one set is quick to test on its own small graph.

1. `metric` makes travel symmetric and metric, so that a set which cannot be served has no superset
   that can.
2. `held_karp` bounds the length of routes, and `assignment` branches on who serves a customer.
3. `enumeration` takes these tests through all sets that are worth more than a floor.
4. `open_sets` works on those that are left: with patient bounds, a heuristic and an exact method.
5. `search` lowers the floor pass by pass, and shares the time between passes and open sets.
"""
