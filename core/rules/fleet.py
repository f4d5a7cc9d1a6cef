"""Vehicle types, and the demands that count against their capacities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..errors import InputError, Place, brief
from ..values import Id, as_amount, as_count, as_id, as_ids, as_list

STOPS = "stops"
"""The capacity that counts customers, and needs no demand."""
LOAD_TOLERANCE = 1e-9

Demand = Mapping[str, tuple[float, ...]]
"""For each name, the amount at each node."""


@dataclass(frozen=True, init=False)
class Vehicle:
    """A type of vehicle, for a problem's `fleet`. One day of a trip is a vehicle too.

    Parameters
    ----------
    start, end
        A node, or several of which any will do. The end may be ``"anywhere"``.
    leaves, budget
        The earliest departure and the latest arrival at the end, on the clock of all windows.
    count
        How many vehicles of this type there are.
    capacity
        For each name, the most that a route's demands of that name add up to. ``"stops"`` counts
        customers.
    excludes
        The customers that this type may not visit.
    """

    id: Id
    start: tuple[Id, ...]
    end: tuple[Id, ...] | Literal["anywhere"]
    budget: float
    count: int
    leaves: float
    capacity: Mapping[str, float] = field(hash=False)
    excludes: tuple[Id, ...]

    def __init__(
        self,
        id: Id,
        start: Id | Iterable[Id],
        end: Id | Iterable[Id],
        budget: float,
        *,
        count: int = 1,
        leaves: float = 0,
        capacity: Mapping[str, float] | None = None,
        excludes: Iterable[Id] = (),
    ) -> None:
        of = f"of vehicle {brief(name := as_id(id, 'the id of a vehicle', ('id',)))}"
        is_open = isinstance(end, str) and end == "anywhere"
        excluded = as_list(_several(excludes), f"the excludes {of}", ("excludes",))
        vars(self).update(
            id=name,
            start=as_ids(_several(start), f"the start {of}", ("start",)),
            end=end if is_open else as_ids(_several(end), f"the end {of}", ("end",)),
            budget=as_amount(budget, f"the budget {of}", ("budget",)),
            count=as_count(count, f"the count {of}", ("count",)),
            leaves=as_amount(leaves, f"the departure {of}", ("leaves",)),
            capacity=_amounts(
                {} if capacity is None else capacity, f"capacity {of}", ("capacity",)
            ),
            excludes=as_ids(excluded, f"the excludes {of}", ("excludes",)) if excluded else (),
        )
        if self.leaves > self.budget:
            cause = f"the budget {of} is its latest arrival, but {budget} is before it leaves"
            raise InputError(f"{cause} at {leaves}", place=("budget",))

    @property
    def end_nodes(self) -> tuple[Id, ...]:
        """The end nodes; none if its routes may end anywhere."""
        return () if self.end == "anywhere" else self.end


def most_load(capacity: float) -> float:
    """Return the highest load that still fits `capacity`. Everything shares this one rule."""
    return capacity * (1 + LOAD_TOLERANCE)


def as_fleet(given: Any) -> tuple[Vehicle, ...]:
    fleet: dict[Id, Vehicle] = {}
    for at, vehicle in enumerate(as_list(given, "the fleet", ("fleet",))):
        if not isinstance(vehicle, Vehicle):
            raise InputError(f"a fleet holds Vehicles, not {brief(vehicle)}", place=("fleet", at))
        if vehicle.id in fleet:
            raise InputError(
                f"vehicle {brief(vehicle.id)} is given twice", place=("fleet", at, "id")
            )
        fleet[vehicle.id] = vehicle
    if not fleet:
        raise InputError("the fleet must not be empty", place=("fleet",))
    return tuple(fleet.values())


def span_of(fleet: tuple[Vehicle, ...]) -> tuple[Any, Any, float, int]:
    """Return the start, end, budget and number of vehicles that span all types."""
    starts = tuple(dict.fromkeys(node for vehicle in fleet for node in vehicle.start))
    ends = tuple(dict.fromkeys(node for vehicle in fleet for node in vehicle.end_nodes))
    budget, count = max(v.budget for v in fleet), sum(v.count for v in fleet)
    return starts, ends or "anywhere", budget, min(count, 2**31 - 1)


def as_demand(given: Any, nodes: Sequence[Id]) -> Demand:
    """Take ``{name: amounts}``, with amounts by id or in order; or a mapping for each node."""
    rows = _by_node(given, nodes) if isinstance(given, Mapping) else as_list(given, "the demand")
    if len(rows) != len(nodes):
        raise InputError(f"the demand has {len(rows)} entries for {len(nodes)} nodes")
    amounts = [
        _amounts({} if row is None else row, f"demand of {brief(node)}", ("demand", i))
        for i, (node, row) in enumerate(zip(nodes, rows, strict=True))
    ]
    for i in (i for i, row in enumerate(amounts) if STOPS in row):
        raise InputError(f"{STOPS!r} counts customers, and takes no demand", place=("demand", i))
    names = sorted({name for row in amounts for name, amount in row.items() if amount})
    return {name: tuple(row.get(name, 0) for row in amounts) for name in names}


def _by_node(given: Mapping[Any, Any], nodes: Sequence[Id]) -> list[dict[str, Any]]:
    rows: dict[Id, dict[str, Any]] = {node: {} for node in nodes}
    for name, amounts in given.items():
        if not isinstance(amounts, Mapping):
            if len(amounts := as_list(amounts, f"the demand {brief(name)}")) != len(nodes):
                cause = (
                    f"the demand {brief(name)} has {len(amounts)} entries for {len(nodes)} nodes"
                )
                raise InputError(cause)
            amounts = dict(zip(nodes, amounts, strict=True))
        for node, amount in amounts.items():
            if node not in rows:
                cause = f"the demand {brief(name)} names node {brief(node)}, which does not exist"
                raise InputError(f"{cause}; write it as {{'kg': {{node: amount}}}}")
            rows[node][name] = amount
    return list(rows.values())


def _amounts(given: Any, what: str, place: Place) -> dict[str, float]:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        cause = f"the {what} maps names to amounts, as in {{'kg': 4}}, unlike {brief(given)}"
        raise InputError(cause, place=place)
    return {name: as_amount(v, f"{name} in the {what}", place) for name, v in given.items()}


def _several(ids: Any) -> Any:
    return ids if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
