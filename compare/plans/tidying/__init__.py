"""Tidying: shorten a checked plan, and keep its profit and all rules.

Methods maximise profit only, so a route may take any detour that the budget allows. `solve` hands
its plan to an iterated local search on the total travel time (`search`), with the usual `moves` of
vehicle routing. `plan` holds the routes, and tests each change. All is plain Python, so that no
method waits for a compiler on its account.
"""
