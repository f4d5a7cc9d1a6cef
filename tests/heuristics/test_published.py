"""The parts of alns, split and masop, each against enumeration, and PyVRP's set-up."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from tiny import on_plane, optimum, random_problem, scattered, with_overlaps, with_windows

from orienteer.compare import solve
from orienteer.core.solving.graph.network import arcs_of
from orienteer.core.solving.graph.preprocessing import preprocess
from orienteer.heuristics.alns import operators
from orienteer.heuristics.alns.paths import decode, make_paths, visited_routes
from orienteer.heuristics.kernels.adaptive_weights import adapt, make_wheel, reward
from orienteer.heuristics.kernels.ranking import make_ranking
from orienteer.heuristics.kernels.tours import make_tours, stored_plan, stored_routes
from orienteer.heuristics.masop.knapsack import Packing, pack
from orienteer.heuristics.masop.mip import with_best_insertions
from orienteer.heuristics.masop.moves import best_move, improve_tour, make_move, make_scratch
from orienteer.heuristics.masop.search import greedy_tour
from orienteer.heuristics.split import bound


def length(net, route):
    return sum(net.time[arc] for arc in arcs_of(route))


def improved(net, route):
    tours = make_tours(net, [route])
    improve_tour(net, tours, make_scratch(net))
    return stored_routes(tours.stops)[0]


@pytest.mark.parametrize(
    ("method", "changes", "why"),
    [
        ("alns", {"rule": "all"}, "only rule any"),
        ("pyvrp", {"rule": "all"}, "only rule any"),
        ("masop", {"rule": "all"}, "only rule any"),
        ("masop", {"vehicles": 2}, "only one vehicle"),
        ("masop", {"windows": [(0, 50)] * 9}, "no windows"),
        ("split", {}, "only rule all"),
        ("split", {"rule": "all", "windows": [(0, 50)] * 9}, "no windows"),
    ],
)
def test_says_what_it_cannot_take(method, changes, why):
    result = solve(scattered(4, 2, 100, **changes), method)
    assert (result.status, result.profit) == ("unsupported", None)
    assert why in result.message


@pytest.mark.parametrize(
    ("method", "change", "fleets"),
    [
        ("alns", with_windows, 2),
        ("pyvrp:prizes=100", with_windows, 2),
        ("split", with_overlaps, 2),
        ("masop", None, 1),
        ("masop:mip=off", None, 1),
    ],
)
def test_finds_most_optima_of_small_metric_problems(method, change, fleets):
    found = 0
    for seed in range(10):
        problem = scattered(7, 2, 120, seed, vehicles=1 + seed % fleets)
        problem = change(problem, np.random.default_rng(seed)) if change else problem
        found += solve(problem, method).profit == optimum(problem)
    assert found >= 9


def test_weights_follow_mean_scores():
    wheel = make_wheel(3)
    for operator, score in (0, 10.0), (0, 30.0), (1, 5.0):
        reward(wheel, operator, score)
    adapt(wheel, 0.25)
    assert wheel.weights.tolist() == [0.75 + 5, 0.75 + 1.25, 0.75]
    assert not wheel.uses.any()


def test_tour_improvement_untangles_a_circle_and_takes_its_inner_nodes():
    angles = np.linspace(0, 2 * np.pi, 31)[:-1]
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    clusters = [(1, [k, 29 + k]) for k in range(1, 30)]
    net = preprocess(on_plane([*ring, *(1.5 * ring[1:])], clusters, 1000))
    route = improved(net, tuple(2 * np.random.default_rng(0).permutation(29) + 2))
    assert length(net, route) == pytest.approx(60 * np.sin(np.pi / 30))


def test_tour_improvement_never_lengthens_an_awkward_route():
    for seed in range(70):
        net = preprocess(random_problem(seed).replace(vehicles=1))
        route = tuple(net.first[1:-1].tolist())
        better = improved(net, route)
        assert sorted(net.site[list(better)]) == list(net.sites)
        assert length(net, better) <= length(net, route)


def test_tabu_move_is_the_best_insertion_or_swap():
    for seed in range(20):
        net, rng = preprocess(scattered(12, 2, 190, seed)), np.random.default_rng(seed)
        route, tabu = greedy_tour(net)[: 3 + seed % 4], rng.integers(-2, 2, len(net.worth))
        free = [u for u in net.customers if tabu[net.site[u]] <= 0]
        rests = [route, *(tuple(v for v in route if v != u) for u in route if u in free)]
        neighbours = [
            (*rest[:p], u, *rest[p:])
            for rest, u in product(rests, free)
            for p in range(len(rest) + 1)
            if not net.visited([route])[net.site[u]]
        ]
        best = max((net.value([r]), -length(net, r)) for r in neighbours if net.fits(r))
        tours = make_tours(net, [route])
        make_move(net, tours, best_move(net, tours, make_scratch(net), tabu))
        assert (net.value(stored_routes(tours.stops)), -tours.length[0]) == pytest.approx(best)


def test_mip_move_fills_each_gap_with_up_to_two_clusters():
    for seed in range(6):
        net = preprocess(scattered(6, 2, 150, seed))
        (u, *_), gaps = greedy_tour(net), [()]
        others = [v for v in net.customers if net.site[v] != net.site[u]]
        gaps += [*permutations(others, 1), *permutations(others, 2)]
        routes = [(*a, u, *b) for a, b in product(gaps, gaps)]
        routes = [r for r in routes if len(set(net.site[list(r)])) == len(r) and net.fits(r)]
        route = with_best_insertions(net, (u,), 60)
        assert net.fits(route)
        assert net.value([route]) == max(net.value([r]) for r in routes)


def test_packing_respects_capacity_and_resources():
    resources = np.array([[0, -1], [0, 1], [1, -1], [2, -1]])
    packing = Packing(np.array([3.0, 5, 3, 9]), np.array([1.0, 1, 1, 4]), resources, 3)
    assert pack(packing, 60).tolist() == [0, 2]


def test_paths_pass_over_late_nodes_and_won_clusters():
    points, clusters = [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0)], [(1, [1, 2]), (2, [3]), (4, [4])]
    windows = [(0, 20), (0, 20), (0, 20), (0, 3), (0, 20)]
    net = preprocess(on_plane(points, clusters, 20, windows=windows, vehicles=2))
    paths = make_paths(net, [4, 3, 2, 0, 1, 0])
    assert decode(net, paths) == (5, 2)
    assert visited_routes(net, paths) == [(4, 2), ()]


@pytest.mark.parametrize("destroyer", operators.DESTROYERS)
@pytest.mark.parametrize("repairer", operators.REPAIRERS)
def test_every_pair_of_adaptive_operators_keeps_each_node_once(destroyer, repairer):
    rng = np.random.default_rng(0)
    net = preprocess(with_windows(scattered(8, 2, 120, vehicles=2), rng))
    order = [*rng.permutation(len(net.site)), 0]
    paths, removed = make_paths(net, order), make_ranking(len(net.site))
    for _ in range(10):
        for step in (operators.destroy, destroyer), (operators.repair, repairer):
            for _ in range(3):
                step[0](net, paths, removed, step[1], rng)
        assert (sorted(paths.order), paths.order[-1]) == (sorted(order), 0)
        routes = visited_routes(net, paths)
        assert all(map(net.fits, routes))
        assert decode(net, paths) == (net.value(routes), sum(map(len, routes)))


def test_first_and_last_feasible_positions():
    net = preprocess(on_plane([(0, 0), (1, 0), (2, 0), (3, 0)], [(1, [1]), (1, [2]), (1, [3])], 99))
    for repairer, order in (
        (operators.FIRST_FEASIBLE, [2, 1, 3]),
        (operators.LAST_FEASIBLE, [1, 3, 2]),
    ):
        paths, removed = make_paths(net, [1, 3, 0, 0]), make_ranking(4)
        paths.size[0], removed.size[0], removed.sites[0] = 3, 1, 2
        operators.repair(net, paths, removed, repairer, np.random.default_rng(0))
        assert paths.order.tolist() == [*order, 0]


def test_split_is_shortest_and_its_bound_covers_every_completion():
    for seed in range(12):
        rng = np.random.default_rng(seed)
        net = preprocess(with_overlaps(scattered(7, 1, 130, seed, vehicles=2), rng))
        giant = rng.permutation(net.customers).tolist()

        def shortest(clusters, net=net, giant=giant):
            stops = tuple(u for u in giant if any(u in net.needs(k) for k in clusters))
            cuts = [(stops[:at], stops[at:]) for at in range(len(stops) + 1)]
            fitting = [sum(length(net, r) for r in cut) for cut in cuts if all(map(net.fits, cut))]
            return min(fitting, default=np.inf)

        states = np.append(0, rng.choice(3, len(net.clusters), p=[0.2, 0.6, 0.2]))
        selected, potential = (
            np.flatnonzero(states == s) for s in (bound.SELECTED, bound.POTENTIAL)
        )
        node, work = (
            bound.Node(states, np.full((len(net.site), 2), -1)),
            bound.make_splitter(net, giant),
        )
        used = bound.split_selected(net, work, node, stored_plan(net))
        assert used == pytest.approx(shortest(selected))
        if used < np.inf:
            more = [c for size in range(len(potential) + 1) for c in combinations(potential, size)]
            best = max(
                net.profit[[*selected, *c]].sum()
                for c in more
                if shortest([*selected, *c]) < np.inf
            )
            assert bound.knapsack_bound(net, work, node, 2 * net.limit - used) >= best - 1e-9


def test_pyvrp_keeps_routes_that_use_the_whole_budget_in_tenths():
    points = [(0, 0), (0.1, 0), (0.3, 0), (0.7, 0), (-0.7, 0)]
    problem = on_plane(points, [(1, [1]), (1, [2]), (2, [3]), (3, [4])], 1.4)
    assert solve(problem, "pyvrp").profit == 4
