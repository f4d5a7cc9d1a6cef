"""The forward dynamic programme of section 3.1, over ng-routes."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.jit import kernel
from ..core.network import Network
from .labels import (
    BUCKET,
    NONE,
    USED,
    Draft,
    Store,
    as_draft,
    enqueue,
    front_dominates,
    join_front,
    release,
)
from .memory import Masks

DONE, PAUSED, FULL = range(3)


class Subproblem(NamedTuple):
    """One pricing problem: the most valuable route over the allowed arcs."""

    gain: Floats
    """What a visit to each site is worth at the current duals."""
    allowed: Bools
    targets: Ints
    """For each node, the customers in order of how late one may leave for them, latest first."""
    ng: Masks
    exact: bool
    scratch: Masks


@kernel
def advance(net: Network, sub: Subproblem, store: Store, allowance: int) -> int:
    """Empty buckets until all are `DONE`, `allowance` labels are seen, or the store is `FULL`.

    A later call carries on from there.
    """
    labels, n = store.labels, len(net.site)
    while store.cursor[BUCKET] < len(store.buckets):
        bucket, empty = store.buckets[store.cursor[BUCKET]], True
        for v in range(n):
            while bucket[v] != NONE:
                if allowance == 0:
                    return PAUSED
                if store.cursor[USED] + n > len(labels.node):
                    return FULL
                label = bucket[v]
                bucket[v] = labels.next[label]
                _settle(net, sub, store, label)
                allowance, empty = allowance - 1, False
        if empty:  # otherwise a short arc may have led back into this bucket
            store.cursor[BUCKET] += 1
    return DONE


@kernel
def _settle(net: Network, sub: Subproblem, store: Store, label: int) -> None:
    draft = as_draft(store.labels, label)
    if front_dominates(store.fronts, draft, sub.exact):
        release(store, label)
        return
    join_front(store.fronts, draft)
    i, best = draft.node, store.finished[draft.node]
    can_finish = sub.allowed[i, 0] and draft.time + net.time[i, 0] <= net.limit
    if can_finish and (best == NONE or draft.value > store.labels.value[best]):
        store.finished[i] = label
    for j in sub.targets[i]:
        time = max(draft.time + net.time[i, j], net.earliest[j])
        if time > net.latest[j]:
            break
        k = int(net.site[j])
        if sub.allowed[i, j] and not draft.memory[k >> 6] & _bit(k):
            _remember(draft.memory, k, sub)
            extension = Draft(j, draft.value + sub.gain[k], time, sub.scratch)
            if not front_dominates(store.fronts, extension, sub.exact):
                enqueue(store, extension, label, sub.exact)


@kernel
def _remember(memory: Masks, k: int, sub: Subproblem) -> None:
    """Write to the scratch mask what is remembered on entering site `k`."""
    for word in range(len(memory)):
        sub.scratch[word] = memory[word] & sub.ng[k, word]
    sub.scratch[k >> 6] |= _bit(k)


@kernel
def _bit(k: int) -> np.uint64:
    return np.uint64(1) << np.uint64(k & 63)
