"""Which clusters a plan wins. `served` holds `UNSERVED` for each site that the plan leaves out."""

from ...core.arrays import Ints
from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from .tours import UNSERVED


@kernel
def needed_entries(net: Network, cluster: int) -> range:
    """Where ``net.table.sites`` lists what `cluster` needs."""
    return range(net.table.first[cluster], net.table.first[cluster + 1])


@kernel
def missing_sites(net: Network, served: Ints, cluster: int) -> int:
    """How many of the sites that `cluster` needs are unserved."""
    count = 0
    for at in needed_entries(net, cluster):
        count += served[net.table.sites[at]] == UNSERVED
    return count


@kernel
def profit_of(net: Network, served: Ints) -> float:
    profit = 0.0
    for cluster in range(1, len(net.table.profit)):
        if missing_sites(net, served, cluster) == 0:
            profit += net.table.profit[cluster]
    return profit
