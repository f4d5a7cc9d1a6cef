"""Take out the stops that a route has no room for, and those that do the plan no good."""

from numpy.random import Generator

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.tours import Tours, remove, saving, signed
from .ledger import book, has_room, stop_value
from .repair import add_candidate
from .state import Workspace


@kernel
def make_fit(net: Network, tours: Tours, work: Workspace, r: int, rng: Generator) -> None:
    """Drop stops until route `r` fits: those that relieve it most for their value, with noise."""
    while tours.size[r] and not (tours.length[r] <= net.limit and has_room(work, 0, r)):
        worst, highest = 0, -1.0
        for p in range(1, _last_to_blame(net, tours, r) + 1):
            u = signed(tours.stops[r, p])
            value = max(stop_value(net, work, u), 0.0) + 0.05 * work.mean_profit
            score = _relief(net, tours, work, r, p) / value * (0.3 + rng.random())
            score *= 1e-4 if work.forced[net.site[u]] else 1.0
            if score > highest:
                worst, highest = u, score
        _drop(net, tours, work, worst)


@kernel
def drop_useless(net: Network, tours: Tours, work: Workspace, only_harmful: bool) -> None:
    """Drop the stops that are worth nothing, or less, unless they are shortcuts."""
    for r in range(net.vehicles):
        for p in range(tours.size[r], 0, -1):
            u = tours.stops[r, p]
            value = stop_value(net, work, u)
            spared = only_harmful and (value == 0 or work.forced[net.site[u]])
            if value <= 0 and not spared and saving(net, tours, r, p) >= 0:
                _drop(net, tours, work, u)


@kernel
def _drop(net: Network, tours: Tours, work: Workspace, u: int) -> None:
    book(net, work, u, tours.route[u], -1)
    remove(net, tours, u)
    add_candidate(work, net.site[u])


@kernel
def _last_to_blame(net: Network, tours: Tours, r: int) -> int:
    """The position of the first stop that is late, or else of the last."""
    for p in range(1, tours.size[r] if net.windows else 0):
        if tours.start[r, p] > net.latest[tours.stops[r, p]]:
            return p
    return tours.size[r]


@kernel
def _relief(net: Network, tours: Tours, work: Workspace, r: int, p: int) -> float:
    """How much nearer to fitting route `r` gets without its stop at position `p`."""
    before, u, after = tours.stops[r, p - 1], tours.stops[r, p], tours.stops[r, p + 1]
    relief = 1e-3 if net.usable[before, u] and net.usable[u, after] else 1.0
    if not tours.length[r] <= net.limit:
        relief += max(saving(net, tours, r, p), 0.0) / max(net.limit, 1e-300)
    for q in range(work.ledger.load.shape[1]):
        relief += work.rules.load[u, q] * (work.ledger.load[r, q] > 1)
    return relief
