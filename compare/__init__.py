"""Run methods by name, and compare them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import compare, solve
    from .comparison import Comparison
    from .exporting import export

__all__ = ["Comparison", "compare", "export", "solve"]

_HOMES = {"Comparison": ".comparison", "compare": ".api", "export": ".exporting", "solve": ".api"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that ``orienteer --help`` need not wait for NumPy."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
