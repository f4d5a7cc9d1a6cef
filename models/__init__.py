"""Compact formulations and their solvers. Reach them by name, through `orienteer.compare`."""

__all__: list[str] = []
