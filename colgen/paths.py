"""Many routes as one array: a row of customers for each, filled up with zeros."""

from collections.abc import Iterable

import numpy as np

from ..core.arrays import Bools, Floats, Paths
from ..core.solving.graph.network import Network, Route


def to_paths(routes: Iterable[Route]) -> Paths:
    return stacked(*(np.array([route], np.int32) for route in routes))


def to_routes(paths: Paths) -> list[Route]:
    return [tuple(filter(None, row)) for row in paths.tolist()]


def stacked(*parts: Paths) -> Paths:
    width = max((part.shape[1] for part in parts), default=1)
    paths, at = np.zeros((sum(map(len, parts)), width), np.int32), 0
    for part in parts:
        paths[at : at + len(part), : part.shape[1]] = part
        at += len(part)
    return paths


def left_aligned(rows: Paths) -> Paths:
    """Move each row's zeros to its end, and drop the columns that are then empty."""
    used = rows != 0
    lengths = used.sum(axis=1)
    paths = np.zeros((len(rows), lengths.max(initial=1)), np.int32)
    paths[np.arange(paths.shape[1]) < lengths[:, None]] = rows[used]
    return paths


def keeps_to(paths: Paths, allowed: Bools) -> Bools:
    """For each path, whether all its arcs are allowed."""
    closed = np.pad(paths, [(0, 0), (1, 1)])
    tails, heads = closed[:, :-1], closed[:, 1:]
    return (allowed[tails, heads] | (tails == heads)).all(axis=1)


def visits_of(net: Network, paths: Paths) -> Floats:
    """How often each path visits each site. The depot counts as never."""
    sites = len(net.worth)
    cells = net.site[paths] + sites * np.arange(len(paths))[:, None]
    visits = np.bincount(cells.ravel(), minlength=sites * len(paths)).reshape(-1, sites)
    visits[:, 0] = 0
    return visits.astype(np.float64)
