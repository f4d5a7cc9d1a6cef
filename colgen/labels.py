"""Where labels live, and the dominance rule of section 3.1.

A label waits in the bucket of its node and time. Buckets are emptied in order of time, and
a label that survives until then is *settled*: it is extended, and joins its node's *front*,
against which all later labels at that node are tested.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Ints
from ..core.jit import kernel
from .memory import Masks

NONE = -1
USED, FREE, BUCKET = range(3)
"""The places in `Store.cursor`: slots ever used, the first free slot, the current bucket."""

Links = NDArray[np.int32]


class Labels(NamedTuple):
    """Partial routes from the depot, one to a slot."""

    value: Floats
    """The gains collected: the reduced cost, but for the fleet's dual."""
    time: Floats
    memory: Masks
    node: Links
    parent: Links
    next: Links
    """The next label in the same bucket, or the next free slot."""


class Fronts(NamedTuple):
    """For each node, copies of its best settled labels, the highest value first."""

    size: Ints
    value: Floats
    time: Floats
    memory: Masks


class Store(NamedTuple):
    labels: Labels
    fronts: Fronts
    buckets: Links
    """The first label in each bucket of time, for each node."""
    width: float
    cursor: Ints
    finished: Ints
    """For each node, its best settled label that can go on to the depot."""


class Draft(NamedTuple):
    """A label that may yet be dominated. Its memory is a row of some array of masks."""

    node: int
    value: float
    time: float
    memory: Masks


def make_labels(capacity: int, words: int) -> Labels:
    links = (np.empty(capacity, np.int32) for _ in range(3))
    memory = np.empty((capacity, words), np.uint64)
    return Labels(np.empty(capacity), np.empty(capacity), memory, *links)


def make_fronts(nodes: int, capacity: int, words: int) -> Fronts:
    shape = (nodes, capacity)
    memory = np.empty((*shape, words), np.uint64)
    return Fronts(np.zeros(nodes, np.int64), np.empty(shape), np.empty(shape), memory)


@kernel
def subset(small: Masks, large: Masks) -> bool:
    extra = np.uint64(0)
    for word in range(len(small)):
        extra |= small[word] & ~large[word]
    return extra == 0


@kernel
def front_dominates(fronts: Fronts, draft: Draft, exact: bool) -> bool:
    """Whether a settled label is as valuable, as early and, if `exact`, remembers no more."""
    v = draft.node
    for at in range(fronts.size[v]):
        if fronts.value[v, at] < draft.value:
            return False
        if fronts.time[v, at] <= draft.time and (
            not exact or subset(fronts.memory[v, at], draft.memory)
        ):
            return True
    return False


@kernel
def join_front(fronts: Fronts, draft: Draft) -> None:
    """Add a settled label to its front, in place of those that it makes redundant.

    Labels come in order of time, so value and memory alone say which are redundant. A front
    only ever rejects labels, so leaving one out of it, as a full front does, is safe.
    """
    v, size, place = draft.node, 0, 0
    for at in range(fronts.size[v]):
        if fronts.value[v, at] > draft.value:
            place = size = at + 1
        elif not subset(draft.memory, fronts.memory[v, at]):
            _move(fronts, v, at, size)
            size += 1
    size = min(size + 1, fronts.value.shape[1])
    fronts.size[v] = size
    if place < size:
        for at in range(size - 1, place, -1):
            _move(fronts, v, at - 1, at)
        fronts.value[v, place], fronts.time[v, place] = draft.value, draft.time
        _copy(draft.memory, fronts.memory[v, place])


@kernel
def enqueue(store: Store, draft: Draft, parent: int, exact: bool) -> None:
    """Put `draft` in its bucket unless a label there dominates it; drop those it dominates.

    Heuristic pricing compares values alone, and so keeps one label in each bucket.
    """
    labels, v = store.labels, draft.node
    bucket = min(int(draft.time / store.width), len(store.buckets) - 1)
    previous, other = NONE, store.buckets[bucket, v]
    while other != NONE:
        following: Any = labels.next[other]
        if _dominates(as_draft(labels, other), draft, exact):
            return
        if not _dominates(draft, as_draft(labels, other), exact):
            previous = other
        else:
            release(store, other)
            if previous == NONE:
                store.buckets[bucket, v] = following
            else:
                labels.next[previous] = following
        other = following
    label = _claim(store)
    labels.value[label], labels.time[label] = draft.value, draft.time
    labels.node[label], labels.parent[label] = v, parent
    _copy(draft.memory, labels.memory[label])
    labels.next[label], store.buckets[bucket, v] = store.buckets[bucket, v], label


@kernel
def as_draft(labels: Labels, label: int) -> Draft:
    node = int(np.int64(labels.node[label]))
    return Draft(node, labels.value[label], labels.time[label], labels.memory[label])


@kernel
def release(store: Store, label: int) -> None:
    """Free the slot of a label that was never extended."""
    store.labels.next[label], store.cursor[FREE] = store.cursor[FREE], label


@kernel
def _claim(store: Store) -> int:
    label = store.cursor[FREE]
    if label == NONE:
        label = store.cursor[USED]
        store.cursor[USED] += 1
    else:
        store.cursor[FREE] = store.labels.next[label]
    return label


@kernel
def _dominates(one: Draft, other: Draft, exact: bool) -> bool:
    if one.value < other.value:
        return False
    if not exact:
        return one.value > other.value or one.time <= other.time
    return one.time <= other.time and subset(one.memory, other.memory)


@kernel
def _move(fronts: Fronts, v: int, source: int, target: int) -> None:
    fronts.value[v, target] = fronts.value[v, source]
    fronts.time[v, target] = fronts.time[v, source]
    _copy(fronts.memory[v, source], fronts.memory[v, target])


@kernel
def _copy(source: Masks, target: Masks) -> None:
    for word in range(len(source)):
        target[word] = source[word]
