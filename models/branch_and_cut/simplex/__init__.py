"""The dual simplex method, for the small linear programmes that `bc` solves by the thousand.

One of them takes some tens of pivots from the basis of the last. A general solver spends more time
on getting ready than on those, and cannot hand a basis with its weights to another node.

`factors` has the LU factors of a basis, which `elimination` computes. `pivoting` is the method, and
`solver` runs it. No bound rests on their accuracy, since `relaxation` takes only duals from them.
The method follows Koberstein, "The Dual Simplex Method, Techniques for a Fast and Stable
Implementation".
"""
