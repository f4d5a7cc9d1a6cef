"""The problem, the checker, preprocessing and the rounding of bounds."""

import dataclasses
import math
import pickle
from itertools import combinations

import numpy as np
import pytest
from tiny import on_legs, on_plane, random_problem

from orienteer.core import InputError, Limits, Solution, check
from orienteer.core.solving.bounds import ProfitSteps, exceeds
from orienteer.core.solving.exhaustive import quickest_routes
from orienteer.core.solving.graph.preprocessing import conflicts, preprocess

LINE = on_plane([(0, 0), (1, 0), (2, 0), (3, 0), (4, 0)], [(5, [1, 2]), (7, [3])], 6)


def test_problem_is_immutable_and_owns_its_data():
    travel = np.ones((5, 5))
    problem = LINE.replace(travel=travel)
    travel[0, 1] = 99
    copy = pickle.loads(pickle.dumps(problem))
    assert problem.travel[0, 1] == 1
    assert (copy, hash(copy)) == (problem, hash(problem))
    assert problem != LINE
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.budget = 1
    with pytest.raises(ValueError, match="read-only"):
        copy.travel[0, 1] = 2


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"nodes": [0, 1, 2, 3, 3]}, "id 3 stands twice"),
        ({"nodes": [0, 1, 2, 3, None]}, "number or text"),
        ({"travel": np.ones((4, 5))}, r"shape \(5, 5\)"),
        ({"travel": -np.eye(5)[::-1]}, "from 0 to 4 must be a number and not negative"),
        ({"travel": np.full((5, 5), np.nan)}, "is nan"),
        ({"budget": -1}, "must not be negative"),
        ({"budget": math.inf}, "finite number"),
        ({"vehicles": 1.5}, "whole number"),
        ({"vehicles": True}, "finite number"),
        ({"rule": "al"}, "did you mean 'all'"),
        ({"start": []}, "must not be empty"),
        ({"start": "0"}, "must be a list"),
        ({"end": [9]}, "node 9, which does not exist"),
        ({"end": [3]}, '"anywhere"'),
        ({"clusters": [("a", 1, [1]), ("a", 1, [2])]}, "given twice"),
        ({"clusters": [("a", 1, [1]), ("b", 1, [1])]}, "must not overlap"),
        ({"clusters": [("a", -1, [1])]}, "profit of cluster 'a' must not be negative"),
        ({"clusters": [("a", 1e16, [1])]}, "larger unit"),
        ({"clusters": [("a", 1, [])]}, "must not be empty"),
        ({"service": [1, 0, 0, 0, 0]}, "only customers are served"),
        ({"windows": [(3, 2)] * 5}, "closes before it opens"),
    ],
)
def test_bad_problems_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        LINE.replace(**changes)


@pytest.mark.parametrize("limits", [(0, 1), (-1, 1), (math.nan, 1), (1, 0), ("1", 1)])
def test_bad_limits_are_refused(limits):
    with pytest.raises(InputError, match="must be"):
        Limits(*limits)


def test_split_budget_rounds_up():
    team = LINE.split_budget(4)
    assert (team.vehicles, team.budget, team.variant, LINE.variant) == (4, 2, "STOP", "SOP")


def test_checker_computes_profit_and_durations():
    verdict = check(LINE, Solution([[0, 1, 3, 0]]))
    assert (verdict.feasible, verdict.profit, verdict.durations) == (True, 12, (6,))
    assert (check(LINE, []).feasible, check(LINE, []).profit) == (True, 0)


