"""Heuristics: a folder for each search, and `kernels` for what they share.

In each folder, `method` declares the search to the registry, and `options` has its options.
`api` lets users bring their own.
"""

from .api import Heuristic, Program

__all__ = ["Heuristic", "Program"]
