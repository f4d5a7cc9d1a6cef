"""What some methods cannot take. Each function returns why, or None."""

from ..core import Problem


def takes_all(problem: Problem) -> None:
    return None


def outside_rule_any(problem: Problem) -> str | None:
    return "takes only rule any" if problem.rule == "all" and _has_groups(problem) else None


def outside_one_vehicle(problem: Problem) -> str | None:
    return "takes only one vehicle" if problem.vehicles > 1 else None


def outside_sop(problem: Problem) -> str | None:
    return outside_one_vehicle(problem) or outside_rule_any(problem) or _windows(problem)


def outside_clutop(problem: Problem) -> str | None:
    if problem.rule == "any" and _has_groups(problem):
        return "takes only rule all"
    return _windows(problem)


def _has_groups(problem: Problem) -> bool:
    """Where every cluster is one node, the two rules are the same."""
    return any(len(cluster.nodes) > 1 for cluster in problem.clusters)


def _windows(problem: Problem) -> str | None:
    return "takes no windows" if problem.has_windows else None
