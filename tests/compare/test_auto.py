"""What `auto` chooses, and what it returns when the tree search cannot finish."""

import json
import os
import subprocess
import sys

import pytest
from tiny import VARIANTS, optimum, scattered, variant_problem

from orienteer.compare import observe, solve
from orienteer.compare.methods.auto import portfolio
from orienteer.compare.methods.auto.method import auto
from orienteer.compare.methods.auto.options import AutoOptions
from orienteer.core import Limits
from orienteer.core.solving.run import Run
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
    monkeypatch.setattr(portfolio, "TUNING", portfolio.TUNING._replace(bp_seconds=0))
    problem = scattered(12, 2, 150)
    run = Run(problem, Limits(600))
    auto(run, AutoOptions(dp=0))
    assert run.progress.bound == run.profit == solve(problem, "bp").profit
    assert {"bp_seconds", "bc_seconds"} <= set(dict(run.progress.stats))


def test_a_problem_too_large_for_a_tree_gets_a_plan_a_bound_and_the_reason(monkeypatch):
    monkeypatch.setattr(portfolio, "TUNING", portfolio.TUNING._replace(most_arcs=10))
    run = Run(scattered(12, 2, 150), Limits(600))
    auto(run, AutoOptions(dp=0))
    assert 0 < run.profit < run.progress.bound == run.reachable
    assert "too large" in run.progress.message


def test_two_threads_equal_brute_force():
    for seed in range(60):
        problem = variant_problem(seed, *VARIANTS[seed % 4])
        result = solve(problem, "auto:dp=0", threads=2)
        assert (result.status, result.profit) == ("optimal", pytest.approx(optimum(problem)))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_open_problem_ends_by_itself_with_a_plan_and_a_bound(threads):
    result = solve(scattered(150, 3, 200, vehicles=2), time_limit=2, threads=threads)
    assert (result.status, result.message) == ("feasible", None)
    assert 0 < result.profit < result.bound


def test_a_small_problem_is_solved_without_numba(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('not wanted')")
    code = "from orienteer.compare.cli import main; main(['solve', 'classroom', '--json'])"
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    out = subprocess.check_output(
        [sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": paths}
    )
    result = json.loads(out)
    assert (result["status"], result["profit"], result["stats"]["bp_seconds"]) == ("optimal", 25, 0)


def test_dynamic_programming_gives_way_to_the_search_at_its_limit_and_for_an_observer():
    assert "dp_seconds" in solve("classroom").stats
    assert solve("classroom", "auto:dp=100").stats["bp_seconds"] > 0
    assert observe("classroom", "auto").pricing_rounds
