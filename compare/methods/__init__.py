"""The methods by name.

`registry` lists them, and `naming` parses ``name[@backend][:key=value]``. Some are put together
here from several packages: the `tree_searches` with their LNS start, and `auto`.
"""
