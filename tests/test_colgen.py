"""Pricing against enumeration, and the bounds of branch-and-price."""

import math
from itertools import islice, permutations

import numpy as np
import pytest
from tiny import VARIANTS, on_plane, optimum, scattered, variant_problem

from orienteer.colgen.branching import Decision, candidates, restrictions_of
from orienteer.colgen.generation import ColumnGeneration
from orienteer.colgen.options import BpOptions
from orienteer.colgen.pricing import Pricer
from orienteer.colgen.primal import best_of_pool, grasp
from orienteer.colgen.tree import branch_and_price
from orienteer.compare import solve
from orienteer.core import Limits
from orienteer.core.network import arcs_of
from orienteer.core.preprocessing import preprocess
from orienteer.core.run import Run


def all_routes(net, route=(), time=0.0):
    """Every route that fits and repeats no cluster, whatever preprocessing says of its arcs."""
    if route and net.fits(route):
        yield route
    for j in range(1, len(net.site)):
        arrival = time + net.time[route[-1] if route else 0, j]
        if arrival <= net.limit and net.site[j] not in net.site[list(route)]:
            yield from all_routes(net, (*route, j), arrival)


def subjects_of(net):
    return [*(("site", s) for s in net.sites), *(("arc", arc) for arc in net.arcs())]


def random_decisions(net, rng, count):
    subjects = subjects_of(net)
    return [
        Decision(subjects[rng.integers(len(subjects))], rng.random() < 0.5) for _ in range(count)
    ]


@pytest.mark.parametrize("branchings", [0, 3])
def test_exact_pricing_equals_enumeration_and_ng_is_never_below(branchings):
    compared = 0
    for seed in range(120):
        net, rng = (
            preprocess(variant_problem(seed, *VARIANTS[seed % 4], 5)),
            np.random.default_rng(seed),
        )
        if not net.sites:
            continue
        allowed = restrictions_of(net, random_decisions(net, rng, branchings)).allowed
        gain = np.append(0, rng.normal(1, 2, len(net.sites)))
        routes = [r for r in all_routes(net) if all(allowed[arc] for arc in arcs_of(r))]
        best = max((gain[net.site[list(r)]].sum() for r in routes), default=-math.inf)

        elementary, ng = (Pricer(net, BpOptions(ng=size), lambda: False) for size in (99, 2))
        priced = elementary.price(gain, allowed, exact=True)
        assert priced.best == pytest.approx(best)
        assert set(priced.routes) <= set(routes)
        assert ng.price(gain, allowed, exact=True).best >= best - 1e-9
        assert elementary.price(gain, allowed, exact=False).best <= best + 1e-9
        compared += bool(routes)
    assert compared > 60


def test_the_two_children_of_a_branching_split_the_plans():
    net = preprocess(scattered(4, 2, 400))
    routes = list(all_routes(net))
    for subject in subjects_of(net):
        for used in False, True:
            required, allowed, _ = restrictions_of(net, [Decision(subject, used)])
            for route in routes:
                clusters, arcs = net.site[list(route)].tolist(), arcs_of(route)
                admitted = (
                    all(allowed[a] for a in arcs) and required[clusters].sum() == required.sum()
                )
                assert admitted == ((subject[1] in [*clusters, *arcs]) == used)


def test_clusters_are_branched_on_before_arcs():
    net = preprocess(scattered(3, 1, 400))
    pays = np.ones(4, dtype=bool)
    assert candidates(net, {(1, 2): 0.6, (1, 3): 0.3, (1,): 0.1}, pays) == [
        ("site", 2),
        ("site", 3),
    ]
    arcs = {("arc", arc) for arc in permutations(range(3), 2)}
    assert set(candidates(net, {(1, 2): 0.5, (2, 1): 0.5}, pays)) == arcs
    assert ("arc", (1, 3)) in candidates(net, {(1, 2): 1, (1, 3): 1}, pays)  # a covering master's


def test_grasp_is_greedy_and_the_mip_finds_the_best_of_the_pool():
    points, clusters = [(0, 0), *[(1, 0)] * 4], [(5, [1]), (6, [2]), (6, [3]), (5, [4])]
    net = preprocess(on_plane(points, clusters, 9, vehicles=2))
    assert net.value(best_of_pool(net, [(2, 3), (1, 2), (3, 4, 3)], 10)) == 22
    plans = list(islice(grasp(net, [(2, 3), (1, 2), (3, 4), (1,)], np.random.default_rng(0)), 20))
    assert all(sorted(sum(plan, ())) == sorted(set(sum(plan, ()))) for plan in plans)
    assert {net.value(plan) for plan in plans} == {17}  # always the richest route first


def test_phase_one_finds_columns_or_proves_that_there_are_none():
    problem = on_plane([(0, 0), (4, 0), (-4, 0), (4, 1)], [(1, [1]), (2, [2]), (3, [3])], 10)
    run = Run(problem, Limits())
    for clusters, bound in ([1, 3], 4), ([1, 2], -math.inf), ([2], 2):
        node = restrictions_of(run.net, [Decision(("site", k), True) for k in clusters])
        *_, last = ColumnGeneration(run, BpOptions()).rounds(node)
        assert last.bound == pytest.approx(bound)


def test_every_bound_on_the_way_is_true():
    informative = 0
    for seed in range(300):
        problem, reports = variant_problem(seed, *VARIANTS[seed % 4], 7), []
        run = Run(problem, Limits(), report=reports.append)
        branch_and_price(run, BpOptions(ng=2))
        bounds = [report.bound for report in reports if report.bound is not None]
        assert min(bounds) >= optimum(problem) * (1 - 1e-12), problem
        informative += len(set(bounds)) > 2
    assert informative > 20


def test_stops_at_once_when_the_start_collects_everything():
    result = solve(scattered(150, 2, 10**5), "bp")
    assert (result.status, result.stats) == ("optimal", {"iterations": 1})


def test_uses_all_its_time_over_many_lp_solves():
    """HiGHS's clock runs on across solves, so a plain time limit would end the search early."""
    result = solve(scattered(60, 2, 110, vehicles=4), "bp:lns=off,ng=1", time_limit=4)
    assert (result.status, result.message) == ("feasible", None)
    assert result.seconds > 3.9


def test_label_memory_ends_the_search_with_a_true_bound():
    problem = scattered(60, 3, 300)
    result = solve(problem, "bp:label_memory=1,ng=20,heuristic_pricing=off")
    assert result.status == "feasible"
    assert "raise label_memory" in result.message
    assert result.bound > result.profit > 0
