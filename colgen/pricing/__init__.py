"""The pricing problem: a shortest path problem with resource constraints, over ng-routes.

`pricer` finds routes of positive reduced cost with the kernels in `labeling`. It also does
reduced-cost fixing and route enumeration, after which `route_pool` prices by a scan. `graphs` lists
the arcs with their prices, and a sparse few for heuristics. `ng_routes` chooses and grows the
ng-sets, and `arc_decision` carries branching decisions into the labels.
`elementary` prices routes that repeat no site, for the set-packing model in Pyomo.
"""
