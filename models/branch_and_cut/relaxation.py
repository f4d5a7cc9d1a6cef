"""The linear relaxation at one node of the tree: some of the links, some cuts, and a basis."""

import math
from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from .cuts.terms import Cut, make_index
from .links import Point
from .matrix import read_point, write_programme
from .model import Model, VariableBounds
from .parameters import TUNING
from .pricing import Request, make_prices, price
from .simplex.factors import sparse
from .simplex.pivoting import AT_LOWER, INFEASIBLE, OPTIMAL, Goal, Programme
from .simplex.solver import Simplex


class Contents(NamedTuple):
    """All that the relaxation holds. A child starts from its parent's, on any thread."""

    held: Ints
    """The variable of each column. Every y and z is held, and comes first."""
    cuts: Sequence[Cut]
    idle: Ints
    """For how many solves in a row each cut has been slack."""
    status: Floats
    """The basis, as the simplex method takes it: the columns, and then the rows."""


def first_contents(model: Model, links: Ints) -> Contents:
    held = np.append(np.arange(model.first_link), model.first_link + links)
    status = np.append(np.full(len(held), AT_LOWER), np.ones(len(model.limit)))
    return Contents(held, [], np.zeros(0, np.int64), status)


class Pricing(NamedTuple):
    bound: float
    entering: Ints
    """The most gainful of the links that the relaxation lacks."""


class Relaxation:
    def __init__(self, model: Model, tick: Callable[[], None]) -> None:
        self.model, self.simplex = model, Simplex(tick)
        self.contents: Contents
        self.blur = len(model.oriented) * TUNING.perturbation * model.unit * 4
        """How much a bound may lose by a solve that is not `exact`."""
        self._reserve(columns=0, entries=0, terms=0)

    def solve(self, bounds: VariableBounds, cutoff: float, *, exact: bool) -> Point | None:
        """Return the best point on the links held, or None if there is none above `cutoff`."""
        (held, cuts, idle, status), perturbation = self.contents, TUNING.perturbation * (not exact)
        self._lp, self._tolerance = self._written(bounds, perturbation), perturbation / 100 + 1e-13
        goal = Goal(cutoff / self.model.unit, self._tolerance)
        self._outcome = self.simplex.solve(self._lp, status, goal)
        self.contents = Contents(held, cuts, idle, self.simplex.basis.status)
        return self._point() if self._outcome == OPTIMAL else None

    @property
    def values(self) -> Floats:
        """Of each column, in the last solution."""
        return self.simplex.basis.value[: len(self.contents.held)]

    def falls(self, column: int) -> list[float]:
        """Guess how the value falls with a fractional `column` at 0, and 1. This prunes nothing."""
        simplex, unit = self.simplex, self.model.unit
        return [(simplex.objective - simplex.estimate(column, end)) * unit for end in (0, 1)]

    def price(self, bounds: VariableBounds, target: float) -> Pricing:
        """Bound the plans in `bounds` by the last duals, or show by a ray that there are none.

        Fix each variable whose other value would take the bound under `target`.
        """
        model, prices, is_ray = self.model, self._prices, self._outcome == INFEASIBLE
        target = -math.inf if is_ray else target / model.unit
        request = Request(self.simplex.basis.dual, is_ray, target, self._tolerance)
        written = self._index, self._lp
        bound, count = price(model, bounds, self.contents.held, written, request, prices)
        entering, most = (
            prices.entering[:count],
            10 + int(TUNING.entering_links * len(model.oriented)),
        )
        if count > most:
            entering = entering[np.argpartition(-prices.gains[entering], most)[:most]]
        if is_ray:
            return Pricing(-math.inf if bound < 0 else math.inf, entering)
        return Pricing(bound * model.unit, entering)

    def add(self, links: Ints, new: list[Cut]) -> None:
        held, cuts, idle, status = self.contents
        parts = status[: len(held)], np.zeros(len(links)), status[len(held) :], np.ones(len(new))
        idle = np.concatenate([idle, np.zeros(len(new), np.int64)])
        held = np.concatenate([held, links])
        self.contents = Contents(held, [*cuts, *new], idle, np.concatenate(parts))

    def clean_up(self, bounds: VariableBounds) -> None:
        """Drop the cuts that have long been slack, and the links that are least likely to enter."""
        (held, cuts, idle, status), first_link = self.contents, self.model.first_link
        first_cut, keep = len(status) - len(cuts), np.ones(len(status), bool)
        idle = (idle + 1) * (status[first_cut:] > 0)
        keep[first_cut:] = young = idle <= TUNING.idle_solves
        links, nodes = held[first_link:], len(self.model.oriented)
        wanted = bounds.upper[links]
        if len(links) > TUNING.many_links * nodes + 100:
            gains = np.where(wanted, self._prices.gains[links], -np.inf)
            bar = np.sort(gains)[-TUNING.few_links * nodes]
            wanted &= bounds.lower[links] | (gains >= min(bar, 0))
        keep[first_link : len(held)] = wanted | (status[first_link : len(held)] > 0)
        cuts = list(compress(cuts, young.tolist()))
        self.contents = Contents(held[keep[: len(held)]], cuts, idle[young], status[keep])

    def forget_links(self, bounds: VariableBounds) -> VariableBounds:
        """Drop for good what `bounds` rules out, and return it in the new numbers."""
        model, held, keep = self.model, self.contents.held, bounds.upper.copy()
        keep[held] = True
        self.model = model._replace(links=model.links.only(keep[model.first_link :]))
        self.contents = self.contents._replace(held=keep.cumsum()[held] - 1)
        self._prices = self._prices._replace(gains=self._prices.gains[keep])
        return VariableBounds(bounds.lower[keep], bounds.upper[keep])

    def _written(self, bounds: VariableBounds, perturbation: float) -> Programme:
        held, cuts, _, status = self.contents
        chosen, size = (held, np.frombuffer(b"".join(cuts), np.int16)), len(status)
        while True:
            lp = Programme(self._columns, np.empty(size - len(held)), *np.empty((3, size)))
            if write_programme(self.model, bounds, chosen, perturbation, self._index, lp):
                return lp
            terms = sum(int(np.frombuffer(cut, np.int16, 1)[0]) for cut in cuts)
            entries = 2 * max(len(self._columns.indices), 4 * size)
            columns = max(len(self._columns.first), 2 * size)
            self._reserve(columns, entries, max(len(self._index.row), 2 * terms))

    def _point(self) -> Point:
        model, held = self.model, self.contents.held
        value, y = self.simplex.objective * model.unit, np.empty(len(model.oriented))
        (used, tail, head), x = np.empty((3, len(held)), np.int64), np.empty(len(held))
        room = Point(value, y, used, tail, head, x, False)
        count, is_whole = read_point(model, held, self.simplex.basis.value, room)
        return Point(value, y, used[:count], tail[:count], head[:count], x[:count], is_whole)

    def _reserve(self, columns: int, entries: int, terms: int) -> None:
        self._columns = sparse(columns, entries)
        self._index = make_index(len(self.model.oriented), terms)
        self._prices = make_prices(self.model, len(self._index.row))
