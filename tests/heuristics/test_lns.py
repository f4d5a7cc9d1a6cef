"""The tuned large neighbourhood search."""

import numpy as np
import pytest
from tiny import VARIANTS, on_legs, on_plane, optimum, scattered, variant_problem

from orienteer.compare import solve
from orienteer.core.solving.graph.network import arcs_of
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.heuristics.kernels.tours import (
    UNSERVED,
    make_tours,
    stored_routes,
    warp_between,
    warp_through,
)
from orienteer.heuristics.lns.annealing import iterate
from orienteer.heuristics.lns.neighbours import neighbours_of
from orienteer.heuristics.lns.scales import profit_caps
from orienteer.heuristics.lns.state import make_chain, make_workspace


def middling(rule, windows, seed=0, vehicles=3):
    """Large enough for the neighbour lists, with service times and travel that is not metric."""
    rng = np.random.default_rng(seed)
    problem = scattered(
        70, 3, 250 if windows or vehicles == 1 else 120, seed, vehicles=vehicles, rule=rule
    )
    n = len(problem.nodes)
    opens = rng.uniform(0, 150, n) * (np.arange(n) > 0)
    return problem.replace(
        travel=problem.travel * rng.uniform(1, 1.3, (n, n)),
        service=rng.uniform(0, 2, n) * (np.arange(n) > 0),
        windows=np.column_stack([opens, np.where(opens, opens + 90, 250)]) if windows else None,
    )


@pytest.mark.parametrize(("rule", "windows"), VARIANTS)
def test_finds_the_optimum_of_awkward_problems(rule, windows):
    for seed in range(105):
        problem = variant_problem(seed, rule, windows)
        assert solve(problem, "lns").profit == pytest.approx(optimum(problem), rel=1e-12), problem


@pytest.mark.parametrize("vehicles", [1, 2])
def test_reaches_what_branch_and_price_proves(vehicles):
    problem = scattered(20, 3, 140 / vehicles, vehicles=vehicles)
    proof = solve(problem, "bp:lns=off")
    assert (proof.status, proof.profit) == ("optimal", solve(problem, "lns:iterations=2e4").profit)


@pytest.mark.parametrize(("rule", "windows"), VARIANTS)
@pytest.mark.parametrize("vehicles", [1, 3])
def test_steps_and_grafts_keep_a_plan_sound(rule, windows, vehicles):
    net, rng = preprocess(middling(rule, windows, vehicles=vehicles)), np.random.default_rng(0)
    work = make_workspace(net, neighbours_of(net))
    for _ in range(3):
        chain, tours = make_chain(net), make_tours(net, soft=work.parameters.soft_windows)
        for _ in range(100):
            iterate(net, tours, work, chain, 7, work.mean_profit, rng)
            routes = stored_routes(tours.stops)
            stops = sorted(u for route in routes for u in route)
            assert routes == stored_routes(chain.current)
            assert stops == np.flatnonzero(tours.route != UNSERVED).tolist()
            assert stops == tours.chosen[tours.chosen != UNSERVED].tolist()
            assert [list(tours.position[list(route)]) for route in routes] == [
                list(range(1, len(route) + 1)) for route in routes
            ]
            lengths = [sum(net.time[arc] for arc in arcs_of(route)) for route in routes]
            assert tours.length.tolist() == lengths
            if tours.soft:
                assert [warp == 0 for warp in tours.warp] == list(map(net.fits, routes))
        best = stored_routes(chain.best)
        assert all(map(net.fits, best))
        assert net.value(best) == chain.state.best > 0
        work = work._replace(parents=np.concatenate([work.parents, chain.best]))


