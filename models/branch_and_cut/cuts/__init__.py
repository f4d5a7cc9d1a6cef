"""The cuts of `bc`. S, H and T are sets of nodes, C is a site, and x(cut S) the links that leave S.

    connectivity   x(cut S) >= 2 y(S in C)       a route that serves C within S comes and goes
                   x(cut S) >= 2                 if no better plan keeps out of S
    logical        x(v : C) <= y_v               v has one neighbour in C at most
    comb           x(cut H) + sum of (x(cut T) - 2 y(A) - 2 y(B)) >= 1 - t
                                                 for an odd number t of teeth T, each with a site A
                                                 in the handle H and a site B outside it
    cycle cover    x(F) <= y(nodes of F) - 1     the route F does not fit
    late path      x(P) <= y(inner nodes of P)   the path P misses a window, however early it starts

They are from Fischetti, Salazar González and Toth, "A Branch-and-Cut Algorithm for the Symmetric
Generalized Traveling Salesman Problem" and "Solving the Orienteering Problem through
Branch-and-Cut", and from Kobeaga, Merino and Lozano, "A Revisited Branch-and-Cut Algorithm for
Large-Scale Orienteering Problems".

Each holds for every plan at its node of the tree that is better than the best one known.
`separation` shrinks the graph of a point (`support`), and finds cuts in it by maximum flows
(`max_flow`, `connectivity`, `combs`). `covers` looks at one route. `terms` is how cuts are stored.
"""
