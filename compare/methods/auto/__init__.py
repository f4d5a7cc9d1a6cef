"""`auto`: the default method.

`method` solves a small problem by dynamic programming, which waits for no compiler. Any other goes
to `portfolio`, where the LNS and a tree search share one incumbent. Under rule ``all``,
`cluster_sets` adds a third search to them.
"""
