"""Run methods by name, and compare them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import compare, plot, solve
    from .comparison import Comparison
    from .exporting import export
    from .studies.api import study
    from .studies.results import Results, load

__all__ = ["Comparison", "Results", "compare", "export", "load", "plot", "solve", "study"]

_HOMES = {
    "Comparison": ".comparison",
    "Results": ".studies.results",
    "compare": ".api",
    "export": ".exporting",
    "load": ".studies.results",
    "plot": ".api",
    "solve": ".api",
    "study": ".studies.api",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that ``orienteer --help`` need not wait for NumPy."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
