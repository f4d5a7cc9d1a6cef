"""Problems from files, from Python data, from the papers' recipes and from the public sets."""

from .benchmarks.download import fetch
from .benchmarks.recipes import generate
from .builders import from_coordinates, from_frame, from_graph, from_matrix
from .files import example_names, read, write
from .notes import ReadWarning

__all__ = [
    "ReadWarning",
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
