"""The large neighbourhood search of "The Set Team Orienteering Problem", section 4.

Where the paper is unclear, these are the choices made:

- The first plan comes from one pass of profit-based insertion, unless a given start is as good.
- Worst-cost and profit-over-cost removal rank the clusters again after each removal. Their
  cost and profit are those of the whole plan without the cluster.
- Related removal begins at a random cluster, and relates each next one to a random one of
  those already chosen.
- With fewer than k vehicles, regret-k looks at as many routes as there are. Ties in any
  parallel insertion go to the cheapest cluster.
- A route that a removal makes too long, as non-metric travel can, loses further stops.

The paper has neither windows nor rule ``all``. With windows, an insertion costs the delay that it
causes at the next stop. Under rule ``all``, `completion` recreates the plan, and acceptance puts a
small price on time, since only routes that have grown short make room for a whole cluster.
"""

import math

import numpy as np

from ...core.solving.run import Run
from ..kernels.batches import BatchSizer
from ..kernels.profit import profit_of
from .annealing import Batch, Search, iterate
from .completion import complete
from .insertion import BY_PROFIT, apply_insertion
from .options import PaperOptions
from .plan import make_plan, plan_routes
from .workspace import make_workspace

TIME_PRICE = 0.5
"""Under rule ``all``, what the fleet's whole time costs, as a share of the first plan's profit."""


def lns_paper(run: Run, options: PaperOptions) -> None:
    """Run the published schedule. The time limit merely cuts it short."""
    run.enter("searching")
    net, rng = run.net, np.random.default_rng(run.seed)
    search = _first_search(run, options, rng)
    best, done = profit_of(net, search.current.vehicle), 0
    temperature = options.temperature * best / math.log(2)  # (19)
    run.offer(plan_routes(net, search.current))
    for left in BatchSizer().batches(options.iterations, run.remaining):
        while left > 0:
            batch = Batch(left, temperature, options.cooling, best)
            ran, temperature = iterate(net, search, batch, rng)
            left, done = left - ran, done + ran
            if (profit := profit_of(net, search.current.vehicle)) > best:
                best = profit
                run.offer(plan_routes(net, search.current))
    run.count(iterations=done)


def _first_search(run: Run, options: PaperOptions, rng: np.random.Generator) -> Search:
    net, work = run.net, make_workspace(run.net)
    size = len(net.sites) if net.rule_all else len(run.problem.clusters)
    search = Search(
        current=make_plan(net, run.routes),
        trial=make_plan(net),
        spare=make_plan(net),
        work=work,
        most_removed=max(options.ruin, int(options.removal * size)),
        noise=options.noise * work.longest,
        time_price=0.0,
    )
    if net.rule_all:
        complete(net, search.trial, search.spare, work, 0.0, rng)
    else:
        apply_insertion(net, search.trial, work, BY_PROFIT, 0.0, rng)
    if profit_of(net, search.trial.vehicle) > run.profit:
        search = search._replace(current=search.trial, trial=search.current)
    fleet_time = net.vehicles * net.limit or 1.0
    price = (
        TIME_PRICE * profit_of(net, search.current.vehicle) / fleet_time if net.rule_all else 0.0
    )
    return search._replace(time_price=price)
