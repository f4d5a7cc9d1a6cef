"""The inverse of a basis as a list of row operations: its LU factors, and an eta for each pivot."""

from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats, Indices, Ints
from ....core.solving.jit import kernel

ZERO = 1e-12
"""A smaller entry is taken for a rounding error."""
LOWER, UPPER, ETAS = range(3)

signed: Any = np.int64
"""numba would make a float of a number that is signed on one path and unsigned on another."""


class Sparse(NamedTuple):
    """A matrix by lines. Line k has the entries from ``first[k]`` up to ``first[k + 1]``."""

    first: Indices
    indices: Indices
    value: Floats


def sparse(lines: int, entries: int) -> Sparse:
    return Sparse(np.zeros(lines + 1, np.uint32), np.empty(entries, np.uint32), np.empty(entries))


class Operations(NamedTuple):
    """Each subtracts `multiple` times the entry `source` of a vector from its entry `target`."""

    target: Indices
    source: Indices
    multiple: Floats


class Factors(NamedTuple):
    """To solve, apply `lower`, scale, apply `upper` from its end, and apply the `etas`."""

    lower: Operations
    scale: Floats
    upper: Operations
    etas: Sparse
    """The column that entered at each pivot. Its first entry is the pivot, inverted."""
    counts: Ints
    """How many there are of `LOWER`, `UPPER` and `ETAS`."""


def make_factors(rows: int, entries: int, etas: int) -> Factors:
    lower, upper = (
        Operations(np.empty(entries, np.uint32), np.empty(entries, np.uint32), np.empty(entries))
        for _ in range(2)
    )
    updates = sparse(etas, etas * (rows + 2))
    return Factors(lower, np.empty(rows), upper, updates, np.zeros(3, np.int64))


@kernel
def solve_columns(factors: Factors, a: Floats, b: Floats, c: Floats) -> None:
    """Multiply three columns by the inverse (FTRAN). That takes hardly longer than one does."""
    lower, upper, etas = factors.lower, factors.upper, factors.etas
    for k in range(factors.counts[LOWER]):
        _subtract(a, b, c, lower.target[k], lower.source[k], lower.multiple[k])
    for i in range(len(a)):
        a[i] *= factors.scale[i]
        b[i] *= factors.scale[i]
        c[i] *= factors.scale[i]
    for back in range(factors.counts[UPPER]):
        k = np.uint64(factors.counts[UPPER] - 1 - back)
        _subtract(a, b, c, upper.target[k], upper.source[k], upper.multiple[k])
    for eta in range(factors.counts[ETAS]):
        p, scale = etas.indices[etas.first[eta]], etas.value[etas.first[eta]]
        at_a, at_b, at_c = a[p] * scale, b[p] * scale, c[p] * scale
        for k in range(etas.first[eta] + 1, etas.first[eta + 1]):
            i, entry = etas.indices[k], etas.value[k]
            a[i] -= entry * at_a
            b[i] -= entry * at_b
            c[i] -= entry * at_c
        a[p], b[p], c[p] = at_a, at_b, at_c


@kernel
def _subtract(a: Floats, b: Floats, c: Floats, target: int, source: int, multiple: float) -> None:
    at_a, at_b, at_c = a[source], b[source], c[source]
    a[target] -= multiple * at_a
    b[target] -= multiple * at_b
    c[target] -= multiple * at_c


@kernel
def solve_row(factors: Factors, row: Floats) -> None:
    """Multiply a row by the inverse (BTRAN)."""
    lower, upper, etas = factors.lower, factors.upper, factors.etas
    for eta in range(factors.counts[ETAS] - 1, -1, -1):
        p = etas.indices[etas.first[eta]]
        total, row[p] = row[p], 0.0
        for k in range(etas.first[eta] + 1, etas.first[eta + 1]):
            total -= etas.value[k] * row[etas.indices[k]]
        row[p] = total * etas.value[etas.first[eta]]
    for k in range(factors.counts[UPPER]):
        row[upper.source[k]] -= upper.multiple[k] * row[upper.target[k]]
    for i in range(len(row)):
        row[i] *= factors.scale[i]
    for back in range(factors.counts[LOWER]):
        k = np.uint64(factors.counts[LOWER] - 1 - back)
        row[lower.source[k]] -= lower.multiple[k] * row[lower.target[k]]


@kernel
def add_eta(factors: Factors, column: Floats, p: int) -> None:
    """Replace the basic column in place `p` by the one that `solve_columns` made `column` of."""
    etas, eta = factors.etas, factors.counts[ETAS]
    etas.indices[etas.first[eta]], etas.value[etas.first[eta]] = p, 1 / column[p]
    end = etas.first[eta] + 1
    for i in range(len(column)):
        etas.indices[end], etas.value[end] = i, column[i]
        end += abs(column[i]) > ZERO
    etas.first[eta + 1] = end
    factors.counts[ETAS] += 1
