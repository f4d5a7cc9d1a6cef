"""How a method declares its options: a frozen dataclass whose fields come from `option`."""

import math
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T", bool, int, float)


def option(default: T, meaning: str, low: float = 0, high: float = math.inf) -> T:
    """Declare an option. The default's type is its type; `low` and `high` are inclusive."""
    metadata: dict[str, Any] = {"meaning": meaning, "low": low, "high": high}
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class NoOptions:
    """The options of a method that has none."""
