"""`solve` and `compare`."""

import os
from dataclasses import replace
from typing import Any

from ..core import InputError, Limits, Problem, Result, check
from ..core.checker import customers
from ..core.solution import Plan, Routes, as_solution
from ..core.values import as_count
from ..instances import read
from .display.comparison import Comparison
from .display.live import showing
from .methods.naming import Methods, choose, choose_all
from .methods.registry import DEFAULT_COMPARISON, DEFAULT_METHOD, DEFAULT_RELAXATIONS
from .methods.tree_searches import START_SHARE
from .runner.messages import Job

ProblemOrFile = Problem | str | os.PathLike[str]


def solve(
    problem: ProblemOrFile,
    method: Any = DEFAULT_METHOD,
    *,
    time_limit: float = Limits.seconds,
    seed: int = 0,
    threads: int = 1,
    memory: float | None = None,
    start: Plan | Result | None = None,
    progress: bool = False,
    verbose: bool = False,
    log: bool = False,
    tidy: bool = True,
) -> Result:
    """Solve `problem` by one method, and return its checked result.

    Bad arguments raise `InputError`. A method's failure does not: see the result's `status` and
    `message`. After Ctrl-C, the result holds the best plan so far and is marked `interrupted`.

    Parameters
    ----------
    problem
        A `Problem`, a path, or the name of a bundled example.
    method
        ``name[@backend][:key=value,...]``, as ``orienteer methods`` lists them. Or it is a Pyomo
        model, a `Formulation`, a `ColumnGeneration`, a `Heuristic` or a `Program`.
    time_limit
        Seconds of wall time, not counting compilation.
    memory
        Megabytes at which the run is stopped. By default, most of what is free.
    start
        A feasible plan to start from. The result is never worse, unless the model restricts.
    progress
        Whether to show live progress on standard error, if that is a terminal.
    verbose
        Whether to print there, instead, the steps that `observe` records.
    log
        Whether to print there the log of the MILP solver, of CP-SAT or of a `Program`.
    tidy
        Whether to shorten the method's plan at equal profit, within the time limit. The plan of a
        model that restricts always stays as it is.
    """
    job = job_of(problem, method, Limits(time_limit, threads, memory), seed, start)
    with showing(progress and not log, verbose) as execute:
        return execute(job._replace(log=log, tidy=tidy and not job.choice.restricts), None)


def compare(
    problem: ProblemOrFile,
    methods: Methods | None = None,
    *,
    time_limit: float = Limits.seconds,
    seed: int = 0,
    threads: int = 1,
    memory: float | None = None,
    start: Plan | Result | None = None,
    warm_start: bool = False,
    relax: bool = False,
    progress: bool = False,
    verbose: bool = False,
    log: bool = False,
) -> Comparison:
    """Run `methods` one after another under the same limits. The arguments are as for `solve`.

    No plan is tidied, so each result is the method's own work.

    If `methods` is a mapping, its keys are the labels that the results get.

    With `warm_start`, one LNS plan is found first and given to every method, and its time counts
    for each. Ctrl-C ends the comparison, which then holds the results so far.

    With `relax`, each method solves only its LP relaxation, and its `bound` is that value,
    unrounded. All are held against one LNS plan, which none of them sees.
    """
    if relax and warm_start:
        raise InputError("a relaxation takes no warm start")
    if methods is None:
        methods = DEFAULT_RELAXATIONS if relax else DEFAULT_COMPARISON
    choices = choose_all(methods)
    job = job_of(problem, "lns", Limits(time_limit, threads, memory), seed, start)
    results: list[Result] = []
    start_run, interrupted = None, False
    try:
        with showing(progress and not log, verbose, results) as execute:
            if warm_start or relax:
                short = replace(job.limits, seconds=job.limits.seconds * START_SHARE)
                start_run = execute(job._replace(limits=short), None)
                if interrupted := start_run.interrupted:
                    results.append(start_run)
                if relax:
                    job, start_run = job._replace(start=start_run.routes, relax=True), None
            for choice in choices:
                if not interrupted:
                    results.append(execute(job._replace(choice=choice, log=log), start_run))
                    interrupted = results[-1].interrupted
    except KeyboardInterrupt:  # between two runs
        interrupted = True
    return Comparison(job.problem, results, warm_start=warm_start, interrupted=interrupted)


def as_problem(problem: ProblemOrFile) -> Problem:
    return problem if isinstance(problem, Problem) else read(problem)


def job_of(
    problem: ProblemOrFile, method: Any, limits: Limits, seed: int, start: Plan | Result | None
) -> Job:
    choice = choose(method)
    problem = as_problem(problem)
    routes = feasible_routes(problem, start, "the starting plan")
    return Job(problem, choice, limits, as_count(seed, "the seed", least=0), routes)


def feasible_routes(problem: Problem, plan: Plan | Result | None, what: str) -> Routes:
    if plan is None:
        return ()
    if isinstance(plan, Result) and plan.profit is None:
        return ()
    solution = as_solution(plan.routes if isinstance(plan, Result) else plan)
    if violations := check(problem, solution).violations:
        raise InputError(f"{what} is not feasible: {violations[0]}")
    return tuple(route for route in solution.routes if customers(problem, route))
