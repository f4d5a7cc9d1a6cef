"""JIT warm-up: call each kernel of branch-and-price once, so that none compiles on the clock."""

import math

import numpy as np

from ..core.solving.branch_and_bound.dominance import undominated_arcs
from ..core.solving.run import Run
from .master.restricted import Master
from .master.subproblem import root_subproblem
from .options import BpOptions
from .paths import to_paths
from .pricing.pricer import Effort, Pricer
from .pricing.route_pool import values_of
from .subset_row_cuts import separate


def call_every_kernel(run: Run) -> None:
    net, options = run.net, BpOptions()
    allowed, paths = undominated_arcs(run), to_paths((node,) for node in net.customers)
    master, pricer = (
        Master(net, root_subproblem(net, options, allowed, paths)),
        Pricer(net, options),
    )
    master.exchange_cuts(separate(net, paths, np.ones(len(paths)), 1, limited=True))
    prices = master.prices(master.solve(run.remaining).duals)
    values_of(paths, prices)
    pricer.price(allowed, prices, 0.0, Effort.BEAM)
    pricer.reduced_cost_fixing(allowed, prices, 0.0, math.inf)
