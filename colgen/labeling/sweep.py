"""Labeling in one direction: empty the buckets in order of time, and extend what survives."""

from typing import NamedTuple

from ...core.jit import kernel
from .dominance import front_dominates, is_repeat, join_front, run_dominates, thin_front
from .graph import Graph
from .joining import Arrival, Half, partner_for
from .marks import Marks, clash, enter, forbids
from .store import BATCH, BUCKET, FREE, LABELS, NONE, RUNS, WAITING, WORK, Store

DONE, PAUSED, FULL = range(3)

BLIND, NORMAL, DISTINCT = range(3)
"""Dominance ignores marks, weighs them, or needs the very same sites."""


class Orders(NamedTuple):
    dominance: int
    beam: int
    """The most labels that a batch keeps."""
    reach: float
    """Labels end before this time."""
    guided: float
    floor: float
    """From the time `guided` on, a label must have a route worth more than this with the guide."""


@kernel
def advance(graph: Graph, marks: Marks, store: Store, orders: Orders, guide: Half) -> int:
    """Go on until `DONE`, until the cursor's work is spent, or until the store is `FULL`."""
    cursor, waiting, n = store.cursor, store.grid.waiting, len(graph.closing)
    while cursor[BUCKET] < waiting.shape[1]:
        empty = True
        for node in range(n):
            if waiting[node, cursor[BUCKET]] == NONE:
                continue
            if cursor[WORK] <= 0:
                return PAUSED
            if cursor[LABELS] + BATCH >= len(store.labels.time) or cursor[
                WAITING
            ] + BATCH * n > len(store.waiting.time):
                return FULL
            start, empty = cursor[LABELS], False
            _settle(marks, store, orders, node, _gather(graph, marks, store, orders, guide, node))
            if cursor[LABELS] > start:
                _close_run(store, node, start)
                _extend(graph, marks, store, orders, start)
        if empty:  # otherwise a short arc may have led back into this bucket
            cursor[BUCKET] += 1
    return DONE


@kernel
def _gather(
    graph: Graph, marks: Marks, store: Store, orders: Orders, guide: Half, node: int
) -> int:
    """Fill the batch with what waits at `node` and passes the front and the guide."""
    waiting, batch, cursor, fronts = store.waiting, store.batch, store.cursor, store.fronts
    bucket, size = cursor[BUCKET], 0
    if orders.dominance == NORMAL and fronts.bucket[node] < bucket:
        thin_front(marks, store, node)
        fronts.bucket[node] = bucket
    slot = store.grid.waiting[node, bucket]
    while slot != NONE and size < BATCH:
        value, time, parent = waiting.value[slot], waiting.time[slot], waiting.parent[slot]
        following = waiting.next[slot]
        waiting.next[slot], cursor[FREE] = cursor[FREE], slot
        slot = following
        if value <= store.grid.bar[node, bucket]:
            continue
        cursor[WORK] -= 16 + fronts.size[node] // 16
        mask = store.labels.mask[parent]
        batch.value[size] = value + marks.gain[node] - clash(marks, mask, marks.flip[node])
        batch.sign[size] = enter(marks, node, mask, batch.mask[size])
        batch.time[size], batch.node[size], batch.parent[size] = time, node, parent
        if orders.dominance == NORMAL and front_dominates(marks, store, node, size):
            continue
        if time >= orders.guided and node != 0:
            cursor[WORK] -= 256
            arrival = Arrival(node, float(value), float(graph.horizon - time), mask)
            if partner_for(marks, guide, arrival, orders.floor, True)[1] == NONE:
                continue
        _rank(store, size)
        size += 1
    store.grid.waiting[node, bucket] = slot
    return size


@kernel
def _rank(store: Store, k: int) -> None:
    """Insert the batch's last entry into its order."""
    value, time, order, at = store.batch.value, store.batch.time, store.order, k
    while at > 0 and (value[order[at - 1]], time[k]) < (value[k], time[order[at - 1]]):
        order[at] = order[at - 1]
        at -= 1
    order[at] = k


