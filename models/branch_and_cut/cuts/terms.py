"""Cuts in a form that gives the coefficient of any link, in the relaxation or not.

A cut says that a sum of *terms* is at most a limit. A term is stated on a set S of nodes, of which
some, N, are *needed*. By the degrees, its first two forms are equal:

    ACROSS   y(N) - x(cut S) / 2
    INSIDE   x(within S) - y(S without N)
    ALONG    as INSIDE, but only with the arc from the first of two nodes to the second

A cut is stored as 16-bit numbers: how many terms it has, its limit, and for each term its form,
the sizes of S and N, and the nodes, with N first. As `bytes`, cuts are cheap to share and compare.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe import numbers
from numpy.typing import NDArray

from ....core.arrays import Floats, Ints, Masks
from ....core.solving.jit import kernel

Cut = bytes
Code = NDArray[np.int16]
ACROSS, INSIDE, ALONG = range(3)
CUTS, LENGTH, TERM = range(3)
FEW = 8
"""A term with no more nodes than this besides the needed ones is sparser as `INSIDE`."""

trailing_zeros: Any = numbers.trailing_zeros


def cut_of(limit: int, terms: Sequence[tuple[int, int, Sequence[int]]]) -> Cut:
    """Each term is given by its form, how many nodes are needed, and the nodes."""
    code = [k for form, needed, nodes in terms for k in (form, len(nodes), needed, *nodes)]
    return np.array([len(terms), limit, *code], np.int16).tobytes()


def sets_of(cut: Cut) -> Iterator[list[int]]:
    code, at = np.frombuffer(cut, np.int16).tolist(), 2
    while at < len(code):
        yield sorted(code[at + 3 : at + 3 + code[at + 1]])
        at += 3 + code[at + 1]


class Sheet(NamedTuple):
    """Where kernels write the cuts that they find. Those that do not fit on it are lost."""

    code: Code
    first: Ints
    violation: Floats
    counts: Ints
    """The number of `CUTS`, the `LENGTH` of the code, and where the last `TERM` begins."""


def make_sheet(nodes: int, cuts: int) -> Sheet:
    """It has room for so many `cuts` on all nodes, and for more small ones."""
    code, first = np.zeros(cuts * (nodes + 8), np.int16), np.zeros(cuts + 8 * nodes + 1, np.int64)
    return Sheet(code, first, np.zeros(len(first) - 1), np.zeros(3, np.int64))


def take_cuts(sheet: Sheet, most: int) -> list[Cut]:
    """Return the most violated cuts, and clear the sheet."""
    count, length, _ = sheet.counts.tolist()
    sheet.counts.fill(0)
    if not count:
        return []
    code, first = sheet.code[:length].tobytes(), sheet.first[: count + 1].tolist()
    order = (-sheet.violation[:count]).argsort(kind="stable").tolist()
    return list(dict.fromkeys(code[2 * first[k] : 2 * first[k + 1]] for k in order))[:most]


@kernel
def put(sheet: Sheet, number: int) -> None:
    """Write the next number, such as a node of a term."""
    sheet.code[sheet.counts[LENGTH]] = number
    sheet.counts[LENGTH] = min(sheet.counts[LENGTH] + 1, len(sheet.code) - 3)


@kernel
def begin_cut(sheet: Sheet, terms: int, limit: int) -> None:
    put(sheet, terms)
    put(sheet, limit)


@kernel
def begin_term(sheet: Sheet) -> None:
    sheet.counts[TERM] = sheet.counts[LENGTH]
    sheet.counts[LENGTH] = min(sheet.counts[LENGTH] + 3, len(sheet.code) - 3)


@kernel
def end_term(sheet: Sheet, needed: int) -> None:
    at = sheet.counts[TERM]
    size = sheet.counts[LENGTH] - at - 3
    sheet.code[at] = INSIDE if size - needed <= FEW else ACROSS
    sheet.code[at + 1], sheet.code[at + 2] = size, needed


@kernel
def end_cut(sheet: Sheet, violation: float) -> None:
    cuts = sheet.counts[CUTS]
    if cuts < len(sheet.violation) and sheet.counts[LENGTH] < len(sheet.code) - 3:
        sheet.first[cuts + 1], sheet.violation[cuts] = sheet.counts[LENGTH], violation
        sheet.counts[CUTS] += 1
    else:
        sheet.counts[LENGTH] = sheet.first[cuts]


class TermIndex(NamedTuple):
    """The terms of all cuts in the relaxation, as a row of bits for each node."""

    as_tail: Masks
    as_head: Masks
    as_visit: Masks
    """The terms in which the node's y counts."""
    across: Masks
    """The terms of the form `ACROSS`."""
    row: Ints
    """The row of each term's cut."""
    counts: Ints
    """The number of terms."""


def make_index(nodes: int, terms: int) -> TermIndex:
    words = terms // 64 + 1
    as_tail, as_head, as_visit = np.zeros((3, nodes, words), np.uint64)
    across, row = np.zeros(words, np.uint64), np.zeros(64 * words, np.int64)
    return TermIndex(as_tail, as_head, as_visit, across, row, np.zeros(1, np.int64))


@kernel
def index_terms(code: Code, first_row: int, index: TermIndex, limit: Floats) -> bool:
    """Fill in `index`, and the `limit` of each cut's row. Return whether there was room."""
    at, term = 0, 0
    for row in range(first_row, len(limit)):
        terms, limit[row], at = code[at], code[at + 1], at + 2
        if term + terms > len(index.row):
            return False
        for _ in range(terms):
            word, bit = term // 64, np.uint64(1) << np.uint64(term % 64)
            if not term % 64:
                index.across[word] = 0
                for v in range(len(index.as_tail)):
                    index.as_tail[v, word] = index.as_head[v, word] = index.as_visit[v, word] = 0
            form, size, needed = code[at], code[at + 1], code[at + 2]
            for k in range(size):
                v = np.uint16(code[at + 3 + k])
                if form != ALONG or k == 0:
                    index.as_tail[v, word] |= bit
                if form != ALONG or k == 1:
                    index.as_head[v, word] |= bit
                if (k < needed) == (form == ACROSS):
                    index.as_visit[v, word] |= bit
            if form == ACROSS:
                index.across[word] |= bit
            index.row[term], term, at = row, term + 1, at + 3 + size
    index.counts[0] = term
    return True


@kernel
def words_of(index: TermIndex) -> int:
    return (index.counts[0] + 63) // 64


@kernel
def lowest(bits: Any) -> Any:
    return np.int64(trailing_zeros(bits))
