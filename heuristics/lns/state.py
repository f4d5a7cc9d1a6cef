"""The arrays of an annealing chain, and the workspace of the thread that runs it."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Indices, Ints
from ...core.solving.graph.network import Network, Route
from ...core.solving.jit import kernel
from ..kernels.ranking import Ranking, make_ranking
from ..kernels.route_improvement import Paths, make_paths
from ..kernels.tours import StoredPlan, signed, stored_plan
from .neighbours import Neighbours
from .parameters import WITH_RULES, Parameters, parameters_for

SEARCH_STATE = np.dtype(
    [
        ("best", float),  # the profit of the chain's best plan
        ("penalty", float),  # see penalties.py
        ("level", float),  # the penalty's logarithm, averaged over the last thousand steps
        ("fresh", bool),  # whether the next step tries all sites, and is accepted in any case
        ("trial_left", float),  # the share of the trial that is left; see cluster_selection.py
        ("moved", float),  # how many sites the proposal is about
        ("threshold", float),  # the score at which the proposal is accepted
    ],
    align=True,
)


class Chain(NamedTuple):
    current: StoredPlan
    best: StoredPlan
    accepted: StoredPlan
    penalties: Floats
    """The price of violating each of the problem's constraints."""
    state: Any
    """One record of `SEARCH_STATE`, which kernels change in place."""


class NodeStack(NamedTuple):
    """A stack of customers, each in it once at most."""

    nodes: Indices
    size: Ints
    holds: Bools


class Workspace(NamedTuple):
    near: Neighbours
    parents: Indices
    """Routes of other chains, as rows of a `StoredPlan`."""
    value: Floats
    """What a visit to each site is worth to the chain."""
    candidates: Ranking
    listed: Bools
    """The sites that the next repair will try."""
    changed: NodeStack
    """The nodes beside which a route has changed."""
    parameters: Parameters
    mean_profit: float
    surplus: float
    """These two are those of the `Scale`."""
    clusters: Ranking
    marked: Bools
    found: Indices
    paths: Paths
    """These four are scratch space."""


def make_chain(net: Network, routes: Iterable[Route] = ()) -> Chain:
    routes = net.in_slots(routes)
    state = np.zeros(1, SEARCH_STATE).view(np.recarray)[0]
    state.best, state.fresh, state.threshold = net.value(routes), True, -np.inf
    state.penalty = parameters_for(net).first_penalty
    if not net.admits(routes):
        state.best = -np.inf
    first_penalty = WITH_RULES.first_penalty * (net.profit.max() or 1.0)
    penalties = np.full(len(net.rules.upper) if net.rules else 0, first_penalty)
    return Chain(*(stored_plan(net, routes) for _ in range(3)), penalties=penalties, state=state)


def make_workspace(net: Network, near: Neighbours) -> Workspace:
    n, sites = len(net.site), len(net.worth)
    return Workspace(
        near=near,
        parents=stored_plan(net)[:0],
        value=net.worth.copy(),
        candidates=make_ranking(sites),
        listed=np.zeros(sites, dtype=bool),
        changed=make_stack(n),
        parameters=parameters_for(net),
        mean_profit=float(net.profit[1:].mean()),
        surplus=0.0,
        clusters=make_ranking(len(net.profit)),
        marked=np.zeros(sites + 2, dtype=bool),
        found=np.zeros(near.of_site.shape[1] + 1, dtype=np.uint32),
        paths=make_paths(net),
    )


def make_stack(nodes: int) -> NodeStack:
    return NodeStack(np.zeros(nodes, np.uint32), np.zeros(1, np.int64), np.zeros(nodes, dtype=bool))


@kernel
def push(stack: NodeStack, u: int) -> None:
    if u != 0 and not stack.holds[u]:
        stack.nodes[stack.size[0]], stack.holds[u] = u, True
        stack.size[0] += 1


@kernel
def pop(stack: NodeStack) -> int:
    stack.size[0] -= 1
    u = stack.nodes[stack.size[0]]
    stack.holds[u] = False
    return signed(u)


@kernel
def clear(stack: NodeStack) -> None:
    for at in range(stack.size[0]):
        stack.holds[stack.nodes[at]] = False
    stack.size[0] = 0
