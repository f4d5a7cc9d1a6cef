"""The dual simplex method with steepest-edge weights, and a ratio test that flips bounds.

Every variable has two finite bounds. So any basis is dual feasible once each other variable stands
at the bound that its reduced cost points to, and there is no first phase.
"""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Indices
from ....core.solving.jit import kernel
from .elimination import NONE, Active, factorise
from .factors import (
    ETAS,
    STEPS,
    ZERO,
    Factors,
    Sparse,
    add_eta,
    add_line,
    dot,
    signed,
    solve_columns,
    solve_row,
)

FEASIBLE = 1e-8
"""How far a variable may lie outside its bounds."""
LEAST_PIVOT = 1e-7
LEAST_WEIGHT = 1e-4
AT_LOWER, AT_UPPER = 0.0, -1.0
OPTIMAL, INFEASIBLE, CUT_OFF, UNFINISHED = range(4)


class Programme(NamedTuple):
    """Maximise ``profit @ x``, where ``columns @ x = limit``. The last columns are the slacks."""

    columns: Sparse
    limit: Floats
    profit: Floats
    lower: Floats
    upper: Floats


class Basis(NamedTuple):
    basic: Indices
    """The basic variable of each row."""
    status: Floats
    """For each variable `AT_LOWER`, `AT_UPPER`, or its steepest-edge weight if it is basic."""
    value: Floats
    gain: Floats
    """The reduced costs."""
    way: Floats
    """The way in which each variable could enter: 1 for up, -1 for down, or 0."""
    dual: Floats
    """The duals, or a ray if the programme is infeasible."""


class Scratch(NamedTuple):
    rows: Sparse
    """The programme by rows, without its fixed variables."""
    pivot_row: Floats
    candidates: Indices
    entering: Floats
    edges: Floats
    flipped: Floats
    """The three columns that a pivot solves for."""


class Goal(NamedTuple):
    cutoff: float
    """The method stops once the value falls below this."""
    tolerance: float
    """How far a reduced cost may have the wrong sign."""


@kernel
def restart(
    lp: Programme, basis: Basis, factors: Factors, active: Active, work: Scratch, goal: Goal
) -> bool:
    """Compute all else from ``basis.status``. Return whether the factors had room."""
    rows, is_regular = len(lp.limit), False
    while not is_regular:
        size = 0
        for j in range(len(lp.profit)):
            work.candidates[size] = j
            size += basis.status[j] > 0
        if not factorise(lp.columns, work.candidates[:rows], active, factors):
            return False
        is_regular = factors.counts[STEPS] == rows
        for k in range(rows):
            if active.pivot_row[k] == NONE:
                basis.status[work.candidates[k]] = AT_LOWER
            else:
                basis.basic[active.pivot_row[k]] = work.candidates[k]
        for i in range(rows):
            if active.width[i] != NONE:
                basis.status[len(lp.profit) - rows + i] = 1
    _compute_duals(lp, basis, factors, work)
    for i in range(rows):
        work.entering[i], work.edges[i], work.flipped[i] = 0, 0, lp.limit[i]
    for j in range(len(lp.profit)):
        basis.gain[j] = basis.way[j] = 0
        if basis.status[j] <= 0:
            basis.gain[j] = lp.profit[j] - dot(lp.columns, j, basis.dual)
            _place(lp, basis, j, basis.gain[j] > (-2 if basis.status[j] else 2) * goal.tolerance)
            if basis.value[j]:
                add_line(lp.columns, j, -basis.value[j], work.flipped)
    solve_columns(factors, work.entering, work.edges, work.flipped)
    for i in range(rows):
        basis.value[basis.basic[i]] = work.flipped[i]
    _transpose(lp, work.rows)
    return True


