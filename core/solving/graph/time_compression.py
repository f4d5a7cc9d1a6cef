"""Shorten the idle stretches of a network's time axis, for solvers that work to a tolerance.

A start that opens at 0 and customers that open in Unix time make a horizon of 1e9, in which legs
of a few minutes vanish. Whether a route fits depends only on whether the legs between two of its
stops fit between the first one's opening and the second one's closing. So a stretch in which
nothing opens or closes can shrink, as long as it stays longer than all the legs of any route.
"""

import math

import numpy as np

from ...arrays import Floats
from .network import ROUNDING, Network

IDLE = 64
"""A stretch shrinks only if it is this many times as long as needed, so most networks stay."""


def compressed(net: Network) -> Network:
    """Return a network in which the same routes fit, with its long idle stretches shortened."""
    between = np.where(net.usable[1:, 1:], net.time[1:, 1:], 0).max(axis=1, initial=0)
    driving = float(np.maximum.reduceat(np.append(0, between), net.first[:-1]).sum())
    arrivals = np.where(net.usable[0], net.time[0], 0)
    last_starts = np.where(net.usable[:, 0], net.limit - net.time[:, 0], net.limit)
    moments = np.unique(np.concatenate([arrivals, last_starts, net.earliest, net.latest]))

    grain = max(math.ulp(net.limit), 1.0 if net.limit.is_integer() else 0.0)
    kept = max(2 * driving, grain, 100 * ROUNDING * net.limit)
    gaps = np.diff(moments)
    cuts = np.where(gaps > IDLE * kept, np.floor((gaps - kept) / grain) * grain, 0)
    if not cuts.any():
        return net
    removed = np.append(0, cuts.cumsum())

    def removed_before(times: Floats) -> Floats:
        return removed[np.searchsorted(moments, times)]

    # Sums of long times round more coarsely than those of short ones, which must lose no route.
    margin = 0.0 if _is_whole(net) else ROUNDING * net.limit
    time = net.time.copy()
    time[0] -= removed_before(arrivals)
    time[:, 0] -= removed[-1] - removed_before(last_starts)
    latest = net.latest - removed_before(net.latest)
    latest = np.minimum(latest, latest[0]) + margin
    earliest = net.earliest - removed_before(net.earliest)
    return net._replace(time=time, earliest=earliest, latest=latest, limit=float(latest[0]))


def _is_whole(net: Network) -> bool:
    times = net.time[net.usable], net.earliest
    return net.limit < 2**53 and all((part == np.floor(part)).all() for part in times)
