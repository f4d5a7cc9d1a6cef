"""What a route is worth at the duals of a master problem."""

from typing import NamedTuple

from ...arrays import Floats
from .network import Route


class Prizes(NamedTuple):
    """An entry for each node of a network."""

    visit: Floats
    first: Floats
    """What a route gains for beginning there. This charges for the type of its vehicle."""

    def of(self, route: Route) -> float:
        return float(self.visit[list(route)].sum() + self.first[route[0]]) if route else 0.0
