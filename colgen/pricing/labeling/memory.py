"""A label's ng-memory and the states of its subset-row cuts, as bits under one rule.

On entering a node, a label clears the bits that the node does not keep, and flips the node's own.
Flipping a bit that is set has a price. For a site's bit the price is infinite, so the route cannot
return to a site that it remembers. For a cut's bit it is the cut's dual, at every second visit.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe import numbers

from ....core.arrays import Bools, Floats, Masks, Paths
from ....core.solving.jit import kernel

trailing_zeros: Any = numbers.trailing_zeros


class MemoryRules(NamedTuple):
    keep: Masks
    flip: Masks
    """A row for each node. The first `ng_words` words are for sites, and the rest for cuts."""
    ng_words: int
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
def forbids(rules: MemoryRules, mask: Masks, node: int) -> bool:
    """Whether `mask` remembers the site of `node`."""
    word = 0
    while word < rules.ng_words and not mask[word] & rules.flip[node, word]:
        word += 1
    return word < rules.ng_words


@kernel
def overlap_penalty(rules: MemoryRules, one: Masks, other: Masks) -> float:
    """The price of the memory bits that are set in both."""
    for word in range(rules.ng_words):
        if one[word] & other[word]:
            return math.inf
    total = 0.0
    for word in range(rules.ng_words, rules.keep.shape[1]):
        bits = one[word] & other[word]
        while bits:
            total += rules.price[64 * word + np.int64(trailing_zeros(bits))]
            bits &= bits - np.uint64(1)
    return total


@kernel
def pays_for(rules: MemoryRules, lead: float, one: Masks, other: Masks) -> bool:
    """Whether a `lead` in value pays for the bits that `one` has and `other` has not."""
    for word in range(rules.ng_words):
        if one[word] & ~other[word]:
            return False
    for word in range(rules.ng_words, rules.keep.shape[1]):
        bits = one[word] & ~other[word]
        while bits:
            lead -= rules.price[64 * word + np.int64(trailing_zeros(bits))]
            if lead < 0:
                return False
            bits &= bits - np.uint64(1)
    return True


@kernel
def enter(rules: MemoryRules, node: int, before: Masks, after: Masks) -> np.uint64:
    """Write the memory after entering `node`. Return its *signature*: the ng words, merged."""
    signature = np.uint64(0)
    for word in range(rules.keep.shape[1]):
        after[word] = (before[word] & rules.keep[node, word]) ^ rules.flip[node, word]
        if word < rules.ng_words:
            signature |= after[word]
    return signature


@kernel
def same_sites(rules: MemoryRules, one: Masks, other: Masks) -> bool:
    differ = np.uint64(0)
    for word in range(rules.ng_words):
        differ |= one[word] ^ other[word]
    return differ == 0


@kernel
def evaluate_paths(rules: MemoryRules, paths: Paths, totals: Floats) -> None:
    """Add to each path's total what its visits gain, less the duals of its cuts."""
    for r in range(len(paths)):
        for word in range(rules.keep.shape[1]):
            mask = np.uint64(0)
            for node in paths[r]:
                if node == 0:
                    break
                bits = mask & rules.flip[node, word]
                while bits:
                    totals[r] -= rules.price[64 * word + np.int64(trailing_zeros(bits))]
                    bits &= bits - np.uint64(1)
                mask = (mask & rules.keep[node, word]) ^ rules.flip[node, word]
        for node in paths[r]:
            totals[r] += rules.gain[node]


@kernel
def count_coefficients(keep: Masks, flip: Masks, paths: Paths, counts: Floats) -> None:
    """Count how often each path pays for each bit."""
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