@kernel
def iterate(
    lp: Programme, basis: Basis, factors: Factors, work: Scratch, goal: Goal, pivots: int
) -> tuple[int, float]:
    """Make at most so many `pivots`. Return how that ended, and the value of the last basis."""
    outcome, objective = UNFINISHED, 0.0
    for j in range(len(lp.profit)):
        objective += lp.profit[j] * basis.value[j]
    pivots += factors.counts[ETAS]
    while factors.counts[ETAS] < pivots:
        p = _leaving_row(lp, basis)
        if objective < goal.cutoff or p == NONE:
            outcome = CUT_OFF if objective < goal.cutoff else OPTIMAL
            break
        j: int = basis.basic[p]
        excess = basis.value[j] - min(max(basis.value[j], lp.lower[j]), lp.upper[j])
        guess, basis.status[j] = basis.status[j], _compute_edge(factors, work, p)
        if guess < basis.status[j] / 4:  # the row only looked steep, as a new cut's does
            continue
        _compute_pivot_row(work)
        q, flips = _ratio_test(lp, basis, work, excess, goal.tolerance)
        if q == NONE:
            for i in range(len(lp.limit)):
                basis.dual[i] = -np.sign(excess) * work.edges[i]
            return INFEASIBLE, -np.inf
        objective += _pivot(lp, basis, factors, work, (p, q, flips), excess > 0)
        if abs(work.entering[p] / work.pivot_row[q] - 1) > 1e-6:  # the factors have decayed
            break
    _compute_duals(lp, basis, factors, work)
    return outcome, objective


@kernel
def _place(lp: Programme, basis: Basis, j: int, at_upper: bool) -> None:
    basis.status[j] = AT_UPPER if at_upper else AT_LOWER
    basis.value[j] = lp.upper[j] if at_upper else lp.lower[j]
    basis.way[j] = (-1 if at_upper else 1) * (lp.lower[j] < lp.upper[j])


@kernel
def _compute_duals(lp: Programme, basis: Basis, factors: Factors, work: Scratch) -> None:
    for i in range(len(basis.basic)):
        basis.dual[i] = lp.profit[basis.basic[i]]
    solve_row(factors, basis.dual, work.candidates)


@kernel
def _transpose(lp: Programme, rows: Sparse) -> None:
    columns = lp.columns
    for i in range(len(lp.limit) + 1):
        rows.first[i] = 0
    for j in range(len(lp.profit)):
        for k in range(columns.first[j], columns.first[j + (lp.lower[j] < lp.upper[j])]):
            rows.first[columns.indices[k]] += 1
    for i in range(len(lp.limit)):
        rows.first[i + 1] += rows.first[i]
    for j in range(len(lp.profit)):
        for k in range(columns.first[j], columns.first[j + (lp.lower[j] < lp.upper[j])]):
            rows.first[columns.indices[k]] -= 1
            at = rows.first[columns.indices[k]]
            rows.indices[at], rows.value[at] = j, columns.value[k]


@kernel
def _leaving_row(lp: Programme, basis: Basis) -> int:
    """Return the row whose variable is furthest out of bounds for its weight, or `NONE`."""
    best, steepest = NONE, 0.0
    for i in range(len(basis.basic)):
        j = basis.basic[i]
        excess = max(basis.value[j] - lp.upper[j], lp.lower[j] - basis.value[j]) - FEASIBLE
        if excess * abs(excess) > steepest * basis.status[j]:
            best, steepest = i, excess * excess / basis.status[j]
    return best


@kernel
def _compute_edge(factors: Factors, work: Scratch, p: int) -> float:
    """Put row `p` of the inverse in ``work.edges``, and return its weight."""
    edge = work.edges
    for i in range(len(edge)):
        edge[i] = i == p
    solve_row(factors, edge, work.candidates)
    weight = 0.0
    for i in range(len(edge)):
        weight += edge[i] ** 2
    return max(LEAST_WEIGHT, weight)


@kernel
def _compute_pivot_row(work: Scratch) -> None:
    for j in range(len(work.pivot_row)):
        work.pivot_row[j] = 0
    for i in range(len(work.edges)):
        if abs(work.edges[i]) > ZERO:
            add_line(work.rows, i, work.edges[i], work.pivot_row)


