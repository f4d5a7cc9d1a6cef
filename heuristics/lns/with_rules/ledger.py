"""The totals of a plan, and what one visit more or less is worth with its penalties."""

from ....core.solving.graph.network import Network
from ....core.solving.jit import kernel
from ...kernels.tours import Tours
from ..parameters import WITH_RULES
from .state import Lists, Workspace, entries


@kernel
def recount(net: Network, tours: Tours, work: Workspace) -> None:
    ledger = work.ledger
    for row in range(len(ledger.total)):
        ledger.total[row] = 0.0
    for k in range(len(ledger.missing)):
        ledger.missing[k] = net.table.first[k + 1] - net.table.first[k]
    for r in range(net.vehicles):
        for q in range(ledger.load.shape[1]):
            ledger.load[r, q] = 0.0
        for p in range(1, tours.size[r] + 1):
            book(net, work, tours.stops[r, p], r, 1)


@kernel
def book(net: Network, work: Workspace, u: int, r: int, sign: int) -> None:
    """Enter that vehicle `r` visits node `u`; or with a `sign` of -1, that it no longer does."""
    ledger, incidence = work.ledger, work.incidence
    for q in range(ledger.load.shape[1]):
        ledger.load[r, q] += sign * work.rules.load[u, q]
    _add_weights(work, incidence.constraints_of_node, u, sign)
    for at in entries(incidence.clusters_of_site, net.site[u]):
        k = incidence.clusters_of_site.item[at]
        if ledger.missing[k] == (sign > 0):
            _add_weights(work, incidence.constraints_of_cluster, k, sign)
        ledger.missing[k] -= sign


@kernel
def has_room(work: Workspace, u: int, r: int) -> bool:
    """Whether vehicle `r` can carry node `u` as well. The depot weighs nothing."""
    room = True
    for q in range(work.ledger.load.shape[1]):
        room &= work.ledger.load[r, q] + work.rules.load[u, q] <= 1
    return room


@kernel
def violation(work: Workspace, row: int, total: float) -> float:
    excess = max(total - work.rules.upper[row], work.rules.lower[row] - total)
    return excess + WITH_RULES.least_violation if excess > 0 else 0.0


@kernel
def penalty_change(work: Workspace, lists: Lists, item: int, sign: int) -> float:
    """How the penalty rises if a node or a cluster is added, or with a `sign` of -1, taken away."""
    change = 0.0
    for at in entries(lists, item):
        row = lists.item[at]
        total = float(work.ledger.total[row])
        after = violation(work, row, total + sign * lists.weight[at])
        change += work.penalties[row] * (after - violation(work, row, total))
    return float(change)


@kernel
def site_gain(net: Network, work: Workspace, site: int) -> float:
    """What an unserved site promises: its share of what each of its clusters still lacks."""
    gain, incidence = 0.0, work.incidence
    for at in entries(incidence.clusters_of_site, site):
        k = incidence.clusters_of_site.item[at]
        value = net.table.profit[k] - penalty_change(work, incidence.constraints_of_cluster, k, 1)
        if value > 0:
            gain += work.appeal[k] * value / work.ledger.missing[k]
        elif work.ledger.missing[k] == 1:
            gain += value
    return float(gain)


@kernel
def stop_value(net: Network, work: Workspace, u: int) -> float:
    """What the plan would lose without its stop `u`.

    A visit and the wins that go with it may be in one constraint. So they are taken off the totals
    one by one, and then put back.
    """
    incidence, value = work.incidence, 0.0
    for sign in (-1, 1):
        value += _take_off(work, incidence.constraints_of_node, u, sign)
        for at in entries(incidence.clusters_of_site, net.site[u]):
            k = incidence.clusters_of_site.item[at]
            if work.ledger.missing[k] == 0:
                value += net.table.profit[k] * (sign < 0)
                value += _take_off(work, incidence.constraints_of_cluster, k, sign)
    return float(value)


@kernel
def _take_off(work: Workspace, lists: Lists, item: int, sign: int) -> float:
    """Take an item off the totals, and return the rise in penalty. A `sign` of 1 puts it back."""
    change = penalty_change(work, lists, item, sign) if sign < 0 else 0.0
    _add_weights(work, lists, item, sign)
    return change


@kernel
def _add_weights(work: Workspace, lists: Lists, item: int, sign: int) -> None:
    for at in entries(lists, item):
        work.ledger.total[lists.item[at]] += sign * lists.weight[at]
