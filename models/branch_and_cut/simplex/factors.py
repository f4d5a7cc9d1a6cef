"""The inverse of a basis: its LU factors, and an eta for each pivot."""

from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats, Indices, Ints
from ....core.solving.jit import kernel

ZERO = 1e-12
"""A smaller entry is taken for a rounding error."""
STEPS, ETAS = range(2)

signed: Any = np.int64
"""numba would make a float of a number that is signed on one path and unsigned on another."""


class Sparse(NamedTuple):
    """A matrix by lines. Line k has the entries from ``first[k]`` up to ``first[k + 1]``."""

    first: Indices
    indices: Indices
    value: Floats


def sparse(lines: int, entries: int) -> Sparse:
    return Sparse(np.zeros(lines + 1, np.uint32), np.empty(entries, np.uint32), np.empty(entries))


@kernel
def dot(lines: Sparse, line: int, vector: Floats) -> float:
    total = 0.0
    for k in range(lines.first[line], lines.first[line + 1]):
        total += lines.value[k] * vector[lines.indices[k]]
    return total


@kernel
def add_line(lines: Sparse, line: int, multiple: float, vector: Floats) -> None:
    for k in range(lines.first[line], lines.first[line + 1]):
        vector[lines.indices[k]] += multiple * lines.value[k]


class Factors(NamedTuple):
    """Each basic column is numbered as the row on which the elimination pivoted it."""

    row: Indices
    scale: Floats
    """For each step of the elimination its row, and the inverse of its pivot."""
    lower: Sparse
    upper: Sparse
    """For each step, the rest of the pivot's column and of its row, divided by the pivot."""
    eta_row: Indices
    etas: Floats
    """For each simplex pivot since, its row, and what a unit in that row adds to a solution."""
    counts: Ints
    """How many `STEPS` and `ETAS` there are."""


def make_factors(rows: int, entries: int, etas: int) -> Factors:
    steps = np.empty(rows, np.uint32), np.empty(rows), sparse(rows, entries), sparse(rows, entries)
    return Factors(*steps, np.empty(etas, np.uint32), np.empty((etas, rows)), np.zeros(2, np.int64))


@kernel
def solve_columns(factors: Factors, a: Floats, b: Floats, c: Floats) -> None:
    """Multiply three columns by the inverse (FTRAN). That takes hardly longer than one does."""
    lower, upper = factors.lower, factors.upper
    for step in range(len(a)):
        r = factors.row[step]
        at_a, at_b, at_c = a[r], b[r], c[r]
        for k in range(lower.first[step], lower.first[step + 1]):
            i, entry = lower.indices[k], lower.value[k]
            a[i] -= entry * at_a
            b[i] -= entry * at_b
            c[i] -= entry * at_c
    for step in range(len(a) - 1, -1, -1):
        r, scale = factors.row[step], factors.scale[step]
        at_a, at_b, at_c = a[r] * scale, b[r] * scale, c[r] * scale
        for k in range(upper.first[step], upper.first[step + 1]):
            i, entry = upper.indices[k], upper.value[k]
            at_a -= entry * a[i]
            at_b -= entry * b[i]
            at_c -= entry * c[i]
        a[r], b[r], c[r] = at_a, at_b, at_c
    for eta in range(factors.counts[ETAS]):
        for column in a, b, c:
            multiple = column[factors.eta_row[eta]]
            for i in range(len(column) if abs(multiple) > ZERO else 0):
                column[i] += multiple * factors.etas[eta, i]


@kernel
def solve_row(factors: Factors, row: Floats, nonzero: Indices) -> None:
    """Multiply a row by the inverse (BTRAN). `nonzero` is room for a list of its entries."""
    count = 0
    for i in range(len(row)):
        nonzero[count] = i
        count += row[i] != 0
    for eta in range(factors.counts[ETAS] - 1, -1, -1):
        p, total, is_listed = factors.eta_row[eta], 0.0, False
        for k in range(count):
            total += factors.etas[eta, nonzero[k]] * row[nonzero[k]]
            is_listed |= nonzero[k] == p
        row[p] += total
        nonzero[count] = p
        count += not is_listed
    for step in range(len(row)):
        entry = float(row[factors.row[step]])
        row[factors.row[step]] = entry * factors.scale[step]
        if abs(entry) > ZERO**2:
            add_line(factors.upper, step, -entry, row)
    for step in range(len(row) - 1, -1, -1):
        row[factors.row[step]] -= dot(factors.lower, step, row)


@kernel
def add_eta(factors: Factors, column: Floats, p: int, inverse: float) -> None:
    """Replace the basic column of row `p` by the one that `solve_columns` made `column` of."""
    eta = factors.counts[ETAS]
    for i in range(len(column)):
        factors.etas[eta, i] = -column[i] * inverse
    factors.eta_row[eta], factors.etas[eta, p] = p, inverse - 1
    factors.counts[ETAS] += 1
