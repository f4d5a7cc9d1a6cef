"""Heuristics in numba. Reach them by name, through `orienteer.compare`."""

__all__: list[str] = []
