"""`packing`: the set-packing model of `models`, with its routes priced by the labeling of `colgen`.

`generation` takes these steps:

1. Solve the LP over the routes so far, on any backend, and read its duals.
2. Price: first by the user's function, if any, then heuristically, and then exactly. An exact pass
   gives a Lagrangian bound. Add the routes that gain, and go back to step 1 until there are none.
3. Solve the MIP over those routes, for a plan.
4. Enumerate every route whose reduced profit leaves room for a better plan, and solve the MIP over
   those. This proves the optimum, unless there are too many.
"""
