"""`ColumnGeneration`, and the duals that a user's pricing is given."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from ..core.errors import InputError, brief
from ..core.values import Id


@dataclass(frozen=True, eq=False, kw_only=True)
class ColumnGeneration:
    """The method ``packing`` with your own pricing, for `solve`, `compare`, `study` and `examine`.

    Parameters
    ----------
    pricing
        ``pricing(problem, duals)`` returns or yields routes, each with its start and end.
        ``duals.gain(route)`` is a route's reduced profit, made of ``duals.prize[node]`` and
        ``duals.vehicle``. When it finds no route that gains, Orienteer's own pricing has the last
        word, so the bound stays true.
    backend
        The solver of the master problem, with any options. By default, HiGHS.
    """

    pricing: Callable[..., object] | None = None
    backend: str | None = None

    def __post_init__(self) -> None:
        if self.pricing is not None and not callable(self.pricing):
            raise InputError(f"pricing must be a function, not {brief(self.pricing)}")
        if not isinstance(self.backend, str | None):
            raise InputError(f"the backend is named by text, not {brief(self.backend)}")


@dataclass(frozen=True)
class Duals:
    """The duals of the master problem, as they bear on a route."""

    prize: Mapping[Id, float]
    """What a visit to each node gains. It is 0 for depots, and for nodes out of reach."""
    vehicle: float
    """What a route costs for taking a vehicle; with a fleet, one of the cheapest type."""

    def gain(self, route: Iterable[Id]) -> float:
        """Return the reduced profit of `route`. It improves the master if that is positive."""
        return math.fsum(self.prize[node] for node in route) - self.vehicle