@pytest.mark.parametrize(
    ("changes", "routes", "cause"),
    [
        ({"budget": 5}, [[0, 3, 0]], "takes 6, over the budget of 5"),
        ({}, [[0, 1, 0], [0, 3, 0]], "2 routes are used"),
        ({}, [[1, 3, 0]], "not a start node"),
        ({}, [[0, 1, 3]], "not an end node"),
        ({}, [[0, "1", 0]], "does not exist"),
        ({}, [[0, 1, 2, 0]], "cluster 0 is visited more than once"),
        ({"vehicles": 2}, [[0, 3, 0]] * 2, "node 3 is visited 2 times"),
        ({"budget": 99}, [[0, 4, 0]], "node 4 is visited, but is in no cluster"),
        ({"budget": 99}, [[0, 1, 0, 3, 0]], "node 0 is visited, but is in no cluster"),
        ({"service": [0, 0, 0, 1, 0]}, [[0, 3, 0]], "takes 7"),
        ({"windows": [(0, 9), (0, 9), (0, 9), (0, 2), (0, 9)]}, [[0, 3, 0]], "closes at 2"),
        ({"windows": [(0, 9), (5.5, 9), (0, 9), (0, 9), (0, 9)]}, [[0, 1, 0]], "takes 6.5"),
    ],
)
def test_checker_names_the_rule_that_is_broken(changes, routes, cause):
    (violation,) = check(LINE.replace(**changes), routes).violations
    assert cause in violation


def test_rule_all_needs_every_member_by_any_vehicle():
    problem = LINE.replace(rule="all", vehicles=2, clusters=[("a", 5, [1, 2]), ("b", 7, [2, 3])])
    plans = [[0, 2, 0]], [[0, 1, 0], [0, 2, 0]], [[0, 1, 2, 3, 0]]
    verdicts = [check(problem, routes) for routes in plans]
    assert [(v.feasible, v.profit) for v in verdicts] == [(True, 0), (True, 5), (True, 12)]


def test_preprocessing_drops_what_is_out_of_reach():
    net = preprocess(on_plane([(0, 0), (4, 0), (-4, 0), (9, 0)], [(1, [1]), (2, [2]), (3, [3])], 9))
    assert net.profit.tolist() == [0, 1, 2]
    assert net.arcs() == [(0, 1), (0, 2), (1, 0), (2, 0)]
    assert conflicts(net) == [(1, 2)]


def test_preprocessing_follows_detours():
    """Neither A nor C has a way home of its own, and they meet only through B."""
    legs = {("start", "A"): 1, ("A", "B"): 1, ("B", "C"): 1, ("C", "D"): 1, ("D", "end"): 1}
    net = preprocess(on_legs(legs, dict.fromkeys("ABCD", 1), 5))
    assert (len(net.clusters), conflicts(net)) == (4, [])


def test_preprocessing_loses_no_feasible_route():
    for seed in range(200):
        problem = random_problem(seed)
        net = preprocess(problem)
        # Node ids begin with their cluster's position in the problem.
        original = [int(problem.nodes[net.origin[net.first[k]]][0]) for k in net.clusters]
        apart = {(original[a - 1], original[b - 1]) for a, b in conflicts(net)}
        for seen in quickest_routes(problem):
            served = [k for k in range(len(problem.clusters)) if seen >> k & 1]
            assert set(served) <= set(original), problem
            assert not apart & set(combinations(served, 2)), problem


@pytest.mark.parametrize(
    ("profits", "bound", "rounded"),
    [
        ([3, 4], 6.9, 6),
        ([3, 4], 6.9999999, 7),
        ([10, 15], 24, 20),
        ([3, 4.5], 6.9, 6),
        ([0.1, 0.7], 0.1 + 0.7, 0.8),
        ([3, 1 / 3], 6.9, 6.9),
        ([3, 1 / 3], 1e-12, 0),
        ([429_496_729, 1], 429_496_730.5, 429_496_730),
    ],
)
def test_bounds_round_down_only_where_that_is_safe(profits, bound, rounded):
    assert ProfitSteps(np.array(profits, dtype=float)).round_down(bound) == rounded


def test_whole_values_are_compared_exactly():
    assert exceeds(10**14 + 1, 10**14)
    assert not exceeds(0.1 + 0.2, 0.3)
    assert exceeds(2e-9, 1e-9)
