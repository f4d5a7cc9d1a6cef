"""The parts of `bc` that tiny problems hardly reach: its simplex method, combs, and threads."""

import itertools
import math
import threading
from collections import Counter

import highspy
import numpy as np
import pytest
from tiny import VARIANTS, on_plane, optimum, ruled_problem, scattered, variant_problem

from orienteer.core import Limits, visit, win
from orienteer.core.solving.branch_and_bound import lp as highs
from orienteer.core.solving.branch_and_bound.stop import SearchStopped
from orienteer.core.solving.run import Run
from orienteer.models.branch_and_cut import search
from orienteer.models.branch_and_cut.cuts.separation import Separator
from orienteer.models.branch_and_cut.cuts.terms import ACROSS
from orienteer.models.branch_and_cut.options import BcOptions
from orienteer.models.branch_and_cut.search import branch_and_cut
from orienteer.models.branch_and_cut.simplex.factors import Sparse
from orienteer.models.branch_and_cut.simplex.pivoting import INFEASIBLE, OPTIMAL, Goal, Programme
from orienteer.models.branch_and_cut.simplex.solver import Simplex


def searched(problem, threads=1, start=(), callback=lambda: None, **options):
    """Return the run of a search without a heuristic, and every bound that it reported."""
    reports = []
    run = Run(problem, Limits(600, threads=threads), start=start, report=reports.append)
    branch_and_cut(run, BcOptions(**options), callback)
    return run, [report.bound for report in reports if report.bound is not None]


def long_route(seed):
    """Some 25 stops, in turn plain, in pairs, asymmetric, under rule all, and with constraints."""
    kind, rng = seed % 5, np.random.default_rng(seed)
    problem = scattered(30, 1, 400, seed)
    if kind == 1:
        places = np.repeat(rng.uniform(0, 100, (30, 2)), 2, axis=0) + rng.uniform(0, 3, (60, 2))
        clusters = [(c.profit, [2 * c.id + 1, 2 * c.id + 2]) for c in problem.clusters]
        return on_plane([(50, 50), *places], clusters, 380)
    if kind == 2:
        return problem.replace(travel=problem.travel * rng.uniform(1, 1.05, problem.travel.shape))
    if kind == 3:
        clusters = [
            (k, profit, [*nodes, nodes[0] % 30 + 1]) for k, profit, nodes in problem.clusters
        ]
        return problem.replace(rule="all", clusters=clusters)
    if kind == 4:
        return problem.subject_to(win(0) + win(1) <= 1, visit(5) == 1, win(6) <= win(7))
    return problem


def test_the_simplex_method_agrees_with_highs_from_any_basis_even_a_singular_one():
    outcomes, simplex = Counter(), Simplex(lambda: None)
    for seed in range(150):
        rng = np.random.default_rng(seed)
        rows, count = rng.integers(2, 40), rng.integers(40, 90)
        matrix = rng.integers(-2, 3, (rows, count)) * (rng.random((rows, count)) < 0.3)
        limit, equal = rng.integers(-3, 4, rows) / 2, rng.random(rows) < 0.5
        profit = rng.uniform(-1, 1, count)
        other = highs.linear_programme(maximise=True)
        other.addVars(count, np.zeros(count), np.ones(count))
        other.changeColsCost(count, np.arange(count, dtype=np.int32), profit)
        other.addRows(rows, np.where(equal, limit, -math.inf), limit, *highs.sparse(matrix))
        other.run()

        matrix = np.hstack([matrix, np.eye(rows)])
        size, first, index, value = highs.sparse(matrix.T)
        columns = Sparse(np.append(first, size).astype(np.uint32), index.astype(np.uint32), value)
        upper = np.append(np.ones(count), 1000.0 * ~equal)
        lp = Programme(columns, limit, np.append(profit, np.zeros(rows)), 0 * upper, upper)
        status = 1.0 * (rng.permutation(count + rows) < rows)
        outcomes["singular"] += np.linalg.matrix_rank(matrix[:, status > 0]) < rows
        outcome = simplex.solve(lp, status, Goal(-math.inf, 1e-9))
        outcomes[outcome] += 1
        if other.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            assert outcome == OPTIMAL
            assert simplex.objective == pytest.approx(other.getObjectiveValue(), abs=1e-6)
            assert matrix @ simplex.basis.value == pytest.approx(limit, abs=1e-6)
        else:
            ray = simplex.basis.dual
            assert outcome == INFEASIBLE
            assert ray @ limit + np.maximum(-ray @ matrix, 0) @ upper < 0
    assert min(outcomes[key] for key in (OPTIMAL, INFEASIBLE, "singular")) > 15