def test_time_warp_of_a_change_is_foreseen():
    net, rng = preprocess(middling("any", True, vehicles=1)), np.random.default_rng(0)
    for _ in range(50):
        u, *route = rng.choice(net.first[1:-1], 8, replace=False).tolist()
        p, tours = int(rng.integers(8)), make_tours(net, [tuple(route)], soft=True)
        longer = make_tours(net, [(*route[:p], u, *route[p:])], soft=True)
        added = warp_through(net, tours, u, 0, p, p + 1)
        added -= warp_between(tours, 0, p, p + 1, tours.leg[0, p])
        assert 0 < tours.warp[0] == pytest.approx(longer.warp[0] - added)


@pytest.mark.parametrize("seed", range(3))
def test_small_profits_count_beside_huge_ones(seed):
    """Any prize above all the small profits together leads to the same best plan."""
    problem = scattered(35, 1, 230, seed)

    def with_prizes(prize):
        clusters = [c._replace(profit=prize) for c in problem.clusters[:3]]
        return problem.replace(clusters=[*clusters, *problem.clusters[3:]])

    best = solve(with_prizes(10_000), "bc")
    prizes, small = divmod(best.profit, 10_000)
    assert best.status == "optimal"
    assert solve(with_prizes(1e9), "lns:iterations=2e4").profit == prizes * 1e9 + small


def test_profits_of_like_size_have_one_scale():
    assert profit_caps(preprocess(scattered(50, 3, 1000))) == [np.inf]


def test_neighbours_are_the_nearest_nodes_of_other_sites():
    net = preprocess(scattered(50, 3, 1000))
    near = neighbours_of(net)
    for k in net.sites:
        others = [v for v in net.customers if net.site[v] != k]
        apart = net.time[net.members(k)].min(axis=0)
        assert list(near.of_site[k]) == sorted(others, key=apart.__getitem__)[:96]
        assert list(net.time[near.via[k], near.of_site[k]]) == list(apart[near.of_site[k]])
        u = net.first[k]
        assert list(near.of_node[u]) == sorted(others, key=net.time[u].__getitem__)[:96]


def test_finds_a_route_of_which_no_part_fits():
    legs = {("start", "a"): 1, ("a", "b"): 1, ("b", "c"): 1, ("c", "end"): 1}
    assert solve(on_legs(legs, {"a": 0, "b": 5, "c": 0}, 4), "lns").profit == 5


def test_moves_a_whole_route_that_a_greedy_plan_puts_in_the_wrong_place():
    points = [(0, 0), *[(-10, 0)] * 3, *[(10, 0)] * 4]
    problem = on_plane(points, [(9 if i <= 3 else 7, [i]) for i in range(1, 8)], 20)
    assert [solve(problem, "lns", seed=seed).profit for seed in range(5)] == [28] * 5


@pytest.mark.parametrize(("rule", "windows"), VARIANTS)
@pytest.mark.parametrize("threads", [1, 3])
def test_seed_and_iterations_fix_the_result(rule, windows, threads):
    problem = middling(rule, windows)
    untidied = {"threads": threads, "tidy": False}  # tidying may lead two seeds to one plan
    first, second, other = (
        solve(problem, "lns:iterations=6000", seed=seed, time_limit=seconds, **untidied)
        for seed, seconds in [(1, 60), (1, 600), (2, 60)]
    )
    assert (first.routes, first.stats) == (second.routes, second.stats)
    assert first.routes != other.routes
    assert 6000 - threads < first.stats["iterations"] <= 6000


def test_stops_once_it_has_everything():
    result = solve(scattered(40, 2, 5000), "lns:iterations=1e12")
    assert result.profit == sum(c.profit for c in scattered(40, 2, 5000).clusters)
    assert result.stats["iterations"] < 1000


@pytest.mark.parametrize("method", ["lns", "lns:iterations=1e12", "lns-paper:iterations=1e12"])
def test_time_limit_ends_a_long_search(method):
    result = solve(scattered(80, 2, 150), method, time_limit=0.5)
    assert (result.status, result.message) == ("feasible", None)
    assert 0 < result.stats["iterations"] < 5e6
