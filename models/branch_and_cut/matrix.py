"""Write out the linear programme on some links and cuts, and read a point from its solution."""

from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solving.jit import kernel
from .cuts.terms import Code, TermIndex, index_terms, lowest, words_of
from .links import WHOLE, Point
from .model import Model, VariableBounds
from .simplex.factors import Sparse
from .simplex.pivoting import Programme


@kernel
def write_programme(
    model: Model,
    bounds: VariableBounds,
    chosen: tuple[Ints, Code],
    perturbation: float,
    index: TermIndex,
    lp: Programme,
) -> bool:
    """Fill in `index` and `lp` for the `chosen` variables and cuts. Return whether there was room.

    Each link earns up to `perturbation`, which breaks the ties that would stall the simplex method.
    """
    (held, code), columns, first_cut = chosen, lp.columns, len(model.limit)
    if len(lp.profit) >= len(columns.first) or not index_terms(code, first_cut, index, lp.limit):
        return False
    for j in range(len(held)):
        if columns.first[j] + 2 * len(lp.limit) + 1 > len(columns.indices):
            return False
        columns.first[j + 1] = columns.first[j]
        lp.lower[j], lp.upper[j] = bounds.lower[held[j]], bounds.upper[held[j]]
        if j < len(model.profit):
            lp.profit[j] = model.profit[j]
            _write_selection(model, index, columns, j)
        else:
            e = held[j] - len(model.profit)
            tail, head = model.links.tail[e], model.links.head[e]
            lp.profit[j] = perturbation * ((tail * 7919 + head) * 40503 % 1021 + 1021) / 2042
            _write_link(model, index, columns, j, e)
    for i in range(len(lp.limit)):
        j, is_equation = len(held) + i, i < first_cut and model.equal[i]
        columns.first[j + 1] = columns.first[j]
        _append(columns, j, i, 1.0)
        lp.profit[j], lp.lower[j] = 0, 0
        lp.upper[j] = 0 if is_equation else 1000 + 8 * len(model.profit)  # more than any slack
    for i in range(first_cut):
        lp.limit[i] = model.limit[i]
    return True


@kernel
def _write_selection(model: Model, index: TermIndex, columns: Sparse, j: int) -> None:
    for k in range(model.columns.first[j], model.columns.first[j + 1]):
        _append(columns, j, model.columns.indices[k], model.columns.value[k])
    for word in range(words_of(index) if j < len(model.oriented) else 0):
        _append_terms(index, columns, j, word, index.as_visit[j, word], (-1.0, 1.0))


@kernel
def _write_link(model: Model, index: TermIndex, columns: Sparse, j: int, e: int) -> None:
    tail, head = model.links.tail[e], model.links.head[e]
    _append(columns, j, tail, 1.0)
    _append(columns, j, head, 1.0)
    if model.oriented[tail]:
        _append(columns, j, len(model.oriented) + tail, 1.0)
    _append(columns, j, model.budget_row, model.links.time[e] * model.time_scale)
    for word in range(words_of(index)):
        one, other, across = (
            index.as_tail[tail, word],
            index.as_head[head, word],
            index.across[word],
        )
        terms = (one & other & ~across) | ((one ^ other) & across)
        _append_terms(index, columns, j, word, terms, (1.0, -0.5))


@kernel
def _append_terms(
    index: TermIndex, columns: Sparse, j: int, word: int, terms: Any, values: tuple[float, float]
) -> None:
    """The second of the `values` is for the form `ACROSS`. Terms of one cut add up."""
    while terms:
        bit, end = lowest(terms), np.int64(columns.first[j + 1])
        terms &= terms - np.uint64(1)
        row = int(index.row[64 * word + bit])
        value = values[1] if index.across[word] >> np.uint64(bit) & np.uint64(1) else values[0]
        if end > columns.first[j] and columns.indices[end - 1] == row:
            value += columns.value[end - 1]
            columns.first[j + 1] -= 1
        _append(columns, j, row, value)


@kernel
def _append(columns: Sparse, j: int, row: int, value: float) -> None:
    end = columns.first[j + 1]
    columns.indices[end], columns.value[end] = row, value
    columns.first[j + 1] = end + (abs(value) > 1e-11)


@kernel
def read_point(model: Model, held: Ints, values: Floats, point: Point) -> tuple[int, bool]:
    """Fill in the arrays of `point`. Return how many links it uses, and whether all are whole."""
    count, is_whole = 0, True
    for v in range(len(point.y)):
        point.y[v] = values[v] if values[v] > WHOLE else 0
    for j in range(len(model.profit), len(held)):
        if values[j] > WHOLE:
            e = held[j] - len(model.profit)
            point.columns[count], point.x[count] = j, values[j]
            point.tail[count], point.head[count] = model.links.tail[e], model.links.head[e]
            count, is_whole = count + 1, is_whole and values[j] >= 1 - WHOLE
    return count, is_whole
