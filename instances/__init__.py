"""Problems from files, from Python data, from the papers' recipes and from the public sets."""

from .builders import from_coordinates, from_frame, from_graph, from_matrix
from .datasets import fetch
from .files import example_names, read, write
from .recipes import generate

__all__ = [
    "example_names",
    "fetch",
    "from_coordinates",
    "from_frame",
    "from_graph",
    "from_matrix",
    "generate",
    "read",
    "write",
]
