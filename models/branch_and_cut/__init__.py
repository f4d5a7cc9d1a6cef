"""`bc`: branch-and-cut for one vehicle, after Fischetti, Salazar González and Toth.

Its variables are *links*: edges where travel is the same both ways, and arcs elsewhere (`links`).
At each node of the tree, `search` takes these steps:

1. Solve the LP on some of the links, and price the others (`relaxation`).
2. Separate connectivity, logical and cover cuts (`separation`, `max_flow`, `cut_rows`).
3. Fix variables by their reduced costs, and go back to step 1 while the bound falls.
4. Choose a variable by reliability branching (`branching`).

`events` describes the work to an observer. `options` has what users may set, and `parameters` the
tuned constants.
"""
