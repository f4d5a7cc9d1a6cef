"""What a partial route remembers, as bits. One rule serves ng-memories and subset-row cuts.

On entering a node, a route forgets the marks that the node does not keep, and flips the node's own.
Flipping a mark that is set has a price. A site's mark is *hard*: the price is infinite, so the
route cannot come back while it remembers. A cut's mark costs the cut's dual, at every second visit.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe import numbers

from ...core.arrays import Bools, Floats, Masks, Paths
from ...core.jit import kernel

trailing_zeros: Any = numbers.trailing_zeros


class Marks(NamedTuple):
    keep: Masks
    flip: Masks
    """A row for each node. The first `hard` words are for sites, and the rest for cuts."""
    hard: int
    price: Floats
    """For each bit."""
    gain: Floats
    """What a visit to each node is worth."""


def to_masks(sets: Bools) -> Masks:
    """Pack each row: member k is bit ``k % 64`` of word ``k // 64``."""
    padded = np.zeros((len(sets), -(-sets.shape[1] // 64) * 64), dtype=bool)
    padded[:, : sets.shape[1]] = sets
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)


@kernel
def forbids(marks: Marks, mask: Masks, node: int) -> bool:
    """Whether `mask` remembers the site of `node`."""
    word = 0
    while word < marks.hard and not mask[word] & marks.flip[node, word]:
        word += 1
    return word < marks.hard


@kernel
def clash(marks: Marks, one: Masks, other: Masks) -> float:
    """The price of the marks that are set in both."""
    for word in range(marks.hard):
        if one[word] & other[word]:
            return math.inf
    total = 0.0
    for word in range(marks.hard, marks.keep.shape[1]):
        bits = one[word] & other[word]
        while bits:
            total += marks.price[64 * word + np.int64(trailing_zeros(bits))]
            bits &= bits - np.uint64(1)
    return total


@kernel
def affords(marks: Marks, lead: float, one: Masks, other: Masks) -> bool:
    """Whether a `lead` in value pays for the marks that `one` has and `other` has not."""
    for word in range(marks.hard):
        if one[word] & ~other[word]:
            return False
    for word in range(marks.hard, marks.keep.shape[1]):
        bits = one[word] & ~other[word]
        while bits:
            lead -= marks.price[64 * word + np.int64(trailing_zeros(bits))]
            if lead < 0:
                return False
            bits &= bits - np.uint64(1)
    return True


@kernel
def enter(marks: Marks, node: int, before: Masks, after: Masks) -> np.uint64:
    """Write the marks after entering `node`. Return their *sign*: the hard words, merged."""
    sign = np.uint64(0)
    for word in range(marks.keep.shape[1]):
        after[word] = (before[word] & marks.keep[node, word]) ^ marks.flip[node, word]
        if word < marks.hard:
            sign |= after[word]
    return sign


@kernel
def same_sites(marks: Marks, one: Masks, other: Masks) -> bool:
    differ = np.uint64(0)
    for word in range(marks.hard):
        differ |= one[word] ^ other[word]
    return differ == 0


@kernel
def tally(marks: Marks, paths: Paths, totals: Floats) -> None:
    """Add to each path's total what its visits gain, less the price of its marks."""
    for r in range(len(paths)):
        for word in range(marks.keep.shape[1]):
            mask = np.uint64(0)
            for node in paths[r]:
                if node == 0:
                    break
                bits = mask & marks.flip[node, word]
                while bits:
                    totals[r] -= marks.price[64 * word + np.int64(trailing_zeros(bits))]
                    bits &= bits - np.uint64(1)
                mask = (mask & marks.keep[node, word]) ^ marks.flip[node, word]
        for node in paths[r]:
            totals[r] += marks.gain[node]


@kernel
def count_payments(keep: Masks, flip: Masks, paths: Paths, counts: Floats) -> None:
    """Count how often each path pays for each mark."""
    for r in range(len(paths)):
        for word in range(keep.shape[1]):
            mask = np.uint64(0)
            for node in paths[r]:
                if node == 0:
                    break
                bits = mask & flip[node, word]
                while bits:
                    counts[r, 64 * word + np.int64(trailing_zeros(bits))] += 1
                    bits &= bits - np.uint64(1)
                mask = (mask & keep[node, word]) ^ flip[node, word]
