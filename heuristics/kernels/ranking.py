"""Random choices: the roulette wheel, and a ranked list drawn from with a bias to its head."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...core.arrays import Floats, Ints
from ...core.solving.jit import kernel


class Ranking(NamedTuple):
    """Sites, or whole clusters, each with a key; the lowest key ranks first."""

    sites: Ints
    keys: Floats
    size: Ints
    """One number: how many of the places above are in use."""


def make_ranking(capacity: int) -> Ranking:
    return Ranking(np.zeros(capacity, np.int64), np.zeros(capacity), np.zeros(1, np.int64))


@kernel
def enter(ranking: Ranking, k: int, key: float) -> None:
    at = ranking.size[0]
    ranking.sites[at], ranking.keys[at] = k, key
    ranking.size[0] = at + 1


@kernel
def draw(ranking: Ranking, power: float, rng: Generator) -> int:
    """Take out the site of rank floor(y^power * size), for y uniform in [0, 1).

    It moves to just past the end of the list, where `drawn` finds it.
    """
    last = ranking.size[0] - 1
    rank = min(last, int(rng.random() ** power * (last + 1)))
    _select(ranking, rank)
    _swap(ranking, rank, last)
    ranking.size[0] = last
    return int(ranking.sites[last])


@kernel
def drawn(ranking: Ranking, back: int) -> int:
    """Return the site that was drawn `back` draws before the latest."""
    return int(ranking.sites[ranking.size[0] + back])


@kernel
def sort(ranking: Ranking) -> None:
    """Put a short list in order, the lowest key first."""
    sites, keys = ranking.sites, ranking.keys
    for last in range(1, ranking.size[0]):
        at, k, key = last, sites[last], keys[last]
        while at > 0 and keys[at - 1] > key:
            sites[at], keys[at] = sites[at - 1], keys[at - 1]
            at -= 1
        sites[at], keys[at] = k, key


@kernel
def random_below(count: int, rng: Generator) -> int:
    """Return one of 0 to `count` - 1, all equally likely."""
    return int(rng.random() * count)


@kernel
def roulette(weights: Floats, rng: Generator) -> int:
    """Return an index with a chance in proportion to its weight."""
    total = 0.0
    for weight in weights:
        total += weight
    point = rng.random() * total
    for at in range(len(weights) - 1):
        point -= weights[at]
        if point < 0:
            return at
    return len(weights) - 1


@kernel
def _select(ranking: Ranking, rank: int) -> None:
    """Hoare's selection: move the entry of `rank` to that place, without a full sort."""
    keys, low, high = ranking.keys, 0, ranking.size[0] - 1
    while low < high:
        pivot, i, j = keys[rank], low, high
        while i <= j:
            while keys[i] < pivot:
                i += 1
            while keys[j] > pivot:
                j -= 1
            if i <= j:
                _swap(ranking, i, j)
                i, j = i + 1, j - 1
        if j < rank:
            low = i
        if rank < i:
            high = j


@kernel
def _swap(ranking: Ranking, a: int, b: int) -> None:
    ranking.sites[a], ranking.sites[b] = ranking.sites[b], ranking.sites[a]
    ranking.keys[a], ranking.keys[b] = ranking.keys[b], ranking.keys[a]
