"""`bc`: branch-and-cut for one vehicle, after Fischetti, Salazar González and Toth.

Its variables are *links*: edges where travel is the same both ways, and arcs elsewhere (`links`,
`model`). Each thread of `search` takes a node of the tree, and then these steps:

1. Solve the LP on some of the links, from the parent's basis (`relaxation`, `matrix`, `simplex`).
2. Price all links for a bound, and fix variables by their reduced costs (`pricing`).
3. Separate connectivity cuts, logical cuts, combs and covers (`cuts`), and go back to step 1 while
   the bound falls.
4. Choose a variable by reliability branching (`branching`).

`statement` describes the model to a reader, and `events` the work to an observer. `options` has
what users may set, and `parameters` the tuned constants.
"""
