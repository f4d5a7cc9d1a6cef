"""`examine`: is a formulation right, and how strong is it?"""

import re
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from typing import Any

from rich.console import Console, Group, RenderableType

from ...core import InputError, Problem
from ...core.errors import unknown
from ...core.values import as_count, tidy
from ..display import tables
from ..display.tables import counted, make_table, number, plain
from ..methods.naming import Choice, choose
from ..methods.registry import DEFAULT_RELAXATIONS
from . import findings
from .findings import Counterexample, Finding, Strength, Tell, Trials
from .samples import FEATURES

PLAIN_FACTOR = 5
MIXED = "mixed"


class Examination(tables.Shown):
    """What `examine` found. It shows in a terminal or a notebook."""

    def __init__(self, choice: Choice, found: list[Finding], strengths: list[Strength]) -> None:
        self._method, self._found = choice.label, found
        self._proves = choice.method.exact and not choice.restricts
        wrong = filter(None, (finding.counterexample for finding in found))
        self.counterexample = min(wrong, key=lambda each: len(each.problem.nodes), default=None)
        """The smallest problem on which the model is wrong, with its fault, or else None."""
        self.passed = self.counterexample is None and any(finding.right for finding in found)
        """Whether it took some problems, and was right on all of those."""
        self.strengths = strengths
        """Its LP gap and size beside the built-in ones, if it is right on the first feature."""

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        features = {
            f.feature: {"right": f.right, "refusal": f.refusal, "wrong": _facts(f.counterexample)}
            for f in self._found
        }
        return {
            "method": self._method,
            "passed": self.passed,
            "counterexample": _facts(self.counterexample),
            "features": features,
            "strengths": [strength._asdict() for strength in self.strengths],
        }

    def __rich__(self) -> RenderableType:
        table = make_table("feature", "problems with", "verdict")
        table.columns[2].no_wrap = True
        for finding in self._found:
            meaning = FEATURES.get(finding.feature, "several of those that are right")
            table.add_row(finding.feature, meaning, _verdict(finding))
        if self.counterexample:
            rest = _counterexample(
                self.counterexample, partly=self._found[0].counterexample is None
            )
        elif self.passed:
            right = counted(sum(finding.right for finding in self._found), "problem")
            verdict = f"It agrees with exhaustive search on {right}. That is evidence, not proof."
            if not self._proves:
                best = sum(finding.optimal for finding in self._found)
                verdict = f"Its plans are feasible on {right}, and the best possible on {best:,}."
            rest = [plain(verdict, "bold green")]
        else:
            rest = [plain(f"It refused every problem: {self._found[0].refusal}", "bold red")]
        return Group(plain(self._method, "bold"), "", table, "", *rest, *_strengths(self.strengths))


def examine(
    formulation: Any,
    *,
    features: Iterable[str] | None = None,
    trials: int = 25,
    seed: int = 0,
    progress: bool = False,
) -> Examination:
    """Try `formulation` against exhaustive search. It is named as for `solve`, or is an object.

    Of a `Heuristic` or a `Program`, this tests only that its plans are feasible.

    Parameters
    ----------
    features
        The kinds of problem to try; by default, all. A model refuses a problem by raising
        `NotImplementedError`. One that is wrong on ``plain`` problems is tried no further.
    trials
        Problems for each feature, and five times as many plain ones.
    """
    choice, trials = choose(formulation), as_count(trials, "the number of trials")
    if not choice.method.exact and not choice.code:
        raise InputError(f"{choice.label} is a heuristic, and no formulation")
    wanted = list(
        FEATURES if features is None else [features] if isinstance(features, str) else features
    )
    for name in (name for name in wanted or [""] if name not in FEATURES):
        raise InputError(unknown("feature", name, FEATURES))
    console, seed = Console(stderr=True), as_count(seed, "the seed", least=0)
    with console.status("", spinner="line") if progress else nullcontext() as status:

        def tell(text: str) -> None:
            if status:
                status.update(plain(text))

        names = [name for name in FEATURES if name in wanted]
        found, strengths = list(_findings(choice, names, trials, seed, tell)), []
        sound = found[0].right and not found[0].counterexample and not choice.restricts
        if sound and (own := findings.strength(choice, tell)):
            others = (choose(name) for name in DEFAULT_RELAXATIONS if name != choice.label)
            strengths = [own, *filter(None, (findings.strength(c, tell) for c in others))]
    return Examination(choice, found, strengths)


