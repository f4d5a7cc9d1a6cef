"""Several windows at one node. Service starts within one of them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, brief
from ..values import Id

Window = tuple[float, float]


def split_windows(given: Any, nodes: Sequence[Id]) -> tuple[Any, dict[int, tuple[Window, ...]]]:
    """Take a pair, or a list of pairs, for each node.

    Return one pair for each node, from its first opening to its last closing, and the windows of
    the nodes that have several. Those are in order, and overlapping ones are joined.
    """
    if isinstance(given, np.ndarray) and given.ndim != 3 and given.dtype != object:
        return given, {}
    if not isinstance(given, Iterable) or len(given := list(given)) != len(nodes):
        return given, {}
    several = {}
    for i, entry in enumerate(given):
        is_list = isinstance(entry, Sequence | np.ndarray) and not isinstance(entry, str)
        if is_list and all(isinstance(part, Sequence | np.ndarray) for part in entry):
            windows = _joined(entry, nodes[i], i)
            given[i] = windows[0][0], windows[-1][1]
            several |= {i: windows} if len(windows) > 1 else {}
    return given, several


def _joined(pairs: Any, node: Id, i: int) -> tuple[Window, ...]:
    place, of = ("windows", i), f"the windows of {brief(node)}"
    try:
        windows = sorted((float(opens), float(closes)) for opens, closes in pairs)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{of} must be pairs of numbers, not {brief(pairs)}", place=place
        ) from None
    if not windows:
        raise InputError(f"{of} must not be empty; leave out a node that never opens", place=place)
    joined: list[Window] = []
    for opens, closes in windows:
        if not (0 <= opens <= closes and opens < math.inf):
            cause = f"each of {of} must open at 0 or later, and before it closes"
            raise InputError(f"{cause}, unlike {[opens, closes]}", place=place)
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(closes, joined[-1][1])
        else:
            joined.append((opens, closes))
    return tuple(joined)
