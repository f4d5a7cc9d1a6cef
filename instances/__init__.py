"""Problem files and the bundled examples."""

from .files import example_names, read, write

__all__ = ["example_names", "read", "write"]
