"""Heuristics: a folder for each search, and `kernels` for what they share.

In each folder, `method` declares the search to the registry, and `options` has its options.
"""

__all__: list[str] = []
