"""One immutable, validated problem for every variant."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Bools, Floats
from .errors import InputError, Place, brief, unknown
from .travel import Measured, same_travel
from .values import Id, as_amount, as_count, as_id, as_ids, as_list

RULES = ("any", "all")
TIME_TOLERANCE = 1e-9
MAX_BUDGET = 1e100  # sums of times that fit cannot overflow
MAX_TOTAL_PROFIT = 1e15  # sums of whole profits stay exact in floating point


class Cluster(NamedTuple):
    """A profit, and the nodes that win it."""

    id: Id
    profit: float
    nodes: tuple[Id, ...]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """An orienteering problem with clusters. Bad data raises `InputError`.

    Parameters
    ----------
    nodes
        The ids of all nodes. Every array below is in this order.
    travel
        Travel times, from row to column. They may be asymmetric, fractional or zero, and
        may break the triangle inequality.
    clusters
        `Cluster` objects, or ``(id, profit, nodes)`` triples.
    start, end
        A route leaves from any start node and stops at any end node. Neither may be in a
        cluster. With ``end="anywhere"`` a route stops once it has served its last customer.
    budget, vehicles
        At most `vehicles` routes, each arriving at its end by time `budget`.
    rule
        ``"any"``: one visit wins a cluster, and clusters are disjoint.
        ``"all"``: every member must be served, and clusters may overlap.
    service
        The time spent at each customer. Zero by default.
    windows
        ``(opens, closes)`` for the start of service at each node; `closes` may be infinite.
    coordinates, distance
        Where the nodes lie, and the name of the rule that gave `travel`. No solver reads them.
    """

    name: str
    nodes: tuple[Id, ...]
    legs: Floats | Measured
    clusters: tuple[Cluster, ...]
    start: tuple[Id, ...]
    end: tuple[Id, ...] | Literal["anywhere"]
    budget: float
    vehicles: int
    rule: str
    service: Floats
    windows: Floats
    coordinates: Floats | None
    distance: str

    def __init__(
        self,
        *,
        nodes: Iterable[Id],
        travel: ArrayLike | Measured,
        clusters: Iterable[tuple[Id, float, Iterable[Id]]],
        start: Iterable[Id],
        end: Iterable[Id] | Literal["anywhere"],
        budget: float,
        vehicles: int = 1,
        rule: str = "any",
        service: ArrayLike | None = None,
        windows: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        distance: str = "matrix",
        name: str = "problem",
    ) -> None:
        ids = as_ids(nodes, "the nodes", ("nodes",))
        n = len(ids)
        if not isinstance(rule, str) or rule not in RULES:
            raise InputError(unknown("rule", rule, RULES), place=("rule",))
        open_end = isinstance(end, str) and end == "anywhere"
        service = np.zeros(n) if service is None else service
        windows = [(0, math.inf)] * n if windows is None else windows
        vars(self).update(
            name=str(name),
            nodes=ids,
            legs=_legs(travel, n),
            clusters=_clusters(clusters),
            start=as_ids(start, "the start", ("start",)),
            end=end if open_end else as_ids(end, "the end", ("end",)),
            budget=as_amount(budget, "the budget", ("budget",)),
            vehicles=as_count(vehicles, "the number of vehicles", ("vehicles",)),
            rule=rule,
            service=_array(service, "service", (n,)),
            windows=_array(windows, "windows", (n, 2)),
            coordinates=None
            if coordinates is None
            else _array(coordinates, "coordinates", (n, 2), (n, 3)),
            distance=str(distance),
        )
        _check_times(self)
        _check_depots(self)
        _check_members(self)

    @cached_property
    def travel(self) -> Floats:
        """The whole matrix. A large problem with coordinates computes it only now."""
        if not isinstance(self.legs, Measured):
            return self.legs
        matrix = self.legs.matrix()
        matrix.flags.writeable = False
        return matrix

    @cached_property
    def index(self) -> Mapping[Id, int]:
        """The position of each node id in `nodes` and in the arrays."""
        return MappingProxyType({node: at for at, node in enumerate(self.nodes)})

    @property
    def end_nodes(self) -> tuple[Id, ...]:
        """The end nodes; none if routes may end anywhere."""
        return () if self.end == "anywhere" else self.end

    @property
    def has_windows(self) -> bool:
        """Whether any window is narrower than the span from 0 to the budget."""
        opens, closes = self.windows.T
        return bool((opens > 0).any() or (closes < self.budget).any())

    @property
    def variant(self) -> str:
        """What the literature calls this problem, such as SOP, STOP, TOP or CluTOP."""
        team = self.vehicles > 1
        if all(len(cluster.nodes) == 1 for cluster in self.clusters):
            name = "TOP" if team else "OP"
        elif self.rule == "any":
            name = "STOP" if team else "SOP"
        else:
            name = "CluTOP" if team else "COP"
        return name + "TW" * self.has_windows

    @cached_property
    def departure(self) -> float:
        """The earliest time at which a route can leave.

        The checker and the solvers count time from here, so that Unix times cost no precision.
        """
        return float(min(self.windows[self.index[node], 0] for node in self.start))

    def stretch(self, limit: float) -> float:
        """Return the latest time that still fits `limit`. Everything shares this one rule."""
        span = max(1.0, self.budget - self.departure)
        return limit + max(TIME_TOLERANCE * span, 4 * math.ulp(self.budget))

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some parts changed, such as ``replace(vehicles=2)``."""
        return type(self)(**self._parts() | changes)

    def split_budget(self, vehicles: int) -> Self:
        """Share the budget among `vehicles`, rounding up, as the STOP benchmarks do."""
        team = self.replace(vehicles=vehicles)
        return team.replace(budget=math.ceil(team.budget / team.vehicles))

    def _parts(self) -> dict[str, Any]:
        parts = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {"travel": parts.pop("legs"), **parts}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        (legs, other_legs), *rest = zip(
            self._parts().values(), other._parts().values(), strict=True
        )
        return all(
            np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b for a, b in rest
        ) and same_travel(legs, other_legs, len(self.nodes))

    def __hash__(self) -> int:
        return hash((self.name, self.nodes, self.clusters, self.budget, self.vehicles))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._parts()), ()

    def __repr__(self) -> str:
        return (
            f"<{self.variant} {self.name!r}: {len(self.nodes)} nodes, "
            f"{len(self.clusters)} clusters, {self.vehicles} x budget {self.budget}>"
        )


