"""Problems from coordinates, matrices, data frames and graphs."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from orienteer.compare import solve
from orienteer.core import InputError
from orienteer.instances import from_coordinates, from_frame, from_graph, from_matrix

POINTS = {"home": (0, 0), "mill": (0, 4), 7: (3, 4), "barn": (9, 9)}
PARTS = {
    "clusters": {"flour": ["mill"], "eggs": [7, "barn"]},
    "profits": {"flour": 10, "eggs": 6},
    "start": "home",
    "budget": 13,
    "service": {"mill": 1},
}


def test_every_builder_gives_the_same_problem():
    problem = from_coordinates(POINTS, **PARTS)
    ids, travel = list(POINTS), problem.travel
    labelled = pd.DataFrame(travel, index=ids, columns=ids)[ids[::-1]]
    frame = pd.DataFrame(POINTS.values(), index=ids, columns=["x", "y"]).assign(
        cluster=[None, "flour", "eggs", "eggs"],
        profit=[np.nan, 10, 6, 6],
        service=[0, 1, 0, 0],
        depot=[True, False, False, False],
    )
    for other in (
        from_coordinates(np.array([*POINTS.values()]), ids=ids, **PARTS),
        from_matrix(travel, ids=ids, **PARTS),
        from_matrix(labelled, **PARTS),
        from_graph(nx.relabel_nodes(nx.from_numpy_array(travel), dict(enumerate(ids))), **PARTS),
        from_frame(frame, budget=13),
        from_frame(frame.reset_index(names="id").to_dict("list"), budget=13),
        from_frame(frame.drop(columns=["x", "y"]), budget=13, matrix=labelled),
    ):
        assert other.replace(coordinates=problem.coordinates, distance="euclidean") == problem
    assert solve(problem).profit == 16


def test_without_clusters_each_customer_pays_its_own_profit():
    problem = from_matrix(np.ones((3, 3)), profits=[0, 2, 5], start=0, end="anywhere", budget=1)
    assert solve(problem).routes == ((0, 2),)


def test_a_graph_gives_shortest_paths_between_the_nodes_that_matter():
    graph = nx.grid_2d_graph(4, 4, create_using=nx.DiGraph)
    nx.set_edge_attributes(graph, 2, "minutes")
    graph.add_node("island")
    profits = {(3, 3): 5, "island": 9}
    problem = from_graph(graph, weight="minutes", profits=profits, start=(0, 0), budget=24)
    assert problem.nodes == ("(0, 0)", "(3, 3)", "island")
    assert problem.travel[0, 1] == 12
    assert solve(problem).profit == solve(problem.replace(budget=10**6)).profit == 5
    with pytest.raises(InputError, match="the 'weight' of the edge"):
        from_graph(graph, profits=profits, start=(0, 0), budget=24)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"start": "hom"}, "'hom', which does not exist"),
        ({"service": {"mil": 1}}, "'mil', which does not exist"),
        ({"profits": {"flour": 1}}, "'eggs' must be a key of both"),
        ({"windows": [(0, 1)]}, "one for each node"),
        ({"vehicle": 2}, "did you mean 'vehicles'"),
        ({"distance": "EUC_3D"}, "3 coordinates"),
        ({"speed": 0}, "more than 0"),
    ],
)
def test_bad_arguments_say_why(changes, cause):
    with pytest.raises(InputError, match=cause):
        from_coordinates(POINTS, **PARTS | changes)


def test_a_bad_frame_names_the_row():
    frame = {"id": ["depot", "a"], "x": [0, float("nan")], "y": [0, 1], "profit": [0, 1]}
    with pytest.raises(InputError, match="position 1: x of 'a' is missing"):
        from_frame(frame, budget=5)
