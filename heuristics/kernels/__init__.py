"""The numba kernels that several heuristics share.

`tours` holds routes and tests insertions, and `route_improvement` and `lin_kernighan` shorten one
route. `profit` says which clusters a plan wins. `ranking` makes random choices, `adaptive_weights`
weighs the operators of an ALNS, and `batches` lets Python read the clock between kernel calls.
"""
