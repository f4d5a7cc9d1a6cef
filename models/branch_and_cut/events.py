"""The cut rounds and the branches of branch-and-cut, as an observer sees them."""

import numpy as np

from ...core import steps
from ...core.solving.graph.ids import Ids
from .cuts.terms import Cut, sets_of
from .links import Point
from .model import Model


def as_step(ids: Ids, model: Model, point: Point, added: list[Cut]) -> steps.CutRound:
    links = zip(point.tail.tolist(), point.head.tolist(), strict=True)
    arcs = ids.arcs(zip(links, point.x.tolist(), strict=True))
    directed = bool((model.oriented[point.tail] | model.oriented[point.head]).all())
    sets = (tuple(map(ids.node, nodes)) for cut in added for nodes in sets_of(cut))
    seen = steps.Point(float(point.value), arcs, directed=directed)
    return steps.CutRound(seen, False, len(added), tuple(dict.fromkeys(sets)))


def describe_children(ids: Ids, model: Model, variable: int) -> tuple[str, str]:
    """Name the child in which `variable` is 0, and the one in which it is 1."""
    if variable < len(model.oriented):
        return f"skip {ids.node(variable)}", f"visit {ids.node(variable)}"
    if variable < model.first_link:
        cluster = ids.cluster(int(np.argmax(model.wins == variable)))
        return f"lose {cluster}", f"win {cluster}"
    tail, head, _ = (array[variable - model.first_link] for array in model.links)
    sign = ">" if model.oriented[tail] or model.oriented[head] else "-"
    link = f"{ids.node(tail)} {sign} {ids.node(head)}"
    return f"avoid {link}", f"take {link}"