@kernel
def _settle(marks: Marks, store: Store, orders: Orders, node: int, size: int) -> None:
    """Make labels of the entries that no other dominates."""
    labels, batch, cursor = store.labels, store.batch, store.cursor
    start = cursor[LABELS]
    for k in store.order[:size]:
        new = cursor[LABELS]
        if new - start == orders.beam:
            break
        if orders.dominance == DISTINCT:
            if is_repeat(marks, store, size, k):
                continue
        elif run_dominates(marks, store, start, k):
            continue
        labels.value[new], labels.time[new] = batch.value[k], batch.time[k]
        labels.sign[new], labels.node[new], labels.parent[new] = (
            batch.sign[k],
            node,
            batch.parent[k],
        )
        for word in range(marks.keep.shape[1]):
            labels.mask[new, word] = batch.mask[k, word]
        cursor[LABELS] += 1
    if orders.dominance == NORMAL:
        join_front(store, node, start)


@kernel
def _close_run(store: Store, node: int, start: int) -> None:
    runs, cursor, latest = store.runs, store.cursor, store.grid.run[node]
    run, previous = cursor[RUNS], latest[cursor[BUCKET]]
    runs.end[run], runs.previous[run] = cursor[LABELS], previous
    runs.best[run] = max(runs.best[previous], store.labels.value[start])
    runs.soonest[run] = store.labels.time[start]
    for label in range(start + 1, cursor[LABELS]):
        runs.soonest[run] = min(runs.soonest[run], store.labels.time[label])
    for bucket in range(cursor[BUCKET], len(latest)):
        latest[bucket] = run
    cursor[RUNS] += 1


@kernel
def _extend(graph: Graph, marks: Marks, store: Store, orders: Orders, start: int) -> None:
    """Send the newest run along each arc, as far down its order as clears the bar."""
    labels, grid, end = store.labels, store.grid, store.cursor[LABELS]
    i, soonest = labels.node[start], store.runs.soonest[store.cursor[RUNS] - 1]
    store.cursor[WORK] -= graph.first[i + 1] - graph.first[i]
    for arc in range(graph.first[i], graph.first[i + 1]):
        j, leg = graph.head[arc], graph.time[arc]
        if soonest + leg >= orders.reach:
            break
        if soonest + leg > graph.latest[j]:
            continue
        lowest = grid.bar[j, int((soonest + leg) * grid.per_time)]
        for label in range(start, end):
            value = labels.value[label] + graph.gain[arc]
            if value <= lowest:
                break
            time = max(labels.time[label] + leg, graph.earliest[j])
            if time < orders.reach and time <= graph.latest[j]:
                _offer(marks, store, orders, label, (j, value, time))


@kernel
def _offer(
    marks: Marks, store: Store, orders: Orders, parent: int, step: tuple[int, float, float]
) -> None:
    """Let an extension wait, and raise the bar of later buckets to what it is surely worth."""
    (j, value, time), grid, waiting, cursor = step, store.grid, store.waiting, store.cursor
    bucket, mask = int(time * grid.per_time), store.labels.mask[parent]
    if value <= grid.bar[j, bucket] or forbids(marks, mask, j):
        return
    slot = grid.waiting[j, bucket]
    if orders.dominance == BLIND and slot != NONE:
        if (value, waiting.time[slot]) <= (waiting.value[slot], time):
            return
    else:
        following, slot = slot, cursor[FREE]
        if slot == NONE:
            slot = cursor[WAITING]
            cursor[WAITING] += 1
        else:
            cursor[FREE] = waiting.next[slot]
        waiting.next[slot], grid.waiting[j, bucket] = following, slot
    waiting.value[slot], waiting.time[slot], waiting.parent[slot] = value, time, parent
    bucket += 1
    if orders.dominance == DISTINCT or bucket == grid.bar.shape[1] or value <= grid.bar[j, bucket]:
        return
    sure = value if orders.dominance == BLIND else value - clash(marks, mask, marks.keep[j])
    while bucket < grid.bar.shape[1] and grid.bar[j, bucket] < sure:
        grid.bar[j, bucket] = sure
        bucket += 1