def _findings(
    choice: Choice, features: list[str], trials: int, seed: int, tell: Tell
) -> Iterator[Finding]:
    right = []
    for name in features:
        count = trials * (PLAIN_FACTOR if name == "plain" else 1)
        yield (finding := findings.try_on(choice, name, Trials([name], count, seed), tell))
        if finding.counterexample and name == "plain":
            return
        if finding.right and not finding.counterexample and name != "plain":
            right.append(name)
    if len(right) > 1:
        yield findings.try_on(choice, MIXED, Trials(right, 2 * trials, seed), tell)


def _facts(found: Counterexample | None) -> dict[str, Any] | None:
    if found is None:
        return None
    facts = {key: value for key, value in found._asdict().items() if key != "problem"}
    return facts | {"nodes": len(found.problem.nodes)}


def _verdict(finding: Finding) -> RenderableType:
    if found := finding.counterexample:
        return plain(found.fault, "bold red")
    return plain(f"right on {finding.right}", "green") if finding.right else plain("refused", "dim")


def _counterexample(found: Counterexample, *, partly: bool) -> list[RenderableType]:
    problem = found.problem
    plan = " and ".join(" > ".join(map(str, route)) for route in found.routes) or "to stay at home"
    clusters = (
        f"{c.id} = {{{', '.join(map(str, c.nodes))}}} pays {number(c.profit)}"
        for c in problem.clusters
    )
    ends = ", ".join(map(str, problem.end_nodes)) or "anywhere"
    hint = (
        "If it is not meant for such problems, let it raise NotImplementedError, "
        "or name the features to try, as in --features plain."
    )
    return [
        plain(f"It {found.fault} on this problem of {len(problem.nodes)} nodes.", "bold red"),
        plain(re.sub(r"^the model", "The model", found.message) + "."),
        plain(f"A best plan is {plan}, worth {number(found.optimum)}."),
        "",
        tables.heading(problem)[1],
        plain(f"From {', '.join(map(str, problem.start))} to {ends}, under rule {problem.rule}."),
        plain(f"Clusters: {'; '.join(clusters)}."),
        "",
        _times(problem),
        *["", plain(hint, "dim")] * partly,
    ]


def _times(problem: Problem) -> RenderableType:
    columns = {f"to {node}": problem.travel[:, at] for at, node in enumerate(problem.nodes)}
    if problem.service.any():
        columns["service"] = problem.service
    if problem.has_windows:
        columns["opens"], columns["closes"] = problem.windows.T
    table = make_table("from", right=list(columns))
    for at, node in enumerate(problem.nodes):
        table.add_row(str(node), *(str(tidy(round(c[at], 3))) for c in columns.values()))
    return table


def _strengths(strengths: list[Strength]) -> list[RenderableType]:
    if not strengths:
        return []
    table = make_table("formulation", right=("LP gap", "variables", "rows"))
    for each in sorted(strengths, key=lambda each: each.gap):
        sizes = (f"{size:,.0f}" for size in (each.variables, each.rows))
        gap = tables.percent(max(0, round(each.gap, 7)))
        table.add_row(plain(each.method), gap, *sizes, style="bold" * (each is strengths[0]))
    note = (
        f"Means over {findings.STRENGTH_PROBLEMS} plain problems of 15 nodes. The gap is "
        "(LP bound - optimum) / LP bound. The built-in models start from a preprocessed graph."
    )
    return ["", table, "", plain(note, "dim")]
