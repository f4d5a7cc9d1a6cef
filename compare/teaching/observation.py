"""`observe`: the steps that a method took, as the solver itself reported them."""

from collections.abc import Sequence
from typing import Any, TypeVar, overload

from ...core import InputError, Limits, Problem, Result
from ...core.errors import unknown
from ...core.solution import Plan
from ...core.steps import CutRound, Point, PricingRound, Step, TreeNode
from ..api import ProblemOrFile, job_of
from ..display.tables import number, printable
from ..runner.execution import execute

FIGURES = ("bounds", "point", "tree")
SHOWN = 20
"""So many steps are printed from each end."""

T = TypeVar("T")


class Observation(Sequence[Step]):
    """A run's steps, in order. Each is a named tuple that prints as ``--verbose`` does."""

    def __init__(self, problem: Problem, result: Result, steps: list[Step]) -> None:
        self._problem, self._steps = problem, steps
        self.result = result
        """The run's checked result."""

    @property
    def pricing_rounds(self) -> list[PricingRound]:
        """The steps of column generation, from ``bp`` and ``packing``."""
        return self._only(PricingRound)

    @property
    def cut_rounds(self) -> list[CutRound]:
        """The turns of the cut loop, from ``cuts``, ``bc`` and a user's ``separate``."""
        return self._only(CutRound)

    @property
    def tree(self) -> list[TreeNode]:
        """The nodes of ``bp`` or ``bc``. If ``auto`` has tried both, those of the second."""
        nodes = self._only(TreeNode)
        return nodes[max((at for at, n in enumerate(nodes) if n.parent is None), default=0) :]

    @property
    def point(self) -> Point | None:
        """The solution of the relaxation, if the run was asked to `relax` and finished."""
        return next(iter(self._only(Point)), None)

    def figure(self, kind: str = "bounds", step: int = -1) -> Any:
        """Return a matplotlib figure.

        ``bounds`` is the course of column generation or of the cut loop at the root, ``tree`` the
        branching tree, and ``point`` the solution at one `step`, or the last that has one.
        """
        from ..reports import workings

        if kind not in FIGURES:
            raise InputError(unknown("figure", kind, FIGURES))
        title = f"{self.result.method} on {self.result.instance}"
        if kind == "tree":
            return workings.draw_tree(self._needed(self.tree, "branching tree"), title)
        if kind == "bounds":
            root = next((at for at, s in enumerate(self) if isinstance(s, TreeNode)), len(self))
            rounds = [s for s in self[:root] if isinstance(s, PricingRound | CutRound)]
            return workings.draw_bounds(self._needed(rounds, "rounds"), title)
        points = [p for s in self[: step + 1 or None] if (p := workings.point_of(s))]
        return workings.draw_points(self._problem, {title: self._needed(points, "LP solution")[-1]})

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | Sequence[Step]:
        return self._steps[index]

    def __len__(self) -> int:
        return len(self._steps)

    def __repr__(self) -> str:
        lines, result = [f"{at}. {step}" for at, step in enumerate(self)], self.result
        if len(lines) > 2 * SHOWN:
            lines[SHOWN:-SHOWN] = ["..."]
        lines.append(
            f"{result.status}: profit {number(result.profit)}, bound {number(result.bound)}"
        )
        return "\n".join(map(printable, "\n".join([*lines, result.message or ""]).splitlines()))

    def _only(self, kind: type[T]) -> list[T]:
        return [step for step in self._steps if isinstance(step, kind)]

    def _needed(self, steps: list[T], what: str) -> list[T]:
        if not steps:
            why = self.result.message or "it has none, or needed none for this problem"
            raise InputError(f"{self.result.method} shows no {what}: {why}")
        return steps


def observe(
    problem: ProblemOrFile,
    method: Any,
    *,
    relax: bool = False,
    time_limit: float = Limits.seconds,
    seed: int = 0,
    start: Plan | Result | None = None,
) -> Observation:
    """Run `method` as `solve` does, and record its steps. With `relax`, solve only its LP.

    ``bp:preset=textbook`` prices exactly, and adds one route a round.
    """
    job, steps = job_of(problem, method, Limits(time_limit), seed, start), []
    result = execute(job._replace(relax=relax), observer=steps.append)
    return Observation(job.problem, result, steps)
