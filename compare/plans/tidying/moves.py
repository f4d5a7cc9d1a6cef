"""The moves. Each yields the changes that look shorter, going by the legs that they replace.

A *gap* is the place after one position of a route. The stop that a move is about is at position
`p` of route `r`, and the gap follows position `q` of route `s`.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from .parameters import TUNING
from .plan import Change, Plan, Route

Place = tuple[int, int]
"""A route, and a position in it."""


def moved(plan: Plan, stop: Place, count: int, gap: Place, string: Route) -> Change:
    """Take out `count` stops from `stop` on, and put `string` into a gap that is not among them."""
    (r, p), (s, q) = stop, gap
    rest = plan.routes[r][:p] + plan.routes[r][p + count :]
    target, q = (rest, q - count * (q >= p)) if r == s else (plan.routes[s], q)
    return {r: rest} | {s: target[: q + 1] + string + target[q + 1 :]}


def or_opt(plan: Plan, stop: Place, gaps: Iterable[Place], others: Route) -> Iterator[Change]:
    """Move a few stops, in either direction. One alone may turn into one of the `others`."""
    (r, p), leg = stop, plan.leg
    route = plan.routes[r]
    for count in range(1, min(TUNING.longest_string, len(route) - 1 - p) + 1):
        a, *string, b = route[p - 1 : p + count + 1]
        closed = leg(a, b) if count + 2 < len(route) else 0.0
        saved = leg(a, string[0]) + leg(string[-1], b) - closed
        forms = [string, string[::-1]] if count > 1 else [string, *([v] for v in others)]
        ends = [(form, form[0], plan.legs_from(form[-1])) for form in forms]
        for s, q in gaps:
            if s == r and p <= q < p + count:
                continue
            c, d = (a, b) if (s, q) == (r, p - 1) else plan.routes[s][q : q + 2]
            from_c = plan.legs_from(c)
            most = (saved + (closed if c == a and s == r else from_c[d])) * (1 - 1e-12)
            for form, first, from_last in ends:
                if from_c[first] + from_last[d] < most:
                    yield moved(plan, stop, count, (s, q), form)


def two_opt(plan: Plan, stop: Place, gaps: Iterable[Place]) -> Iterator[Change]:
    """Reverse the path between two gaps of a route, or swap the tails of two routes (2-opt*)."""
    r, leg = stop[0], plan.leg
    route = plan.routes[r]
    for p in stop[1] - 1, stop[1]:
        a, b = route[p : p + 2]
        for s, q in gaps:
            other = plan.routes[s]
            c, d = other[q : q + 2]
            if s != r and leg(a, d) + leg(c, b) < leg(a, b) + leg(c, d):
                yield {
                    r: route[: p + 1] + other[q + 1 : -1] + route[-1:],
                    s: other[: q + 1] + route[p + 1 : -1] + other[-1:],
                }
            elif s == r and abs(p - q) > 1:
                low, high = min(p, q), max(p, q)
                new = leg(route[low], route[high]) + leg(route[low + 1], route[high + 1])
                if new < leg(a, b) + leg(c, d):
                    yield {r: route[: low + 1] + route[high:low:-1] + route[high + 1 :]}


def swap(plan: Plan, stop: Place, gaps: Iterable[Place]) -> Iterator[Change]:
    """Exchange two stops of different routes."""
    (r, p), leg = stop, plan.leg
    a, u, b = plan.routes[r][p - 1 : p + 2]
    for s, q in gaps:
        if s != r and q > 0:
            c, v, d = plan.routes[s][q - 1 : q + 2]
            old = leg(a, u) + leg(u, b) + leg(c, v) + leg(v, d)
            if leg(a, v) + leg(v, b) + leg(c, u) + leg(u, d) < old:
                yield moved(plan, stop, 1, (r, p - 1), [v]) | moved(
                    plan, (s, q), 1, (s, q - 1), [u]
                )


def best_nodes(plan: Plan, r: int, members: dict[int, list[int]]) -> Change:
    """The shortest path through one of the `members` for each stop of route `r`, in turn."""
    start, *stops = plan.routes[r]
    layer, lengths, steps = [start], np.zeros(1), []
    for u in stops:
        nodes = members.get(u, [u])
        through = lengths[:, None] + [np.asarray(plan.legs_from(v))[nodes] for v in layer]
        steps.append((layer, through.argmin(axis=0)))
        layer, lengths = nodes, through.min(axis=0)
    route, at = [stops[-1]], 0
    for layer, previous in reversed(steps):
        at = previous[at]
        route.append(layer[at])
    return {r: route[::-1]}


def other_depots(plan: Plan, stop: Place) -> Iterator[Change]:
    """Give the route another start or end, if `stop` is its first or last."""
    r, p = stop
    route, vehicle = plan.routes[r], plan.vehicles[r]
    if p in (1, len(route) - 2):
        for start in plan.places(vehicle.start):
            for end in plan.places(vehicle.end_nodes) or [plan.anywhere]:
                if (start, end) != (route[0], route[-1]):
                    yield {r: [start, *route[1:-1], end]}


def without(plan: Plan, stop: Place) -> Change:
    r, p = stop
    return {r: plan.routes[r][:p] + plan.routes[r][p + 1 :]}
