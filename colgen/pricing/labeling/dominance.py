"""Dominance between the labels at one node.

A label dominates another if it is no later and no heavier, its ng-memory is a subset, and its lead
in value pays for the cuts that it may still be charged. A node's *front* holds the labels to test
against. Leaving a label out of it is safe, since that only makes dominance weaker.
"""

import numpy as np

from ....core.solving.jit import kernel
from .memory import MemoryRules, pays_for, same_sites
from .store import BATCH, LABELS, NONE, Labels, Store


@kernel
def front_dominates(rules: MemoryRules, store: Store, node: int, k: int) -> bool:
    """Whether a label of an earlier batch, in any bucket, dominates entry `k` of this one."""
    fronts, labels, batch = store.fronts, store.labels, store.batch
    values, signatures = fronts.value[node], fronts.signature[node]
    value, lacks = batch.value[k], ~batch.signature[k]
    for at in range(fronts.size[node]):
        if values[at] < value:
            break
        if not signatures[at] & lacks:
            other = fronts.label[node, at]
            if labels.time[other] <= batch.time[k] and pays_for(
                rules, values[at] - value, labels.mask[other], batch.mask[k]
            ):
                return True
    return False


@kernel
def run_dominates(rules: MemoryRules, store: Store, start: int, k: int) -> bool:
    """Whether a label of the run in the making, from `start` on, dominates entry `k`."""
    labels, batch = store.labels, store.batch
    for other in range(start, store.cursor[LABELS]):
        if (
            not labels.signature[other] & ~batch.signature[k]
            and labels.time[other] <= batch.time[k]
            and pays_for(
                rules, labels.value[other] - batch.value[k], labels.mask[other], batch.mask[k]
            )
        ):
            return True
    return False


@kernel
def join_front(store: Store, node: int, start: int) -> None:
    """Merge the new run, from `start` on, into its node's front."""
    fronts, labels = store.fronts, store.labels
    old, new = fronts.size[node] - 1, store.cursor[LABELS] - 1
    fronts.size[node] = min(old + new - start + 2, fronts.value.shape[1] - BATCH)
    while new >= start:
        at = old + new - start + 1
        if old >= 0 and fronts.value[node, old] <= labels.value[new]:
            _place(store, node, at, fronts.label[node, old])
            old -= 1
        else:
            _place(store, node, at, new)
            new -= 1


@kernel
def thin_front(rules: MemoryRules, store: Store, node: int) -> None:
    """Drop what the fresh labels dominate but for time, which no later bucket needs to ask."""
    fronts, labels, size, fresh = store.fronts, store.labels, 0, 0
    leaders = store.order
    for at in range(fronts.size[node]):
        label, needed = fronts.label[node, at], True
        lacks = ~fronts.signature[node, at]
        for k in range(fresh):
            if not store.batch.signature[k] & lacks:
                lead = labels.value[leaders[k]] - fronts.value[node, at]
                if pays_for(rules, lead, labels.mask[leaders[k]], labels.mask[label]):
                    needed = False
                    break
        if needed:
            if label >= fronts.fresh[node] and fresh < BATCH:
                leaders[fresh], store.batch.signature[fresh] = label, ~lacks
                fresh += 1
            if size < at:
                _place(store, node, size, label)
            size += 1
    fronts.size[node], fronts.fresh[node] = size, store.cursor[LABELS]


@kernel
def is_repeat(rules: MemoryRules, store: Store, size: int, k: int) -> bool:
    """Whether another label has served the very sites of entry `k`, and reached its node as soon.

    If not, the table now expects the entry to become the next label.
    """
    labels, batch, table = store.labels, store.batch, store.table
    for other in range(size):
        if (
            batch.signature[other] == batch.signature[k]
            and (batch.time[other], other) < (batch.time[k], k)
            and same_sites(rules, batch.mask[other], batch.mask[k])
        ):
            return True
    at = _hash(rules, batch, k) % len(table)
    while table[at] != NONE:
        other = table[at]
        if labels.node[other] == batch.node[k] and same_sites(
            rules, labels.mask[other], batch.mask[k]
        ):
            if labels.time[other] <= batch.time[k]:
                return True
            break
        at = (at + 1) % len(table)
    table[at] = store.cursor[LABELS]
    return False


@kernel
def _hash(rules: MemoryRules, batch: Labels, k: int) -> int:
    key = np.uint64(batch.node[k])
    for word in range(rules.ng_words):
        key *= np.uint64(0x9E3779B97F4A7C15)
        key ^= batch.mask[k, word] ^ (key >> np.uint64(29))
    return int(np.int64((key * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)))


@kernel
def _place(store: Store, node: int, at: int, label: int) -> None:
    fronts, labels = store.fronts, store.labels
    fronts.value[node, at], fronts.signature[node, at] = (
        labels.value[label],
        labels.signature[label],
    )
    fronts.label[node, at] = label
