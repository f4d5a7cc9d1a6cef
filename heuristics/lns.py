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

from ..core.run import Run
from .annealing import Batch, Search, iterate
from .completion import complete
from .insertion import BY_PROFIT, apply_insertion
from .options import LnsOptions, PaperOptions
from .plan import make_plan, plan_routes, profit_of
from .workspace import make_workspace

BATCH_SECONDS = 0.02
TIME_PRICE = 0.5
"""Under rule ``all``, what the fleet's whole time costs, as a share of the first plan's profit."""


def lns_paper(run: Run, options: PaperOptions) -> None:
    """Run the published schedule. The time limit merely cuts it short."""
    _search(run, options, run.limits.seconds, adaptive=False)


def lns(run: Run, options: LnsOptions, share: float = 1.0) -> None:
    """Run the same search within `share` of the time left, and stop once all is collected.

    If the iterations would not fit, it cools faster, so as to end at the same temperature.
    """
    _search(run, options, run.elapsed + share * run.remaining, adaptive=True)


def _search(run: Run, options: PaperOptions, deadline: float, *, adaptive: bool) -> None:
    run.enter("searching")
    net, rng = run.net, np.random.default_rng(run.seed)
    search = _first_search(run, options, rng)
    temperature = options.temperature * profit_of(net, search.current) / math.log(2)  # (19)

    began, best, done = run.elapsed, -math.inf, 0
    while True:
        if (profit := profit_of(net, search.current)) > best:
            best = profit
            run.offer(plan_routes(net, search.current))
        left, now = options.iterations - done, run.elapsed
        if left == 0 or now >= deadline or (adaptive and run.profit == run.reachable):
            break
        rate = max(done, 1) / max(now - began, 1e-3)
        cooling = options.cooling
        if adaptive and now - began > 0.02 * (deadline - began):  # the rate has settled by now
            cooling **= max(1.0, left / (rate * (deadline - now)))
        size = max(1, min(left, done, int(rate * min(BATCH_SECONDS, deadline - now))))
        ran, temperature = iterate(net, search, Batch(size, temperature, cooling, best), rng)
        done += ran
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
    if profit_of(net, search.trial) > run.profit:
        search = search._replace(current=search.trial, trial=search.current)
    fleet_time = net.vehicles * net.limit or 1.0
    price = TIME_PRICE * profit_of(net, search.current) / fleet_time if net.rule_all else 0.0
    return search._replace(time_price=price)
