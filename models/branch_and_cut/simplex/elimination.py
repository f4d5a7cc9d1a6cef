"""Sparse Gaussian elimination of a basis: singletons first, and then the sparsest rows."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Indices, Ints
from ....core.solving.jit import kernel
from .factors import ETAS, STEPS, ZERO, Factors, Sparse, signed

LEAST_PIVOT = 1e-9
THRESHOLD = 0.05
"""A pivot is at least this share of the largest entry in its column."""
NONE = -1
ENTRIES, MENTIONS, SINGLETONS, CURSOR = range(4)


class Active(NamedTuple):
    """The part of the basis that is not yet eliminated."""

    start: Indices
    length: Indices
    row: Indices
    value: Floats
    """Column j has ``length[j]`` entries from ``start[j]`` on. A change moves it to the end."""
    width: Ints
    """The number of entries in each row, or `NONE` once it has had its pivot."""
    last: Ints
    before: Ints
    column: Indices
    """For each row, a linked list that mentions each column in which it has had an entry."""
    singletons: Ints
    """A stack of columns j, and rows ``-1 - i``, that came down to one entry."""
    met: Ints
    """For each row of the pivot column, the last column that had an entry in it."""
    multiple: Floats
    """How much of the pivot row is subtracted from each row."""
    pivot_row: Ints
    """The row on which each column was pivoted, or `NONE`."""
    counts: Ints


def make_active(rows: int, entries: int) -> Active:
    start, length = np.empty((2, rows), np.uint32)
    (width, last, met, pivot_row), multiple = np.empty((4, rows), np.int64), np.empty(rows)
    row, column = np.empty((2, entries), np.uint32)
    before, stack = np.empty((2, entries), np.int64)
    columns, count = (start, length, row, np.empty(entries)), np.zeros(4, np.int64)
    return Active(*columns, width, last, before, column, stack, met, multiple, pivot_row, count)


@kernel
def factorise(columns: Sparse, basic: Indices, active: Active, factors: Factors) -> bool:
    """Return whether there was room. Dependent columns get no pivot row."""
    rows = len(basic)
    _load(columns, basic, active)
    factors.counts[STEPS] = factors.counts[ETAS] = 0
    while True:
        j = _next_column(active, rows)
        if j == NONE:
            break
        if not _eliminate(active, factors, j, _pivot_in(active, j)):
            return False
    for k in range(factors.upper.first[factors.counts[STEPS]]):
        factors.upper.indices[k] = active.pivot_row[factors.upper.indices[k]]
    return True


@kernel
def _load(columns: Sparse, basic: Indices, active: Active) -> None:
    end = 0
    active.counts[MENTIONS] = active.counts[SINGLETONS] = active.counts[CURSOR] = 0
    for i in range(len(basic)):
        active.width[i], active.multiple[i] = 0, 0
        active.last[i] = active.pivot_row[i] = NONE
    for j in range(len(basic)):
        active.start[j] = end
        for k in range(columns.first[basic[j]], columns.first[basic[j] + 1]):
            active.row[end], active.value[end] = columns.indices[k], columns.value[k]
            _mention(active, columns.indices[k], j)
            end += 1
        active.length[j] = end - active.start[j]
    active.counts[ENTRIES] = end
    for i in range(len(basic)):
        _stack_if(active, -1 - i, active.width[i] == 1)
    for j in range(len(basic)):
        _stack_if(active, j, active.length[j] == 1)


@kernel
def _mention(active: Active, i: int, j: int) -> None:
    at = active.counts[MENTIONS]
    active.column[at], active.before[at], active.last[i] = j, active.last[i], at
    active.counts[MENTIONS] += 1
    active.width[i] += 1


@kernel
def _stack_if(active: Active, line: int, is_singleton: bool) -> None:
    active.singletons[active.counts[SINGLETONS]] = line
    active.counts[SINGLETONS] += is_singleton


@kernel
def _next_column(active: Active, rows: int) -> int:
    """Return a column with one entry, or else the shortest column of a row with the fewest."""
    sparsest, fewest = NONE, rows + 1
    while active.counts[SINGLETONS] and fewest > 1:
        active.counts[SINGLETONS] -= 1
        line = int(active.singletons[active.counts[SINGLETONS]])
        if line >= 0 and active.length[line] == 1:
            return line
        if line < 0 and active.width[-1 - line] == 1:
            sparsest, fewest = -1 - line, 1
    i, looked = active.counts[CURSOR], 0
    while fewest > 2 and looked < rows:
        i, looked = i + 1 if i + 1 < rows else 0, looked + 1
        if 0 < active.width[i] < fewest:
            sparsest, fewest = i, active.width[i]
    active.counts[CURSOR] = i
    shortest, least, at = NONE, rows + 1, NONE if sparsest == NONE else active.last[sparsest]
    while at != NONE:
        j, at = signed(active.column[at]), active.before[at]
        if active.length[j] < least and _find(active, sparsest, j) != NONE:
            shortest, least = j, active.length[j]
    return shortest


@kernel
def _find(active: Active, i: int, j: int) -> int:
    for k in range(active.start[j], active.start[j] + active.length[j]):
        if active.row[k] == i:
            return signed(k)
    return NONE


@kernel
def _pivot_in(active: Active, j: int) -> int:
    """Return the entry of column `j` in the sparsest row, of those that are large enough."""
    start, end, largest = active.start[j], active.start[j] + active.length[j], 0.0
    for k in range(start, end):
        largest = max(largest, abs(active.value[k]))
    pivot, fewest = NONE, len(active.width) + 1
    for k in range(start, end):
        width, size = active.width[active.row[k]], abs(active.value[k])
        if width < fewest and size > LEAST_PIVOT and (width == 1 or size >= THRESHOLD * largest):
            pivot, fewest = signed(k), width
    return pivot


@kernel
def _eliminate(active: Active, factors: Factors, j: int, pivot: int) -> bool:
    """Take column `j` out, and the row of its `pivot` if it has one."""
    lower, upper, step = factors.lower, factors.upper, int(factors.counts[STEPS])
    start, length = active.start[j], active.length[j]
    for k in range(start, start + length):
        active.width[active.row[k]] -= 1
    active.length[j] = 0
    if pivot == NONE:
        return True
    r, scale = active.row[pivot], 1 / active.value[pivot]
    active.pivot_row[j], factors.row[step], factors.scale[step] = r, r, scale
    lower.first[step + 1], upper.first[step + 1] = lower.first[step], upper.first[step]
    factors.counts[STEPS] += 1
    for k in range(start, start + length):
        if k != pivot:
            i = active.row[k]
            active.multiple[i], active.met[i] = active.value[k] * scale, NONE
            _extend(lower, step, i, float(active.multiple[i]))
    mention = active.last[r]
    while mention != NONE:
        other, mention = signed(active.column[mention]), active.before[mention]
        k = _find(active, r, other)
        if k == NONE:
            continue
        if active.counts[ENTRIES] + 4 * len(active.width) > len(active.row):
            return False
        entry = active.value[k]
        _extend(upper, step, other, entry * scale)
        active.length[other] -= 1
        end = active.start[other] + active.length[other]
        active.row[k], active.value[k] = active.row[end], active.value[end]
        if length > 1:
            _update(active, lower, step, other, entry)
        _stack_if(active, other, active.length[other] == 1)
    active.width[r] = NONE
    for at in range(lower.first[step], lower.first[step + 1]):
        active.multiple[lower.indices[at]] = 0
        _stack_if(active, -1 - lower.indices[at], active.width[lower.indices[at]] == 1)
    return True


@kernel
def _extend(lines: Sparse, line: int, index: int, value: float) -> None:
    end = lines.first[line + 1]
    lines.indices[end], lines.value[end], lines.first[line + 1] = index, value, end + 1


@kernel
def _update(active: Active, lower: Sparse, step: int, j: int, entry: float) -> None:
    """Subtract the multiples of the pivot row in column `j`, which had `entry` in that row."""
    start = signed(active.counts[ENTRIES])
    end = np.uint64(start)
    for k in range(active.start[j], active.start[j] + active.length[j]):
        i = active.row[k]
        value = active.value[k] - active.multiple[i] * entry
        active.row[end], active.value[end], active.met[i] = i, value, j
        if abs(value) > ZERO:
            end += np.uint64(1)
        else:
            active.width[i] -= 1
    for at in range(lower.first[step], lower.first[step + 1]):
        if active.met[lower.indices[at]] != j:
            active.row[end], active.value[end] = lower.indices[at], -lower.value[at] * entry
            _mention(active, lower.indices[at], j)
            end += np.uint64(1)
    active.start[j], active.length[j], active.counts[ENTRIES] = start, signed(end) - start, end
