"""The kernels of the published large neighbourhood search."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from tiny import optimum, random_problem, scattered, with_overlaps, with_windows

from orienteer.compare import solve
from orienteer.core.solving.graph.network import arcs_of
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.heuristics.kernels.ranking import draw, enter, make_ranking, roulette
from orienteer.heuristics.kernels.tours import UNSERVED
from orienteer.heuristics.lns_paper import insertion, removal
from orienteer.heuristics.lns_paper.plan import cost_with, cost_without, make_plan, plan_routes
from orienteer.heuristics.lns_paper.workspace import make_workspace


def quickest(net, clusters):
    """The least duration of a sequence of clusters, over every choice of nodes."""
    choices = product(*(net.members(k) for k in clusters))
    return min(sum(net.time[arc] for arc in arcs_of(route)) for route in choices)


def sequences(plan):
    return [stops[1 : size + 1].tolist() for stops, size in zip(plan.stops, plan.size, strict=True)]


def served(plan):
    return {k for sequence in sequences(plan) for k in sequence}


def full_plan(net, rng):
    plan, work = make_plan(net), make_workspace(net)
    insertion.apply_insertion(net, plan, work, insertion.RANDOM_ORDER, 0.0, rng)
    return plan, work


def test_recursion_equals_the_best_choice_of_nodes():
    net = preprocess(scattered(6, 3, 1000))
    plan, order = make_plan(net, [(1, 7, 4, 13)]), [1, 3, 2, 5]
    assert plan.cost[0] == pytest.approx(quickest(net, order))
    for at, (before, after) in enumerate(zip([0, *order], [*order, 0], strict=True)):
        longer = [*order[:at], 6, *order[at:]]
        assert cost_with(net, plan, 6, before, after) == pytest.approx(quickest(net, longer))
    for at in range(4):
        shorter = order[:at] + order[at + 1 :]
        assert cost_without(net, plan, 0, at + 1) == pytest.approx(quickest(net, shorter))


@pytest.mark.parametrize("insert", range(9))
@pytest.mark.parametrize("remove", range(5))
def test_every_pair_of_operators_keeps_a_plan_sound(remove, insert):
    for seed in range(21):
        net, rng = preprocess(random_problem(seed)), np.random.default_rng(seed)
        plan, work = full_plan(net, rng)
        before = served(plan)
        removal.apply_removal(net, plan, work, remove, 2, rng)
        assert served(plan) <= before
        assert len(served(plan)) <= max(0, len(before) - 2)
        insertion.apply_insertion(net, plan, work, insert, seed % 2 * work.longest / 10, rng)
        assert served(plan) == set(np.flatnonzero(plan.vehicle != UNSERVED))
        assert all(map(net.fits, plan_routes(net, plan)))
        assert plan.cost == pytest.approx([quickest(net, order) for order in sequences(plan)])


@pytest.mark.parametrize("insert", range(9))
def test_insertion_stops_only_when_nothing_fits(insert):
    net = preprocess(scattered(12, 1, 130, vehicles=3))
    plan = make_plan(net)
    insertion.apply_insertion(net, plan, make_workspace(net), insert, 0.0, np.random.default_rng(0))
    left = set(net.sites) - served(plan)
    assert left
    for k, order in product(left, sequences(plan)):
        for at in range(len(order) + 1):
            assert quickest(net, [*order[:at], k, *order[at:]]) > net.limit


def test_each_removal_prefers_what_its_name_says():
    net, rng = preprocess(scattered(8, 1, 1000, seed=5)), np.random.default_rng(0)
    order, work = list(net.sites), make_workspace(net)
    cost = {k: quickest(net, [other for other in order if other != k]) for k in order}
    favourites = {
        removal.WORST_COST: min(order, key=cost.get),
        removal.WORST_PROFIT: min(order, key=lambda k: net.profit[k]),
        removal.WORST_PROFIT_OVER_COST: max(
            order, key=lambda k: (net.profit.sum() - net.profit[k]) / cost[k]
        ),
    }

    def commonest(operator, count):
        removed = Counter()
        for _ in range(200):
            plan = make_plan(net, [tuple(order)])
            removal.apply_removal(net, plan, work, operator, count, rng)
            removed[tuple(sorted(set(order) - served(plan)))] += 1
        return removed.most_common(1)[0][0]

    for operator, favourite in favourites.items():
        assert commonest(operator, 1) == (favourite,)
    a, b = commonest(removal.RELATED, 2)
    assert b == 1 + np.argsort(net.time[a, 1:])[1]  # the nearest but for a itself


def test_regret_adds_up_the_next_best_routes():
    work = make_workspace(preprocess(scattered(4, 1, 1000, vehicles=4)))
    work.increase[1:4] = [7, 2, np.inf, 3], [np.inf, 4, np.inf, 9], [np.inf, np.inf, 1, np.inf]
    regrets = [insertion._regret(work, k, depth) for k, depth in product((1, 2, 3), (2, 3))]
    assert regrets == [(2, 1), (3, 6), (2, 5), (2, 5), (1, 0), (1, 0)]


def test_draws_follow_rank_and_weight():
    rng, ranking = np.random.default_rng(0), make_ranking(30)
    keys = rng.integers(0, 10, 30).astype(float)
    for k, key in enumerate(keys):
        enter(ranking, k, key)
    assert [keys[draw(ranking, 1e9, rng)] for _ in keys] == sorted(keys)
    spins = np.bincount([roulette(np.array([1.0, 0.0, 3.0]), rng) for _ in range(4000)])
    assert spins / 4000 == pytest.approx([0.25, 0, 0.75], abs=0.03)


def test_finds_the_optimum_of_small_metric_problems():
    for seed in range(20):
        problem = scattered(7, 2, 120, seed, vehicles=1 + seed % 2)
        assert solve(problem, "lns-paper:ruin=12").profit == optimum(problem)


@pytest.mark.parametrize("change", [with_overlaps, with_windows])
def test_finds_the_optimum_under_rule_all_and_with_windows(change):
    for seed in range(20):
        problem = change(
            scattered(7, 2, 120, seed, vehicles=1 + seed % 2), np.random.default_rng(seed)
        )
        assert solve(problem, "lns-paper:ruin=12").profit == optimum(problem)


def test_runs_the_published_number_of_iterations():
    assert solve(scattered(20, 2, 150, vehicles=2), "lns-paper").stats == {"iterations": 20_000}
