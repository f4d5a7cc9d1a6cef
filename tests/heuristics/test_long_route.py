"""The LNS's search for one long route."""

import math

import numpy as np
import pytest

from orienteer.compare import solve
from orienteer.core import Limits, Problem
from orienteer.core.solving.graph.network import arcs_of
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.core.solving.run import Run
from orienteer.heuristics.lns.long_route.annealing import iterate
from orienteer.heuristics.lns.long_route.construction import build
from orienteer.heuristics.lns.long_route.edge_assembly import Member, cross, make_assembly
from orienteer.heuristics.lns.long_route.graph import START, graph_of, is_undirected
from orienteer.heuristics.lns.long_route.price import Price
from orienteer.heuristics.lns.long_route.search import LongRouteSearch, long_route_search
from orienteer.heuristics.lns.long_route.state import make_workspace
from orienteer.heuristics.lns.long_route.tour import load
from orienteer.heuristics.lns.method import lns_warm_up, warm_up_lns


def on_points(points, budget, profits=None, **changes):
    """Node 0 is the depot, and node 1 is there to be another end."""
    n = len(points)
    parts = {
        "nodes": range(n),
        "travel": np.linalg.norm(points[:, None] - points, axis=2),
        "clusters": [(i, 1 if profits is None else profits[i], [i]) for i in range(2, n)],
        "start": [0],
        "end": [0],
        "budget": budget,
    }
    return Problem(**parts | changes)


def awkward(seed, n=300, budget=700):
    """With service times and any kind of end. Some have many ties, or are not metric."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 12, (n, 2)) * 8.0 if seed % 2 else rng.uniform(0, 100, (n, 2))
    service = rng.uniform(0, 2, n) * (np.arange(n) > 1)
    end = [[0], [1], "anywhere"][seed % 3]
    problem = on_points(points, budget, rng.integers(0, 9, n).tolist(), service=service, end=end)
    noise = rng.uniform(0.5, 1, (n, n))
    return problem.replace(travel=problem.travel * (noise + noise.T)) if seed > 3 else problem


def route_in(graph, links):
    """Follow the links, and make sure that all other nodes are linked to themselves."""
    path = [graph.end, START]
    while path[-1] != graph.end:
        onward = links[path[-1]].tolist()
        onward.remove(path[-2])
        path += onward
    others = np.setdiff1d(np.arange(len(links)), path)
    assert (links[others] == others[:, None]).all()
    return tuple(path[2:-1])


def totals_of(net, route):
    return net.value([route]), sum(net.time[arc] for arc in arcs_of(route)), len(route)


@pytest.mark.parametrize("seed", range(6))
def test_kicks_and_crossover_keep_routes_and_totals_sound(seed):
    net, rng = preprocess(awkward(seed)), np.random.default_rng(seed)
    graph, price, members = graph_of(net, 10), Price(1.0, 100.0), []
    for _ in range(4):
        work = make_workspace(graph)
        load(graph, work.tour)
        build(graph, work, rng.permutation(np.arange(1, graph.end, dtype=np.uint32)), rng)
        assert work.tour.totals.length <= net.limit
        for _ in range(20):
            iterate(graph, work, price, 25, 1.0, rng)
            totals = [work.tour.totals[name] for name in ("profit", "length", "stops")]
            assert totals == pytest.approx(totals_of(net, route_in(graph, work.tour.links)))
        members.append(Member(work.tour.links, np.array(totals)))
    assembly, taken = make_assembly(graph), 0
    for a, b in rng.integers(0, 4, (40, 2)):
        taken += cross(graph, assembly, members[a], members[b].links.copy(), price, rng)
        route = route_in(graph, members[a].links)
        assert members[a].totals == pytest.approx(totals_of(net, route))
    assert taken > 10


@pytest.mark.parametrize("seed", range(6))
def test_reaches_the_optimum_of_small_problems(seed):
    problem = awkward(seed, n=13, budget=250)
    run = Run(problem, Limits(60))
    LongRouteSearch(run, lambda: False).search(3000, math.inf, 1)
    assert run.net.fits(*run.routes)
    assert run.profit == solve(problem).bound


def test_finds_a_perfect_tour_of_a_grid():
    """No two of its points are closer than 1, so a budget of 400 buys 399 stops at most."""
    grid = np.array([(x, y) for x in range(25) for y in range(25)], dtype=float)
    assert solve(on_points(np.roll(grid, 300, axis=0), 400), "lns:iterations=2e4").profit == 399


def test_chooses_the_richer_of_two_remote_groups():
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 10, (302, 2)) + np.repeat(
        [[0, 0], [-900, 0], [990, 0]], [2, 160, 140], 0
    )
    problem = on_points(points, 2200, [0, 0] + [5] * 160 + [6] * 140)
    assert solve(problem, "lns:iterations=5000").profit == 6 * 140


@pytest.mark.parametrize("threads", [1, 3])
def test_seed_and_iterations_fix_the_result(threads):
    first, second, other = (
        solve(awkward(0), "lns:iterations=4000", seed=seed, threads=threads, time_limit=seconds)
        for seed, seconds in [(1, 60), (1, 600), (2, 60)]
    )
    assert (first.routes, first.stats) == (second.routes, second.stats)
    assert first.routes != other.routes
    assert 4000 - threads < first.stats["iterations"] <= 4000


def test_takes_only_one_long_route_on_undirected_travel():
    def is_taken(problem):
        return long_route_search(Run(problem, Limits(60)), lambda: False) is not None

    problem = awkward(0)
    one_way = problem.travel.copy()
    one_way[290, 7] += 0.001
    assert is_taken(problem)
    assert not is_undirected(preprocess(problem.replace(travel=one_way)))
    assert not is_taken(problem.replace(travel=one_way))
    assert not is_taken(problem.replace(budget=150))
    assert not is_taken(problem.replace(vehicles=2))
    assert lns_warm_up(problem.replace(vehicles=2)) is lns_warm_up(awkward(0, 100)) is warm_up_lns
