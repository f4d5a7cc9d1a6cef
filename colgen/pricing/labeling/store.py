"""Where labels live: flat arrays, which Python allocates and grows.

An extension first *waits* in the bucket of its node and time. Buckets are emptied in order of time,
a *batch* at once. What is not dominated then becomes a *run* of labels, the most valuable first.
"""

from typing import NamedTuple, TypeVar

import numpy as np

from ....core.arrays import Floats, Ints, Links, Masks

BATCH = 512
NONE = -1
LABELS, RUNS, WAITING, FREE, BUCKET, WORK = range(6)
"""The places in `Store.cursor`: slots used of three kinds, a free one, and where the sweep is."""


class Labels(NamedTuple):
    """Partial routes, with their last node's gain and memory. Label 0 is at the depot."""

    value: Floats
    time: Floats
    mask: Masks
    signature: Masks
    node: Links
    parent: Links


class Runs(NamedTuple):
    """Run r holds the labels ``end[r - 1] : end[r]``. Run 0 is empty."""

    end: Links
    previous: Links
    """The run before it at the same node."""
    best: Floats
    """The highest value in this run and those before it."""
    soonest: Floats


class Waiting(NamedTuple):
    """Extensions, before their node's gain and memory, in linked lists."""

    value: Floats
    time: Floats
    parent: Links
    next: Links


class Fronts(NamedTuple):
    """For each node, the labels that later ones are tested against, the most valuable first."""

    value: Floats
    signature: Masks
    label: Links
    size: Ints
    fresh: Ints
    """Labels from this number on have joined since the front was last thinned."""
    bucket: Ints
    """When that was."""


class Grid(NamedTuple):
    """Tables by node and bucket."""

    waiting: Links
    threshold: Floats
    """An extension that arrives with no more than this is dominated, or cannot be completed."""
    run: Links
    """The last run up to this bucket."""
    per_time: float
    """Buckets in a unit of time."""


class Store(NamedTuple):
    labels: Labels
    runs: Runs
    waiting: Waiting
    fronts: Fronts
    grid: Grid
    batch: Labels
    order: Ints
    """The batch, from the most valuable down."""
    table: Links
    """In enumeration, a hash table of the quickest label for each node and set of sites."""
    cursor: Ints


def make_store(nodes: int, buckets: int, words: int) -> Store:
    labels, front = 2 * BATCH, max(256, min(8192, 2**22 // nodes))
    cells, places = (nodes, buckets + 1), (nodes, front + BATCH)
    return Store(
        _labels(labels, words),
        Runs(_links(labels), _links(labels), np.empty(labels), np.empty(labels)),
        Waiting(np.empty(1), np.empty(1), _links(1), _links(1)),
        Fronts(
            np.empty(places),
            np.empty(places, np.uint64),
            _links(places),
            *(np.empty(nodes, np.int64) for _ in range(3)),
        ),
        Grid(_links(cells), np.empty(cells), _links(cells), 1.0),
        _labels(BATCH, words),
        np.empty(BATCH, np.int64),
        _links(0),
        np.empty(6, np.int64),
    )


Columns = TypeVar("Columns", Labels, Runs, Waiting)


def grown(old: Columns, used: int, size: int) -> Columns:
    new = [np.empty((size, *array.shape[1:]), array.dtype) for array in old]
    for source, target in zip(old, new, strict=True):
        target[:used] = source[:used]
    return old._make(new)


def slot_bytes(columns: Columns) -> int:
    return sum(array[:1].nbytes for array in columns)


def _labels(size: int, words: int) -> Labels:
    masks = np.empty((size, words), np.uint64), np.empty(size, np.uint64)
    return Labels(np.empty(size), np.empty(size), *masks, _links(size), _links(size))


def _links(shape: int | tuple[int, int]) -> Links:
    return np.empty(shape, np.int32)
