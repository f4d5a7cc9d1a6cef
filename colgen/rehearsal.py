"""Calls the kernels that a small search may never need, so that none compiles on the clock."""

import math

import numpy as np

from ..core.run import Run
from .edges.search import branch_and_cut
from .master import Master
from .options import BcOptions, BpOptions
from .paths import to_paths
from .pool import values_of
from .pricing import Effort, Pricer
from .reduction import undominated_arcs
from .scope import root_scope
from .subset_rows import separate


def rehearse_bp(run: Run) -> None:
    net, options = run.net, BpOptions()
    allowed, paths = undominated_arcs(run), to_paths((node,) for node in net.customers)
    master, pricer = Master(net, root_scope(net, options, allowed, paths)), Pricer(net, options)
    master.exchange_cuts(separate(net, paths, np.ones(len(paths)), 1, limited=True))
    prices = master.prices(master.solve(run.remaining).duals)
    values_of(paths, prices)
    pricer.price(allowed, prices, 0.0, Effort.EXACT)
    pricer.useful_arcs(allowed, prices, 0.0, math.inf)


def rehearse_bc(run: Run) -> None:
    """Without a first plan, the search needs every kernel at once."""
    branch_and_cut(run, BcOptions())
