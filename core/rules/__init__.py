"""What a problem may state beyond its budget and clusters.

`constraints` are linear rows over the whole plan, `fleet` has the vehicle types with their
capacities, and `windows` lets a node open more than once.
"""
