"""The cut rounds and the branches of branch-and-cut, as an observer sees them."""

import numpy as np

from ...core import steps
from ...core.solving.graph.ids import Ids
from ...core.solving.run import Run
from .cut_rows import CutRows
from .links import Point
from .relaxation import Relaxation


def as_step(ids: Ids, point: Point, cuts: CutRows, added: int) -> steps.CutRound:
    links = zip(point.links.tail.tolist(), point.links.head.tolist(), strict=True)
    arcs = ids.arcs(zip(links, point.x.tolist(), strict=True))
    seen = steps.Point(float(point.value), arcs, directed=not point.links.two_way.any())
    sets = (tuple(map(ids.node, np.flatnonzero(label).tolist())) for label in cuts.label[:added])
    return steps.CutRound(seen, False, added, tuple(dict.fromkeys(sets)))


def describe_children(run: Run, lp: Relaxation, variable: int) -> tuple[str, str]:
    """Name the child in which `variable` is 0, and the one in which it is 1."""
    ids, nodes = run.ids, len(run.net.site)
    if variable < nodes:
        return f"skip {ids.node(variable)}", f"visit {ids.node(variable)}"
    if variable < lp.first_link:
        return f"lose {ids.cluster(variable - nodes)}", f"win {ids.cluster(variable - nodes)}"
    tail, head, _, two_way = (array[variable - lp.first_link] for array in lp.links)
    link = f"{ids.node(tail)} {'-' if two_way else '>'} {ids.node(head)}"
    return f"avoid {link}", f"take {link}"
