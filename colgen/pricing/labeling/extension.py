"""Label extension: empty the buckets in order of time, and extend what is not dominated."""

from typing import NamedTuple

from ....core.solving.jit import kernel
from .concatenation import Arrival, Half, best_completion
from .dominance import front_dominates, is_repeat, join_front, run_dominates, thin_front
from .graph import Graph
from .memory import MemoryRules, enter, forbids, overlap_penalty
from .store import BATCH, BUCKET, FREE, LABELS, NONE, RUNS, WAITING, WORK, Store

DONE, PAUSED, FULL = range(3)

NO_MEMORY, STANDARD, ENUMERATION = range(3)
"""Dominance ignores the memory, compares it, or needs the very same sites."""


class SweepSettings(NamedTuple):
    dominance: int
    beam: int
    """The most labels that a batch keeps."""
    reach: float
    """Labels end before this time."""
    bounded_from: float
    floor: float
    """From the time `bounded_from` on, a label must have a completion worth more than this."""


@kernel
def advance(
    graph: Graph, rules: MemoryRules, store: Store, settings: SweepSettings, opposite: Half
) -> int:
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
            _settle(
                rules, store, settings, node, _gather(graph, rules, store, settings, opposite, node)
            )
            if cursor[LABELS] > start:
                _close_run(store, node, start)
                _extend(graph, rules, store, settings, start)
        if empty:  # otherwise a short arc may have led back into this bucket
            cursor[BUCKET] += 1
    return DONE


@kernel
def _gather(
    graph: Graph,
    rules: MemoryRules,
    store: Store,
    settings: SweepSettings,
    opposite: Half,
    node: int,
) -> int:
    """Fill the batch with what waits at `node` and passes dominance and the completion bound."""
    waiting, batch, cursor, fronts = store.waiting, store.batch, store.cursor, store.fronts
    bucket, size = cursor[BUCKET], 0
    if settings.dominance == STANDARD and fronts.bucket[node] < bucket:
        thin_front(rules, store, node)
        fronts.bucket[node] = bucket
    slot = store.grid.waiting[node, bucket]
    while slot != NONE and size < BATCH:
        value, time, parent = waiting.value[slot], waiting.time[slot], waiting.parent[slot]
        following = waiting.next[slot]
        waiting.next[slot], cursor[FREE] = cursor[FREE], slot
        slot = following
        if value <= store.grid.threshold[node, bucket]:
            continue
        cursor[WORK] -= 16 + fronts.size[node] // 16
        mask = store.labels.mask[parent]
        batch.value[size] = (
            value + rules.gain[node] - overlap_penalty(rules, mask, rules.flip[node])
        )
        batch.signature[size] = enter(rules, node, mask, batch.mask[size])
        batch.time[size], batch.node[size], batch.parent[size] = time, node, parent
        if settings.dominance == STANDARD and front_dominates(rules, store, node, size):
            continue
        if time >= settings.bounded_from and node != 0:
            cursor[WORK] -= 256
            arrival = Arrival(node, float(value), float(graph.horizon - time), mask)
            if best_completion(rules, opposite, arrival, settings.floor, True)[1] == NONE:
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
def _settle(
    rules: MemoryRules, store: Store, settings: SweepSettings, node: int, size: int
) -> None:
    """Make labels of the entries that no other dominates."""
    labels, batch, cursor = store.labels, store.batch, store.cursor
    start = cursor[LABELS]
    for k in store.order[:size]:
        new = cursor[LABELS]
        if new - start == settings.beam:
            break
        if settings.dominance == ENUMERATION:
            if is_repeat(rules, store, size, k):
                continue
        elif run_dominates(rules, store, start, k):
            continue
        labels.value[new], labels.time[new] = batch.value[k], batch.time[k]
        labels.signature[new], labels.node[new], labels.parent[new] = (
            batch.signature[k],
            node,
            batch.parent[k],
        )
        for word in range(rules.keep.shape[1]):
            labels.mask[new, word] = batch.mask[k, word]
        cursor[LABELS] += 1
    if settings.dominance == STANDARD:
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
def _extend(
    graph: Graph, rules: MemoryRules, store: Store, settings: SweepSettings, start: int
) -> None:
    """Send the newest run along each arc, as far down its order as clears the threshold."""
    labels, grid, end = store.labels, store.grid, store.cursor[LABELS]
    i, soonest = labels.node[start], store.runs.soonest[store.cursor[RUNS] - 1]
    store.cursor[WORK] -= graph.first[i + 1] - graph.first[i]
    for arc in range(graph.first[i], graph.first[i + 1]):
        j, leg = graph.head[arc], graph.time[arc]
        if soonest + leg >= settings.reach:
            break
        if soonest + leg > graph.latest[j]:
            continue
        lowest = grid.threshold[j, int((soonest + leg) * grid.per_time)]
        for label in range(start, end):
            value = labels.value[label] + graph.gain[arc]
            if value <= lowest:
                break
            time = max(labels.time[label] + leg, graph.earliest[j])
            if time < settings.reach and time <= graph.latest[j]:
                _offer(rules, store, settings, label, (j, value, time))


@kernel
def _offer(
    rules: MemoryRules,
    store: Store,
    settings: SweepSettings,
    parent: int,
    step: tuple[int, float, float],
) -> None:
    """Queue an extension, and raise the threshold of later buckets to its least value."""
    (j, value, time), grid, waiting, cursor = step, store.grid, store.waiting, store.cursor
    bucket, mask = int(time * grid.per_time), store.labels.mask[parent]
    if value <= grid.threshold[j, bucket] or forbids(rules, mask, j):
        return
    slot = grid.waiting[j, bucket]
    if settings.dominance == NO_MEMORY and slot != NONE:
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
    if (
        settings.dominance == ENUMERATION
        or bucket == grid.threshold.shape[1]
        or value <= grid.threshold[j, bucket]
    ):
        return
    sure = (
        value
        if settings.dominance == NO_MEMORY
        else value - overlap_penalty(rules, mask, rules.keep[j])
    )
    while bucket < grid.threshold.shape[1] and grid.threshold[j, bucket] < sure:
        grid.threshold[j, bucket] = sure
        bucket += 1
