"""Exact methods against exhaustive search."""

import pytest
from tiny import optimum, random_problem, scattered

from orienteer.compare import solve

# With its LNS start, bp would hardly have to find a plan itself. With ng=1, it must branch.
METHODS = ["mtz", "cpsat", "bp", "bp:lns=off", "bp:lns=off,ng=1,strong=1"]
VARIATIONS = ["ng=2", "ng=99", "buckets=1", "smoothing=0", "heuristic_pricing=off,ng=2"]


def assert_solves(method, seeds):
    for seed in seeds:
        problem = random_problem(seed, clusters=4 + seed % 3)
        result = solve(problem, method, seed=seed)
        best = pytest.approx(optimum(problem), rel=1e-12, abs=0)
        assert (result.status, result.profit, result.bound) == ("optimal", best, best), problem


@pytest.mark.parametrize("first", range(0, 350, 70))
@pytest.mark.parametrize("method", METHODS)
def test_equals_brute_force(method, first):
    assert_solves(method, range(first, first + 70))


@pytest.mark.parametrize("method", ["mtz", "cpsat", "bp:lns=off"])
def test_profits_too_far_apart_for_floating_point_give_no_false_proof(method):
    for seed in range(60):
        problem, huge = random_problem(seed, clusters=5), 10 ** (10 + seed % 5)
        clusters = [c._replace(profit=huge * (c.id % 2) + c.id) for c in problem.clusters]
        problem = problem.replace(clusters=clusters)
        result = solve(problem, method)
        assert result.profit <= optimum(problem) <= result.bound, problem
        assert result.status == "optimal" or "floating point" in result.message


@pytest.mark.parametrize("seed", [5655, 5817])
def test_a_binary_just_under_one_does_not_lower_the_bound(seed):
    """On these, HiGHS reports bounds such as 1289.99999 where 1290 can be had."""
    problem = random_problem(seed)
    result = solve(problem, "mtz", seed=seed)
    assert (result.status, result.profit) == ("optimal", optimum(problem))


@pytest.mark.parametrize("options", VARIATIONS)
def test_every_option_of_bp_keeps_it_exact(options):
    assert_solves(f"bp:lns=off,{options}", range(1000, 1100))


@pytest.mark.parametrize("seed", range(8))
def test_bp_and_cpsat_agree_beyond_brute_force(seed):
    vehicles = 1 + seed % 2
    problem = scattered(12, 2, 150 / vehicles, seed, vehicles=vehicles)
    bp, cpsat = solve(problem, "bp:lns=off,ng=3"), solve(problem, "cpsat")
    assert (bp.status, cpsat.status, bp.profit) == ("optimal", "optimal", cpsat.profit)
