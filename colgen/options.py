"""Options of branch-and-price. Importing this module loads neither numba nor HiGHS."""

from dataclasses import dataclass

from ..core.options import option


@dataclass(frozen=True)
class BpOptions:
    ng: int = option(8, "sites that a route remembers at each site, itself included", low=1)
    buckets: int = option(256, "most time buckets per node", low=1, high=10_000)
    smoothing: float = option(0.9, "first weight of the previous duals; 0 is off", high=0.99)
    strong: int = option(10, "candidates tried in strong branching; 1 is off", low=1)
    heuristic_pricing: bool = option(True, "price heuristically before exactly")
    lns: bool = option(True, "start from an LNS plan, found in up to a fifth of the time")
    label_memory: int = option(2048, "megabytes that labels may take", low=1, high=65_536)
    covering: bool = option(False, "let the master's routes overlap, and pay a cluster once")
    grasp: int = option(0, "plans that GRASP builds from the route pool at each node")
    pool_mip: bool = option(False, "look for plans with a MIP over the route pool")
