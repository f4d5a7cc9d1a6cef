"""Exact methods against exhaustive search."""

import pytest
from tiny import VARIANTS, optimum, random_problem, scattered, variant_problem

from orienteer.compare import compare, solve
from orienteer.core.options import declared
from orienteer.models.options import CutOptions

# With its LNS start, bp would hardly have to find a plan itself. With ng=1, it must branch.
METHODS = ["cpsat", "bp", "bp:lns=off", "bp:lns=off,ng=1,strong=1"]
FORMULATIONS = [f"{name}@{on}" for name in ("mtz", "flow", "cuts") for on in ("highs", "scip")]
BP_OPTIONS = [
    *("ng=2", "ng=99", "buckets=1", "smoothing=0", "heuristic_pricing=off,ng=2"),
    *("covering=on", "covering=on,ng=1", "ng=1,grasp=5", "ng=1,pool_mip=on"),
]
SWITCHES = [key for key, option in declared(CutOptions).items() if option.default is True]
MILP_OPTIONS = [
    "mtz:lifted=on",
    "cuts:clusterwise=on",
    "cuts:fractional=off,repair=off",
    "cuts:" + ",".join(f"{key}=off" for key in SWITCHES),
]


def assert_solves(method, seeds, variant=None):
    for seed in seeds:
        problem = variant_problem(seed, *(variant or VARIANTS[seed % 4]))
        result = solve(problem, method, seed=seed)
        best = pytest.approx(optimum(problem), rel=1e-12, abs=0)
        assert (result.status, result.profit, result.bound) == ("optimal", best, best), problem


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
@pytest.mark.parametrize("method", [*METHODS, *FORMULATIONS])
def test_equals_brute_force(method, variant):
    assert_solves(method, range(105 if method in METHODS else 35), variant)


@pytest.mark.parametrize("method", MILP_OPTIONS)
def test_every_option_of_a_formulation_keeps_it_exact(method):
    assert_solves(method, range(1000, 1056))


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_relaxations_bound_the_optimum_and_lifting_only_helps(variant):
    methods = [
        "mtz",
        "mtz:lifted=on",
        "cuts",
        "cuts:clusterwise=on",
        "bp:covering=on",
        "bp",
        "flow",
    ]
    for seed in range(7):
        problem = variant_problem(seed, *variant)
        bounds = [result.bound for result in compare(problem, methods, relax=True)]
        assert min(bounds) >= optimum(problem), problem
        for weak, strong in zip(bounds[:6:2], bounds[1::2], strict=True):
            assert strong <= weak * (1 + 1e-6), problem


@pytest.mark.parametrize("method", ["mtz", "cuts@scip", "cpsat", "bp:lns=off"])
def test_profits_too_far_apart_for_floating_point_give_no_false_proof(method):
    for seed in range(30):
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


@pytest.mark.parametrize("options", BP_OPTIONS)
def test_every_option_of_bp_keeps_it_exact(options):
    assert_solves(f"bp:lns=off,{options}", range(1000, 1056))


@pytest.mark.parametrize("seed", range(4))
def test_bp_and_cpsat_agree_beyond_brute_force(seed):
    vehicles = 1 + seed % 2
    problem = scattered(12, 2, 150 / vehicles, seed, vehicles=vehicles)
    bp, cpsat = solve(problem, "bp:lns=off,ng=3"), solve(problem, "cpsat")
    assert (bp.status, cpsat.status, bp.profit) == ("optimal", "optimal", cpsat.profit)


@pytest.mark.parametrize("seed", range(4))
def test_three_families_agree_on_rule_all_beyond_brute_force(seed):
    vehicles = 1 + seed % 2
    base = scattered(6, 2, 220 / vehicles, seed, vehicles=vehicles)
    clusters = [(k, profit, [*nodes, nodes[-1] % 12 + 1]) for k, profit, nodes in base.clusters]
    results = compare(base.replace(rule="all", clusters=clusters), ["cuts", "cpsat", "bp:lns=off"])
    assert {(result.status, result.profit) for result in results} == {
        ("optimal", results[0].profit)
    }
