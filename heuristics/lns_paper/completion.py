"""Moves for rule ``all``, where a site pays only together with the rest of a cluster."""

from numpy.random import Generator

from ...core.solving.graph.network import Network
from ...core.solving.jit import kernel
from ..kernels.profit import missing_sites, needed_entries
from ..kernels.ranking import draw, enter
from ..kernels.tours import UNSERVED
from .insertion import insert_cheapest
from .plan import Plan, copy_plan, cost_without, position_of, remove, trim
from .workspace import Workspace

GREEDY, UNIFORM = 6.0, 1.0
"""Powers for `draw`."""


@kernel
def complete(
    net: Network, plan: Plan, spare: Plan, work: Workspace, noise: float, rng: Generator
) -> None:
    """Complete one cluster after another, as a rule the most profit per missing site first."""
    work.clusters.size[0] = 0
    for cluster in range(1, len(net.table.profit)):
        count = missing_sites(net, plan.vehicle, cluster)
        if count > 0:
            enter(work.clusters, cluster, -net.table.profit[cluster] / count)
    power = GREEDY if rng.random() < 0.75 else UNIFORM
    while work.clusters.size[0] > 0:
        cluster = draw(work.clusters, power, rng)
        copy_plan(plan, spare)
        if not _insert_cluster(net, plan, work, cluster, noise, rng):
            copy_plan(spare, plan)
    _mark_needed(net, plan, work, 0.0, rng)
    _remove_unneeded(net, plan, work)


@kernel
def drop_clusters(net: Network, plan: Plan, work: Workspace, rng: Generator) -> None:
    """Give up about two of the clusters that are won, and the sites that only they need."""
    won = 0
    for cluster in range(1, len(net.table.profit)):
        won += missing_sites(net, plan.vehicle, cluster) == 0
    _mark_needed(net, plan, work, 2 / (won + 1), rng)
    _remove_unneeded(net, plan, work)


@kernel
def _insert_cluster(
    net: Network, plan: Plan, work: Workspace, cluster: int, noise: float, rng: Generator
) -> bool:
    """Insert the missing sites in random order. Return whether they all went in."""
    work.ranking.size[0] = 0
    for at in needed_entries(net, cluster):
        k = int(net.table.sites[at])
        if plan.vehicle[k] == UNSERVED:
            enter(work.ranking, k, rng.random())
    while work.ranking.size[0] > 0:
        if not insert_cheapest(net, plan, work, draw(work.ranking, UNIFORM, rng), noise, rng):
            return False
    return True


@kernel
def _mark_needed(net: Network, plan: Plan, work: Workspace, skip: float, rng: Generator) -> None:
    """Mark the sites of the clusters that are won, passing over each with the chance `skip`."""
    for k in range(len(work.needed)):
        work.needed[k] = False
    for cluster in range(1, len(net.table.profit)):
        if missing_sites(net, plan.vehicle, cluster) == 0 and rng.random() >= skip:
            for at in needed_entries(net, cluster):
                work.needed[net.table.sites[at]] = True


@kernel
def _remove_unneeded(net: Network, plan: Plan, work: Workspace) -> None:
    """Remove the sites that are not needed, but for shortcuts without which a route fails."""
    for k in range(1, len(work.needed)):
        r = plan.vehicle[k]
        idle = r != UNSERVED and not work.needed[k]
        if idle and cost_without(net, plan, r, position_of(plan, k)) <= net.limit:
            remove(net, plan, k)
    trim(net, plan)
