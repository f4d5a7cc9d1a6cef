"""The steps that a method reports to an observer, in the problem's own ids."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from .values import Id, tidy

Stops = tuple[Id, ...]
Arcs = dict[tuple[Id, Id], float]


class Point(NamedTuple):
    """A solution of a relaxation."""

    value: float
    arcs: Arcs
    """The positive value of each arc, summed over vehicles or routes."""
    directed: bool = True
    """Otherwise an arc stands for an edge."""

    def __str__(self) -> str:
        fractional = sum(abs(x - round(x)) > 1e-6 for x in self.arcs.values())
        return f"LP value {_short(self.value)}; {fractional} of {len(self.arcs)} arcs fractional"


class PricingRound(NamedTuple):
    """One call of the pricing problem, after a solve of the restricted master."""

    master: float
    """The restricted master's value. It is no bound until no route improves it."""
    routes: dict[Stops, float]
    """Each route that the master's solution uses, and how much."""
    duals: dict[Id, float]
    """By cluster under rule any, and by customer under rule all.

    For ``packing``, they are the duals of the rows. For ``bp``, they are what a visit gains in
    pricing, which under rule any is the profit less that dual.
    """
    fleet_dual: float
    """What a vehicle costs in pricing."""
    entering: Stops | None
    """The best of the routes that join the master, if any does."""
    reduced_cost: float | None
    """Of that route. Below the root, or with cuts, further duals count toward it."""
    added: int
    exact: bool
    """Whether pricing tried all routes. Only then does it give a bound."""
    bound: float | None
    """The lowest Lagrangian bound on this master so far."""

    def __str__(self) -> str:
        text = f"master {_short(self.master)}, Lagrangian bound {_short(self.bound)}; "
        if self.entering is None:
            text += f"{'exact' if self.exact else 'heuristic'} pricing adds no route"
        else:
            text += f"{' > '.join(map(str, self.entering))} enters"
            text += f" with {self.added - 1} more" * (self.added > 1)
            text += f", reduced cost {_short(self.reduced_cost)}"
        duals = (f"{name} {_short(dual)}" for name, dual in self.duals.items())
        return f"{text}\n  duals: fleet {_short(self.fleet_dual)}, {', '.join(duals)}"


class CutRound(NamedTuple):
    """One turn of a cut loop: a solution, and the cuts that it leads to."""

    point: Point
    whole: bool
    """Whether the model was solved in whole numbers, and not as an LP."""
    added: int
    sets: tuple[Stops, ...]
    """The sets of nodes that the new cuts are stated on."""

    def __str__(self) -> str:
        text = f"{'MILP' if self.whole else 'LP'} value {_short(self.point.value)}; "
        sets = ["{" + ", ".join(map(str, nodes)) + "}" for nodes in self.sets]
        around = f" on {' '.join(sets[:3])}{' ...' * (len(sets) > 3)}" * bool(sets)
        return f"{text}{self.added or 'no'} cut{'s' * (self.added > 1)}{around}"


class TreeNode(NamedTuple):
    """A node of the branching tree, once the work on it has ended. The root is number 0."""

    number: int
    parent: int | None
    decision: str
    """What tells it from its parent."""
    bound: float
    profit: float
    """Of the best plan so far."""
    fate: str
    """``branched``; ``pruned``, as it holds no better plan; or ``open``, as the search ended."""

    def __str__(self) -> str:
        where = "root" if self.parent is None else f"from {self.parent}, {self.decision}"
        ends = f"bound {_short(self.bound)}, best plan {_short(self.profit)}"
        return f"node {self.number} ({where}): {ends}; {self.fate}"


Step = Point | PricingRound | CutRound | TreeNode
Observer = Callable[[Step], None]


def summed(arcs: Iterable[tuple[tuple[Id, Id], float]]) -> Arcs:
    total: Arcs = defaultdict(float)
    for arc, value in arcs:
        if value > 1e-7:
            total[arc] += float(value)
    return dict(total)


def _short(value: float | None) -> str:
    return "-" if value is None else str(tidy(float(f"{value:.7g}") if abs(value) > 1e-9 else 0))
