"""Hold a stored result against its problem: its routes, and what it says about them."""

from typing import NamedTuple

from rich.console import Group, RenderableType

from ...core import Problem, check
from ...core.solving.bounds import exceeds
from ...instances.formats.results import Claim
from .tables import counted, number, plain


class Finding(NamedTuple):
    method: str | None
    passed: bool
    feasible: bool
    profit: float
    durations: tuple[float, ...]
    violations: tuple[str, ...]
    hint: str | None

    def render(self) -> RenderableType:
        who = f"{self.method}: " if self.method else ""
        if self.passed and not self.feasible:
            return plain(f"{who}has no plan, so there is nothing to check", "yellow")
        if self.passed:
            routes = counted(len(self.durations), "route")
            return plain(f"{who}feasible, profit {number(self.profit)}, {routes}", "green")
        lines = [f"  {line}" for line in (*self.violations, self.hint) if line]
        return Group(plain(f"{who}FAILED", "bold red"), *map(plain, lines))


def audit(problem: Problem, claim: Claim) -> Finding:
    """Check `claim`. Its bound cannot be verified, only caught being below its profit."""
    verdict = check(problem, claim.solution)
    if claim.status and claim.profit is None and not claim.solution.routes and verdict.violations:
        return Finding(claim.method, True, False, 0, (), (), None)
    faults, profit = list(verdict.violations), verdict.profit
    if verdict.feasible:
        stated, bound = claim.profit, claim.bound
        if stated is not None and (exceeds(stated, profit) or exceeds(profit, stated)):
            faults.append(f"the file says profit {stated}, but the routes collect {profit}")
        if bound is not None and exceeds(profit, bound):
            faults.append(f"the bound {bound} is below the profit of {profit}")
        if bound is not None and claim.status == "optimal" and exceeds(bound, profit):
            faults.append(f"the file says optimal, but its bound {bound} is above {profit}")
    flags = [
        f"--{key} {value}"
        for key, value in (("vehicles", claim.vehicles), ("budget", claim.budget))
        if value not in (None, getattr(problem, key))
    ]
    hint = f"it was solved with {' '.join(flags)}; check it with the same" if flags else None
    return Finding(
        claim.method, not faults, verdict.feasible, profit, verdict.durations, tuple(faults), hint
    )