@kernel
def _ratio_test(
    lp: Programme, basis: Basis, work: Scratch, excess: float, tolerance: float
) -> tuple[int, int]:
    """Return the entering variable or `NONE`, and how many of the first candidates flip.

    Candidates whose ratios tie within `tolerance` form a group. Groups flip as long as that leaves
    some of the `excess`, and the largest pivot of the next group enters.
    """
    row, candidates, sign, size = work.pivot_row, work.candidates, np.sign(excess), 0
    for j in range(len(row)):
        candidates[np.uint64(size)] = j
        size += sign * row[j] * basis.way[j] > LEAST_PIVOT
    left, passed, entering, flips, pivot = abs(excess), 0, NONE, 0, 0.0
    while left > FEASIBLE / 2:
        if passed == size:
            return NONE, 0
        step, group, best, largest = np.inf, passed, NONE, 0.0
        for k in range(passed, size):
            j = candidates[k]
            step = min(step, (max(-basis.way[j] * basis.gain[j], 0) + tolerance) / abs(row[j]))
        for k in range(passed, size):
            j = candidates[k]
            if not -basis.way[j] * basis.gain[j] > step * abs(row[j]) * (1 + 1e-15):  # or NaN
                candidates[k], candidates[passed] = candidates[passed], j
                passed += 1
                left -= abs(row[j]) * (lp.upper[j] - lp.lower[j])
                if abs(row[j]) > largest:
                    best, largest = signed(j), abs(row[j])
        if largest > 1e-3 * min(pivot, 1):
            entering, flips, pivot = best, group, largest
    return entering, flips


@kernel
def _pivot(
    lp: Programme,
    basis: Basis,
    factors: Factors,
    work: Scratch,
    choice: tuple[int, int, int],
    to_upper: bool,
) -> float:
    """Let variable q enter in row p, after so many flips. Return the change in value."""
    p, q, flips = choice
    leaving, change, weight = basis.basic[p], 0.0, basis.status[basis.basic[p]]
    for i in range(len(basis.basic)):
        work.entering[i] = work.flipped[i] = 0
    add_line(lp.columns, q, 1.0, work.entering)
    for k in range(flips):
        j: int = work.candidates[k]
        move = basis.way[j] * (lp.upper[j] - lp.lower[j])
        add_line(lp.columns, j, move, work.flipped)
        _place(lp, basis, j, move > 0)
        change += move * basis.gain[j]
    solve_columns(factors, work.entering, work.edges, work.flipped)

    if basis.way[q] * basis.gain[q] > 0:  # shift the profit, rather than step the wrong way
        lp.profit[q] -= basis.gain[q]
        basis.gain[q] = 0
    bound = lp.upper[leaving] if to_upper else lp.lower[leaving]
    inverse = 1 / (work.entering[p] if abs(work.entering[p]) > ZERO else work.pivot_row[q])
    move, step = (basis.value[leaving] - work.flipped[p] - bound) * inverse, basis.gain[q] * inverse
    change += move * basis.gain[q]
    for j in range(len(basis.gain)):
        basis.gain[j] -= step * work.pivot_row[j]
    for i in range(len(basis.basic)):
        j, ratio = basis.basic[i], work.entering[i] * inverse
        basis.value[j] -= work.flipped[i] + move * work.entering[i]
        basis.status[j] = max(
            LEAST_WEIGHT, basis.status[j] + ratio * (ratio * weight - 2 * work.edges[i])
        )

    _place(lp, basis, leaving, to_upper)
    basis.gain[leaving], basis.basic[p] = -step, q
    basis.status[q], basis.way[q] = max(LEAST_WEIGHT, weight * inverse**2), 0
    basis.value[q] += move
    add_eta(factors, work.entering, p, float(inverse))
    return change
