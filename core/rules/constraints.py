"""Linear constraints over what a plan wins and visits, written as ``win("a") + win("b") <= 1``."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, NoReturn

from ..errors import InputError, Place, brief
from ..values import Id, as_id, as_list, as_number, tidy

TOLERANCE = 1e-9
"""A constraint holds if it is off by no more than this share of its largest weight."""


class Term(NamedTuple):
    kind: Literal["win", "visit"]
    id: Id
    weight: float = 1

    def __str__(self) -> str:
        factor = "" if abs(self.weight) == 1 else f"{abs(self.weight)} * "
        return f"{'-' if self.weight < 0 else '+'} {factor}{self.kind}({self.id!r})"


@dataclass(frozen=True)
class Constraint:
    """``at_least <= the sum of the terms <= at_most``. Either side may be None."""

    terms: tuple[Term, ...]
    at_least: float | None = None
    at_most: float | None = None
    id: Id | None = None

    def __bool__(self) -> NoReturn:
        raise InputError("write 1 <= x <= 2 as two constraints, and join none by 'and' or 'or'")

    def __str__(self) -> str:
        total = " ".join(map(str, self.terms)).removeprefix("+ ") or "0"
        if self.at_least == self.at_most:
            return f"{total} == {self.at_most}"
        if self.at_most is None:
            return f"{total} >= {self.at_least}"
        return f"{self.at_least} <= " * (self.at_least is not None) + f"{total} <= {self.at_most}"

    @property
    def scale(self) -> float:
        return max((abs(term.weight) for term in self.terms), default=0) or 1

    @property
    def limits(self) -> tuple[float, float]:
        """The two sides, with their tolerance. A missing one is infinite."""
        lower = -math.inf if self.at_least is None else self.at_least
        upper = math.inf if self.at_most is None else self.at_most
        return lower - TOLERANCE * self.scale, upper + TOLERANCE * self.scale

    def total(self, won: Collection[Id], visited: Collection[Id]) -> float:
        counted = (t for t in self.terms if t.id in (won if t.kind == "win" else visited))
        return tidy(math.fsum(term.weight for term in counted))

    def holds(self, won: Collection[Id], visited: Collection[Id]) -> bool:
        return self.limits[0] <= self.total(won, visited) <= self.limits[1]


class Linear:
    """A sum of weighted wins and visits. Comparing it gives a constraint."""

    __array_ufunc__ = None  # so that a NumPy number on the left defers to the methods here

    def __init__(self, weights: Mapping[tuple[Any, Id], float], constant: float = 0) -> None:
        self._weights, self._constant = dict(weights), constant

    def __add__(self, other: Any) -> "Linear":
        other, weights = _as_linear(other), dict(self._weights)
        for key, weight in other._weights.items():
            weights[key] = weights.get(key, 0) + weight
        return Linear(weights, self._constant + other._constant)

    def __mul__(self, factor: Any) -> "Linear":
        if isinstance(factor, Linear):
            self._not_linear()
        factor = as_number(factor, "a weight")
        return Linear({k: w * factor for k, w in self._weights.items()}, self._constant * factor)

    def __truediv__(self, divisor: Any) -> "Linear":
        if isinstance(divisor, Linear) or divisor == 0:
            self._not_linear()
        return self * (1 / as_number(divisor, "a divisor"))

    def __neg__(self) -> "Linear":
        return self * -1

    def __sub__(self, other: Any) -> "Linear":
        return self + -_as_linear(other)

    def __rsub__(self, other: Any) -> "Linear":
        return -self + other

    def __le__(self, other: Any) -> Constraint:
        return replace(self._equal_to(other), at_least=None)

    def __ge__(self, other: Any) -> Constraint:
        return replace(self._equal_to(other), at_most=None)

    def __eq__(self, other: Any) -> Constraint:  # pyright: ignore[reportIncompatibleMethodOverride]
        return self._equal_to(other)

    def __repr__(self) -> str:
        terms = (Term(kind, name, tidy(w)) for (kind, name), w in self._weights.items())
        text = " ".join(map(str, terms)).removeprefix("+ ")
        return text + f" + {tidy(self._constant)}" * bool(self._constant)

    def _equal_to(self, other: Any) -> Constraint:
        difference = self - other
        terms = tuple(Term(kind, name, tidy(w)) for (kind, name), w in difference._weights.items())
        return Constraint(terms, tidy(-difference._constant), tidy(-difference._constant))

    def _not_linear(self, *_: object) -> NoReturn:
        raise InputError(
            "a constraint must be linear: a sum of numbers times win(...) or visit(...)"
        )

    def _not_a_relation(self, *_: object) -> NoReturn:
        raise InputError("a constraint is written with <=, >= or ==")

    __radd__, __rmul__ = __add__, __mul__
    __pow__ = __rtruediv__ = __abs__ = __and__ = __or__ = __bool__ = _not_linear
    __lt__ = __gt__ = __ne__ = _not_a_relation


def win(cluster: Id) -> Linear:
    """For a constraint: 1 exactly if the plan meets the rule of `cluster`, and else 0."""
    return Linear({("win", as_id(cluster, "a cluster's id")): 1})


def visit(node: Id) -> Linear:
    """For a constraint: 1 exactly if the plan visits the customer `node`, and else 0."""
    return Linear({("visit", as_id(node, "a node's id")): 1})


def as_constraints(
    given: Any, clusters: Collection[Id], customers: Collection[Id]
) -> tuple[Constraint, ...]:
    """Check each constraint, and give one without an id its own text as that."""
    constraints: dict[Id, Constraint] = {}
    for at, item in enumerate(listed(given)):
        place = ("constraints", at)
        constraint = _checked(item, place)
        name = constraint.id if constraint.id is not None else _free_id(constraint, constraints)
        if name in constraints:
            raise InputError(f"constraint {brief(name)} is given twice", place=(*place, "id"))
        for k, (kind, target, _) in enumerate(constraint.terms):
            if target not in (clusters if kind == "win" else customers):
                what = "cluster" if kind == "win" else "customer"
                cause = f"constraint {brief(name)} names the {what} {brief(target)}"
                raise InputError(f"{cause}, which does not exist", place=(*place, "terms", k))
        constraints[name] = replace(constraint, id=name)
    return tuple(constraints.values())


def listed(given: Any) -> list[Any]:
    """Take one constraint, several, or a mapping from ids to constraints."""
    if isinstance(given, Mapping):
        return [replace(_checked(c, ("constraints",)), id=name) for name, c in given.items()]
    return as_list(given, "the constraints") if isinstance(given, Iterable) else [given]


def _checked(item: Any, place: Place) -> Constraint:
    if not isinstance(item, Constraint):
        cause = "a constraint compares win(...) or visit(...), as in win('a') + win('b') <= 1"
        raise InputError(f"{cause}; {brief(item)} is none", place=place)
    lower, upper = (
        None if side is None else as_number(side, key, (*place, key))
        for key, side in (("at_least", item.at_least), ("at_most", item.at_most))
    )
    if lower is None and upper is None:
        raise InputError("a constraint needs at_least, at_most or both", place=place)
    if lower is not None and upper is not None and lower > upper:
        raise InputError(f"at_least is {lower}, which is above at_most, {upper}", place=place)
    terms = tuple(
        Term(kind, as_id(name, "an id", where), as_number(weight, "a weight", where))
        for k, (kind, name, weight) in enumerate(item.terms)
        for where in [(*place, "terms", k)]
    )
    name = None if item.id is None else as_id(item.id, "a constraint's id", (*place, "id"))
    return Constraint(terms, lower, upper, name)


def _free_id(constraint: Constraint, taken: Collection[Id]) -> str:
    text = str(constraint)
    text = text if len(text) <= 60 else f"{text[:40]} ... {text[-15:]}"
    names = (text + f" ({copy})" * (copy > 1) for copy in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def _as_linear(value: Any) -> Linear:
    return (
        value if isinstance(value, Linear) else Linear({}, as_number(value, "a constraint's side"))
    )
