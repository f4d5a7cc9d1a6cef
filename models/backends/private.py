"""The private attributes of Pyomo that the backends need, for callbacks, logs and node counts."""

from typing import Any

from pyomo.version import version

from ...core.errors import MethodError

TESTED = "6.11"


def require_private(owner: Any, *names: str) -> None:
    """Stop with a clear message if a release of Pyomo has renamed one of these attributes."""
    for name in names:
        if not hasattr(owner, name):
            kind = owner if isinstance(owner, type) else type(owner)
            cause = f"Pyomo {version} has no {kind.__name__}.{name}, which this backend needs"
            raise MethodError(f"{cause}; run pip install 'pyomo=={TESTED}.*'", "unavailable")