def _array(values: ArrayLike, what: str, *shapes: tuple[int, ...]) -> Floats:
    """Return a read-only copy of `values`, which must have one of `shapes`."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a regular array of numbers", place=(what,)) from None
    if array.shape not in shapes:
        wanted = " or ".join(map(str, shapes))
        raise InputError(f"{what} must have shape {wanted}, not {array.shape}", place=(what,))
    array.flags.writeable = False
    return array


def _legs(travel: ArrayLike | Measured, n: int) -> Floats | Measured:
    if not isinstance(travel, Measured):
        return _array(travel, "travel", (n, n))
    return Measured(travel.rule, _array(travel.points, "coordinates", (n, 2), (n, 3)))


def _clusters(given: Iterable[tuple[Id, float, Iterable[Id]]]) -> tuple[Cluster, ...]:
    clusters: dict[Id, Cluster] = {}
    total = 0.0
    for at, item in enumerate(as_list(given, "the clusters", ("clusters",))):
        place = ("clusters", at)
        parts = as_list(item, "a cluster", place)
        if len(parts) != 3:
            raise InputError(f"a cluster is (id, profit, nodes), not {brief(item)}", place=place)
        name = as_id(parts[0], "a cluster's id", (*place, "id"))
        label = f"cluster {brief(name)}"
        if name in clusters:
            raise InputError(f"{label} is given twice", place=(*place, "id"))
        profit = as_amount(parts[1], f"the profit of {label}", (*place, "profit"))
        total += profit
        if total > MAX_TOTAL_PROFIT:
            cause = f"the profits add up to more than {MAX_TOTAL_PROFIT:g}; use a larger unit"
            raise InputError(cause, place=(*place, "profit"))
        clusters[name] = Cluster(name, profit, as_ids(parts[2], label, (*place, "nodes")))
    return tuple(clusters.values())


def _check_times(problem: Problem) -> None:
    def refuse(part: str, good: Bools, cause: str) -> None:
        if not good.all():
            at = tuple(int(i) for i in np.unravel_index(good.argmin(), good.shape))
            names = (brief(problem.nodes[i]) for i in at)
            value = getattr(problem, part)[at].tolist()
            raise InputError(cause.format(*names, value=value), place=(part, *at))

    if problem.budget > MAX_BUDGET:
        raise InputError(f"the budget must be at most {MAX_BUDGET:g}", place=("budget",))
    amount = "must be finite and not negative, but is {value}"
    travel, service = problem.legs, problem.service
    opens, closes = problem.windows.T
    if not isinstance(travel, Measured):
        refuse("travel", np.isfinite(travel) & (travel >= 0), "the travel from {} to {} " + amount)
    refuse("service", np.isfinite(service) & (service >= 0), "the service at {} " + amount)
    refuse("windows", np.isfinite(opens) & (opens >= 0), "the window of {} " + amount)
    refuse("windows", opens <= closes, "the window of {} closes before it opens: {value}")
    if problem.coordinates is not None:
        finite = np.asarray(np.isfinite(problem.coordinates).all(axis=1))
        refuse("coordinates", finite, "the coordinates of {} must be finite, not {value}")


def _locate(problem: Problem, node: Id, user: str, place: Place) -> int:
    if node not in problem.index:
        raise InputError(f"{user} names node {brief(node)}, which does not exist", place=place)
    return problem.index[node]


def _check_depots(problem: Problem) -> None:
    for part, depots in ("start", problem.start), ("end", problem.end_nodes):
        for at, node in enumerate(depots):
            i = _locate(problem, node, f"the {part}", (part, at))
            if problem.service[i] > 0:
                raise InputError(
                    f"{part} node {brief(node)} has a service time, but only customers are "
                    "served; take it off the budget instead",
                    place=("service", i),
                )


def _check_members(problem: Problem) -> None:
    depots = {*problem.start, *problem.end_nodes}
    owner: dict[Id, Id] = {}
    for k, cluster in enumerate(problem.clusters):
        label = f"cluster {brief(cluster.id)}"
        for at, node in enumerate(cluster.nodes):
            place = ("clusters", k, "nodes", at)
            _locate(problem, node, label, place)
            if node in depots:
                raise InputError(
                    f"node {brief(node)} is a start or end and also in {label}; give the depot "
                    'a node of its own, or set the end to "anywhere" for open routes',
                    place=place,
                )
            if problem.rule == "any" and node in owner:
                raise InputError(
                    f"node {brief(node)} is in cluster {brief(owner[node])} and in {label}, "
                    "but clusters must not overlap under rule 'any'",
                    place=place,
                )
            owner[node] = cluster.id
