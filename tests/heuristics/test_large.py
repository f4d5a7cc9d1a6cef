"""Problems with too many nodes to hold their matrix twice."""

import pickle
import tracemalloc

import numpy as np
import pytest
from tiny import scattered

from orienteer.compare import solve
from orienteer.core import check
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.instances import distances, read, write


def measured(rule, monkeypatch):
    """A problem that holds its matrix, and the same one as a large problem would be."""
    problem = scattered(100, 3, 70, vehicles=2)
    points = np.random.default_rng(0).uniform(0, 80, (301, len(distances.axes(rule))))
    travel = distances.travel_between(rule, points)
    budget = float(np.median(travel[0])) * 2
    problem = problem.replace(travel=travel, coordinates=points, distance=rule, budget=budget)
    monkeypatch.setattr(distances, "MOST_STORED", 300)
    return problem, problem.replace(travel=distances.travel_between(rule, points))


@pytest.mark.parametrize("rule", distances.RULES)
def test_measured_travel_is_the_same_problem(rule, monkeypatch, tmp_path):
    stored, large = measured(rule, monkeypatch)
    write(large, tmp_path / "large.json")
    copy = pickle.loads(data := pickle.dumps(large))
    assert len(data) < stored.travel.nbytes / 10
    assert stored == large == copy == read(tmp_path / "large.json")
    assert large != stored.replace(travel=stored.travel + 1)
    net, other = preprocess(stored), preprocess(large)
    assert 1 < len(net.site) < 301
    assert np.array_equal(net.time, other.time)
    assert np.array_equal(net.time[1:, 1:], stored.travel[np.ix_(net.origin[1:], net.origin[1:])])
    assert "travel" not in vars(large)
    assert np.array_equal(large.travel, stored.travel)


def test_measured_travel_is_solved_and_checked(monkeypatch):
    stored, large = measured("CEIL_2D", monkeypatch)
    result = solve(large, "lns:iterations=500")
    assert result.routes == solve(stored, "lns:iterations=500").routes
    assert check(large, result.routes) == check(stored, result.routes)


def test_preprocessing_holds_one_matrix():
    points = np.random.default_rng(0).uniform(0, 100, (2101, 2))
    problem = scattered(700, 3, 150).replace(travel=distances.travel_between("euclidean", points))
    tracemalloc.start()
    preprocess(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.4 * 8 * 2101**2
