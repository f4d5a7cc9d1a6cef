"""`solve` shortens a plan at equal profit."""

import math
import subprocess
import sys
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from tiny import VARIANTS, on_plane, ruled_problem, scattered, variant_problem

from orienteer.compare import compare, solve
from orienteer.compare.plans.tidying.plan import Plan
from orienteer.compare.plans.tidying.search import _Search, tidied
from orienteer.core import Solution, check, visit
from orienteer.heuristics import Heuristic
from orienteer.instances import write
from orienteer.models import formulate

POINTS = [(18, 7), (0, 6), (13, 8), (5, 12), (5, 2), (4, 19), (19, 14), (4, 4)]
ROOMY = on_plane(POINTS, [(1, [i]) for i in range(1, 8)], 200)
IN_FILE_ORDER = ((*ROOMY.nodes, ROOMY.nodes[0]),)


def travel(problem, routes):
    legs = (leg for route in routes for leg in pairwise(route))
    return sum(problem.travel[problem.index[a], problem.index[b]] for a, b in legs)


def shortest(problem):
    """The least travel of one route through all clusters."""
    depot, choices = problem.start[0], product(*(c.nodes for c in problem.clusters))
    orders = (order for nodes in choices for order in permutations(nodes))
    return min(travel(problem, [(depot, *order, depot)]) for order in orders)


def in_file_order(problem, seconds, seed):
    return [[*problem.nodes, problem.nodes[0]]]


def random_plan(problem, rng):
    """Insert customers at random places for as long as the checker agrees."""
    types = [v for v in problem.vehicle_types for _ in range(min(v.count, 3))]
    routes = [[v.start[-1], *v.end_nodes[-1:]] for v in types]

    def plan(routes):
        used = [
            (r, v.id) for r, v in zip(routes, types, strict=True) if len(r) > 1 + bool(v.end_nodes)
        ]
        return Solution([r for r, _ in used], [v for _, v in used] if problem.fleet else None)

    for k in rng.integers(len(problem.customers), size=25):
        r, trial = rng.integers(len(routes)), [list(route) for route in routes]
        at = rng.integers(1, len(trial[r]) + (not types[r].end_nodes))
        trial[r].insert(at, problem.customers[k])
        if all("constraint" in fault for fault in check(problem, plan(trial)).violations):
            routes = trial
    return plan(routes)


@pytest.mark.parametrize("method", ["auto", "cpsat", "mtz", "lns", Heuristic(in_file_order)])
def test_every_method_gives_the_shortest_tour(method):
    result = solve(ROOMY, method)
    assert travel(ROOMY, result.routes) == pytest.approx(shortest(ROOMY))
    assert tuple(stop["node"] for stop in result.timetable[0]) == result.routes[0]
    assert result.profit == 7


def test_only_solve_tidies_and_a_flag_stops_it(cli, tmp_path):
    own = Heuristic(in_file_order)
    assert solve(ROOMY, own, tidy=False).routes == compare(ROOMY, [own])[0].routes == IN_FILE_ORDER
    write(ROOMY, file := tmp_path / "roomy.json")
    run = file, "-m", "mtz", "--json"
    tidy, untidy = cli("solve", *run).json, cli("solve", *run, "--no-tidy").json
    assert untidy["routes"] == cli("compare", *run).json[0]["routes"]
    assert travel(ROOMY, tidy["routes"]) < travel(ROOMY, untidy["routes"])
    assert tidy["time_limit"] == untidy["time_limit"]


def test_the_plan_of_a_model_that_restricts_is_left_alone():
    model = formulate(ROOMY, "mtz")
    for arc in pairwise(IN_FILE_ORDER[0]):
        model.x[arc].fix(1)
    assert solve(ROOMY, model).routes == IN_FILE_ORDER


@pytest.mark.parametrize(("clusters", "size"), [(7, 1), (4, 3)])
def test_small_tours_become_the_shortest(clusters, size):
    for seed in range(10):
        problem = scattered(clusters, size, 1000, seed)
        route = (0, *(c.nodes[0] for c in problem.clusters), 0)
        routes = tidied(problem, Solution([route]), math.inf).routes
        assert travel(problem, routes) == pytest.approx(shortest(problem))


@pytest.mark.parametrize("variant", [*VARIANTS, "with rules"])
def test_the_search_keeps_profit_and_rules(variant):
    """It must do so by itself, without the check at the end of `tidied`."""
    shortened, rng = 0, np.random.default_rng(0)
    for seed in range(240 if variant == "with rules" else 60):
        problem = variant_problem(seed, *variant) if variant in VARIANTS else ruled_problem(seed)
        plan = random_plan(problem, rng)
        if (before := check(problem, plan)).feasible:
            (search := _Search(Plan(problem, plan), set(before.clusters), math.inf)).run()
            after = check(problem, tidy := search.plan.solution())
            assert (after.violations, after.profit) == ((), before.profit)
            assert travel(problem, tidy.routes) <= travel(problem, plan.routes)
            shortened += travel(problem, tidy.routes) < travel(problem, plan.routes)
    assert shortened >= 3


def test_a_stop_that_earns_nothing_goes_unless_a_constraint_wants_it():
    problem = on_plane([(0, 0), (1, 0), (0, 9)], [(5, [1]), (0, [2])], 99)
    plan = Solution([(0, 1, 2, 0)])
    assert tidied(problem, plan, math.inf).routes == ((0, 1, 0),)
    assert tidied(problem.subject_to(visit(2) >= 1), plan, math.inf) == plan


def test_without_time_the_plan_stays():
    assert tidied(ROOMY, Solution(IN_FILE_ORDER), 0).routes == IN_FILE_ORDER


def test_tidying_imports_no_compiler():
    code = "import sys, orienteer.compare as c; c.solve('tiny'); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
