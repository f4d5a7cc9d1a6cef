"""The search over sets of clusters, against brute force and with no plan to start from."""

from itertools import combinations

import numpy as np
import pytest
from tiny import optimum, variant_problem

from orienteer.compare import solve
from orienteer.compare.methods.auto.cluster_sets import SOLVERS
from orienteer.compare.methods.auto.method import AUTO
from orienteer.compare.methods.auto.options import AutoOptions
from orienteer.core import Limits, Problem
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.core.solving.run import Run
from orienteer.heuristics.lns.method import warm_up_lns_with_long_route
from orienteer.instances import generate
from orienteer.models.cluster_sets import assignment
from orienteer.models.cluster_sets.metric import metric_of
from orienteer.models.cluster_sets.open_sets import Solvers
from orienteer.models.cluster_sets.search import SetSearch

WITHOUT_HEURISTIC = Solvers(lambda run: [], SOLVERS.exact)


def shortest_longest_route(times, vehicles):
    """The least budget with which the fleet serves every node, by dynamic programming."""
    n = len(times) - 1
    ending = np.full((2**n, n), np.inf)
    for last in range(n):
        ending[1 << last, last] = times[0, last + 1]
    for served in range(1, 2**n):
        onward = (ending[served][:, None] + times[1:, 1:]).min(axis=0)
        for last in (last for last in range(n) if not served >> last & 1):
            ending[served | 1 << last, last] = onward[last]
    best = one = np.append(0, (ending + times[1:, 0]).min(axis=1)[1:])
    sets = np.arange(2**n)
    for _ in range(vehicles - 1):
        parts = (sets[sets & ~served == 0] for served in sets)
        best = np.array([np.maximum(one[p], best[p[-1] ^ p]).min() for p in parts])
    return best[-1]


@pytest.mark.parametrize("vehicles", [1, 2, 3, 4])
def test_a_set_is_refuted_only_below_the_least_budget_that_serves_it(vehicles):
    refuted = 0
    for seed in range(40):
        rng, n = np.random.default_rng(seed), 2 + seed % 8
        points = rng.integers(0, 30, (n + 1, 2)) + np.array([[0, 0]] + [[seed % 3 * 20, 0]] * n)
        times = np.linalg.norm(points[:, None] - points, axis=2)
        times = np.ceil(times) if seed % 2 else times * 10.0 ** (seed % 7 - 3)
        service = np.append(0, rng.random(n)) * times.mean() * (seed % 4 == 0)
        least = shortest_longest_route(times + service[:, None], vehicles)
        for share in 1, 0.9:
            each = [(node, 1, [node]) for node in range(1, n + 1)]
            parts = {"start": [0], "end": [0], "service": service, "clusters": each}
            net = preprocess(
                Problem(nodes=range(n + 1), travel=times, budget=least * share, **parts)
            )
            if len(net.customers) < n:
                refuted += 1
                continue
            search = assignment.new_search(metric_of(net), vehicles)
            verdict = assignment.test_set(search, np.arange(1, n + 1), 10, 10**9)
            assert share < 1 or verdict != assignment.REFUTED, seed
            refuted += verdict == assignment.REFUTED
    assert refuted >= 38


@pytest.mark.parametrize(("solvers", "threads"), [(WITHOUT_HEURISTIC, 1), (SOLVERS, 2)])
def test_the_bound_is_true_on_every_kind_of_travel(solvers, threads):
    proven = 0
    for seed in range(threads, 140, 2):
        problem = variant_problem(seed, "all", windows=False)
        run, best = Run(problem, Limits(60, threads)), optimum(problem)
        run.prove(run.reachable)
        SetSearch(run, solvers).search(60)
        assert run.profit - 1e-9 <= best <= run.progress.bound + 1e-9, seed
        proven += run.over
    assert proven >= 40  # in the others, shortest paths promise more than real routes keep


def many_sets(seed):
    """Eight clusters of two, so that passes have several floors and leave sets open."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 50, (13, 2))
    pairs = rng.permutation(list(combinations(range(1, 13), 2)))[:8].tolist()
    return Problem(
        nodes=range(13),
        travel=np.ceil(np.linalg.norm(points[:, None] - points, axis=2)),
        clusters=[(k, int(rng.integers(1, 30)), pair) for k, pair in enumerate(pairs)],
        start=[0],
        end=[0],
        budget=(130, 90, 75)[seed % 3],
        vehicles=1 + seed % 3,
        rule="all",
    )


@pytest.mark.parametrize("threads", [1, 2])
def test_passes_agree_with_branch_and_price(threads):
    for seed in range(threads, 24, 2):
        run = Run(problem := many_sets(seed), Limits(60, threads))
        SetSearch(run, WITHOUT_HEURISTIC).search(60)
        assert run.profit == run.progress.bound == solve(problem, "bp").profit, seed


def test_auto_searches_sets_unless_told_not_to():
    problem = generate("random", nodes=41, clusters=8, rule="all", vehicles=2, seed=1)
    with_sets, without = (solve(problem, f"auto:sets={on}") for on in ("on", "off"))
    assert (with_sets.status, with_sets.profit) == ("optimal", without.profit)
    assert "sets_seconds" in with_sets.stats.keys() - without.stats


def test_the_lns_is_compiled_for_the_long_route_of_a_large_set():
    problem = generate("random", nodes=400, clusters=10, rule="all")
    assert warm_up_lns_with_long_route in AUTO.load_warm_ups(problem, AutoOptions(), False)
