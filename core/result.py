"""What every method returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self, TypedDict

from .solution import Routes
from .values import Id

RESULT_FORMAT = "orienteer-result/1"

EFFORT = (
    "root_bound",
    "nodes",
    "columns",
    "cuts",
    "variables",
    "rows",
    "build_seconds",
    "solve_seconds",
)
"""The statistics that methods share. JSON always has them, as null where a method has none."""

_IDS = ("route_vehicles", "conflict")

Status = Literal[
    "optimal", "feasible", "infeasible", "unknown", "unsupported", "unavailable", "error"
]
Reason = Literal["shut", "out of reach", "ruled out", "no time", "not chosen"]


class Stop(TypedDict):
    """One line of a timetable, in the problem's time."""

    node: Id
    arrives: float
    starts: float
    leaves: float


class Lost(TypedDict):
    """A cluster that a plan does not win, and why."""

    cluster: Id
    profit: float
    reason: Reason


@dataclass(frozen=True, kw_only=True)
class Result:
    """One run of one method, with routes that the checker has passed."""

    instance: str
    method: str
    seed: int
    status: Status
    profit: float | None
    """Computed from `routes` by the checker. None if the method never ran, or has no plan."""
    bound: float | None
    """A proven upper bound on the best profit, or None."""
    seconds: float
    routes: Routes
    message: str | None
    seconds_to_best: float
    compile_seconds: float
    """Spent before the clock started, loading libraries and compiling kernels."""
    interrupted: bool
    vehicles: int
    budget: float
    distance: str
    time_limit: float
    threads: int
    relaxed: bool = False
    """Whether `bound` is that of the method's relaxation. The plan then comes from the LNS."""
    stats: dict[str, float] = field(default_factory=dict, hash=False)
    """The method's own counts, such as iterations, tree nodes or columns."""
    megabytes: float | None = None
    """The most memory seen in the method's process, which is looked at ten times a second."""
    trace: tuple[tuple[float, float, float | None], ...] = field(default=(), repr=False)
    """Seconds, profit and bound, whenever one of the two improved. A long trace is thinned."""
    restricted: bool = False
    """Whether the model cuts off plans on purpose. `bound` and `status` then hold for it alone."""
    route_vehicles: tuple[Id, ...] | None = None
    """With a fleet, the id of the vehicle type that drives each route."""
    conflict: tuple[Id, ...] | None = None
    """If the problem is infeasible, the ids of a few constraints that no plan meets together."""
    timetable: tuple[tuple[Stop, ...], ...] = field(default=(), repr=False, hash=False)
    """For each route its stops, depots included, each as early as it can be."""
    lost: tuple[Lost, ...] = field(default=(), repr=False, hash=False)
    """The clusters that the plan does not win."""

    @property
    def gap(self) -> float | None:
        """``(bound - profit) / bound``, or None without a bound."""
        if self.bound is None or self.profit is None or self.bound < self.profit:
            return None
        return (self.bound - self.profit) / self.bound if self.bound else 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the result as ``--json`` prints it."""
        lists: dict[str, Any] = {
            key: list(map(list, getattr(self, key))) for key in ("routes", "trace")
        }
        lists |= {key: list(ids) for key in _IDS if (ids := getattr(self, key)) is not None}
        lists["timetable"] = [list(map(dict, stops)) for stops in self.timetable]
        lists["lost"] = list(map(dict, self.lost))
        derived = {"gap": self.gap} | {key: self.stats.get(key) for key in EFFORT}
        return {
            "format": RESULT_FORMAT,
            **vars(self),
            "stats": dict(self.stats),
            **lists,
            **derived,
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Undo `to_dict`."""
        own = {key: data[key] for key in cls.__dataclass_fields__ if key in data}
        for key in "routes", "trace", "timetable":
            own[key] = tuple(map(tuple, own.get(key, ())))
        own["lost"] = tuple(own.get("lost", ()))
        own |= {key: tuple(own[key]) for key in _IDS if own.get(key) is not None}
        return cls(**own)
