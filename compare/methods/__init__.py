"""The methods by name.

`registry` lists them, and `naming` parses ``name[@backend][:key=value]``. Some are put together
here from several packages: the `tree_searches` with their LNS start, `packing`, and `auto`. `user`
makes methods of a user's own code, whose plans `user_plans` checks. `processes` ends what a method
has started, and `conflict` finds the constraints that make a problem infeasible.
"""