def excess(cut, y, tail, head, x):
    """By how much a cut is violated, worked out from the definition of its terms."""
    code = np.frombuffer(cut, np.int16).tolist()
    total, at = -code[1], 2
    for _ in range(code[0]):
        form, size, needed = code[at : at + 3]
        nodes, at = code[at + 3 : at + 3 + size], at + 3 + size
        inside = np.bincount(nodes, minlength=len(y)) > 0
        if form == ACROSS:
            total += y[nodes[:needed]].sum() - x[inside[tail] ^ inside[head]].sum() / 2
        else:
            total += x[inside[tail] & inside[head]].sum() - y[nodes[needed:]].sum()
    return total


def walk_near(net, point, rng):
    """A random route that mostly follows the links of `point`, so that it is tight on its cuts."""
    weights = np.full(net.time.shape, 1e-4)
    weights[point.tail, point.head] += point.x
    weights, route = weights + weights.T, [0]
    for _ in range(rng.integers(2, len(net.worth))):
        chances = weights[route[-1]] * ~np.isin(net.site, net.site[route])
        route.append(int(np.argmax(chances * rng.random(len(chances)))))
    return np.array(route)


def test_cuts_are_violated_by_their_point_and_by_no_route(monkeypatch):
    rounds, separate, seen = [], Separator.cuts, Counter()

    def listen(self, point, prospects):
        rounds.append((point, cuts := separate(self, point, prospects)))
        return cuts

    monkeypatch.setattr(Separator, "cuts", listen)
    for seed in range(10):
        rounds.clear()
        net, rng = searched(long_route(seed))[0].net, np.random.default_rng(seed)
        for point, cuts in rounds[:25]:
            routes = [walk_near(net, point, rng) for _ in range(4 * bool(cuts))]
            for cut in cuts:
                assert excess(cut, point.y, point.tail, point.head, point.x) > 0.005
                terms, limit = np.frombuffer(cut, np.int16, 2)
                seen["combs", seed % 5] += terms > 1
                for route in routes if limit >= 0 else ():  # others hold for better plans only
                    y, x = np.bincount(route, minlength=len(point.y)), np.ones(len(route))
                    most = excess(cut, y, route, np.roll(route, 1), x)
                    assert most <= 0
                    seen["tight"] += terms > 1 and most == 0
    assert min(seen.values()) > 5, seen


@pytest.mark.parametrize("seed", range(10))
def test_combs_fixing_and_threads_change_no_optimum_and_every_bound_is_true(seed):
    """The plan before the last, as a start, invites a wrong pruning."""
    problem, plans = long_route(seed), []
    plain = Run(problem, Limits(600), report=lambda progress: plans.append(progress.routes))
    branch_and_cut(plain, BcOptions(combs=False, fixing=False))
    second_best = list(dict.fromkeys(plans))[-2]
    for threads, start in (1, second_best), (3, ()):
        run, bounds = searched(problem, threads, start)
        assert run.profit == min(bounds) == plain.profit == plain.progress.bound


def test_threads_equal_brute_force():
    for seed in range(120):
        problem = variant_problem(seed, *VARIANTS[seed % 4], 7).replace(vehicles=1)
        problem = ruled_problem(seed, one_vehicle=True) if seed % 3 == 0 else problem
        run, bounds = searched(problem, threads=2)
        assert run.attained == pytest.approx(optimum(problem)), problem
        assert min(bounds) == pytest.approx(optimum(problem)), problem


@pytest.mark.parametrize("failing", ["caller", "helper"])
def test_one_thread_stops_the_others_and_its_node_still_counts(monkeypatch, failing):
    problem, relax, visits = long_route(3), search._Search._relax, itertools.count()
    best, caller, threads = (
        searched(problem)[0].profit,
        threading.current_thread(),
        threading.active_count(),
    )
    both = threading.Barrier(2, timeout=60)

    def fail(*arguments, **keywords):
        if next(visits) in (1, 2):  # the children of the root, of which each thread takes one
            both.wait()
            if (threading.current_thread() is caller) == (failing == "caller"):
                raise SearchStopped("enough")
        return relax(*arguments, **keywords)

    monkeypatch.setattr(search._Search, "_relax", fail)
    run, bounds = searched(problem, threads=2)
    assert (run.progress.message, threading.active_count()) == ("enough", threads)
    assert min(bounds) == math.floor(dict(run.progress.stats)["root_bound"]) > best
