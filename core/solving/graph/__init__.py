"""The problem as solvers see it.

`preprocessing` turns a problem into a `network` of arrays. In it, one depot stands for all
`depots`, and a customer has `copies` for its windows and vehicle types. `ids` translates back.
`time_compression` shortens idle time for MILP solvers, and `prizes` values routes for pricing.
"""
