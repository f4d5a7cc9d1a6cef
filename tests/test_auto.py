"""What `auto` chooses, and what it returns when the tree search cannot finish."""

import pytest
from tiny import VARIANTS, optimum, scattered, variant_problem

from orienteer.compare import auto, solve
from orienteer.compare.options import AutoOptions
from orienteer.core import Limits
from orienteer.core.run import Run
from orienteer.instances import read


@pytest.mark.parametrize(
    ("problem", "searches"),
    [
        (scattered(12, 2, 80, vehicles=2), {"bp"}),
        (scattered(12, 2, 150), {"bp"}),
        (scattered(45, 1, 400), {"bc"}),
        (read("districts").replace(vehicles=1), {"bc"}),
        ("appointments", {"bp"}),
    ],
    ids=["fleet", "short route", "long route", "rule all", "windows"],
)
def test_the_search_suits_the_problem(problem, searches):
    result = solve(problem)
    assert (result.method, result.status) == ("auto", "optimal")
    assert {name for name in ("bp", "bc") if f"{name}_seconds" in result.stats} == searches


def test_bc_takes_over_from_a_slow_bp(monkeypatch):
    monkeypatch.setattr(auto, "TRIAL_SECONDS", 0)
    problem = scattered(12, 2, 150)
    run = Run(problem, Limits(600))
    auto.auto(run, AutoOptions())
    assert run.progress.bound == run.profit == solve(problem, "bp").profit
    assert {"bp_seconds", "bc_seconds"} <= set(dict(run.progress.stats))


def test_a_problem_too_large_for_a_tree_gets_a_plan_a_bound_and_the_reason(monkeypatch):
    monkeypatch.setattr(auto, "MOST_ARCS", 10)
    run = Run(scattered(12, 2, 150), Limits(600))
    auto.auto(run, AutoOptions())
    assert 0 < run.profit < run.progress.bound == run.reachable
    assert "too large" in run.progress.message


def test_two_threads_equal_brute_force():
    for seed in range(60):
        problem = variant_problem(seed, *VARIANTS[seed % 4])
        result = solve(problem, threads=2)
        assert (result.status, result.profit) == ("optimal", pytest.approx(optimum(problem)))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_open_problem_ends_by_itself_with_a_plan_and_a_bound(threads):
    result = solve(scattered(150, 3, 200, vehicles=2), time_limit=2, threads=threads)
    assert (result.status, result.message) == ("feasible", None)
    assert 0 < result.profit < result.bound
