"""Matrices, edge lists and graphs in memory."""

import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from pylpcm.errors import DataWarning, InputError
from pylpcm.network import as_network

nan = np.nan
PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
ABC = ["a", "b", "c"]


def edge_list(*rows):
    return pd.DataFrame(rows, columns=["from", "to", "weight"][: len(rows[0])])


@pytest.mark.parametrize(
    "obj",
    [
        PATH,
        PATH.tolist(),
        PATH.astype(bool),
        np.triu(PATH),
        np.tril(PATH),
        [[nan, 1, 0], [None, nan, 1], [None, None, nan]],
        sparse.csr_matrix(PATH),
        sparse.coo_array(([1, 1, 0], ([0, 1, 0], [1, 2, 2])), shape=(3, 3)),
        pd.DataFrame(PATH),
        pd.DataFrame(PATH)[[2, 0, 1]],
        pd.DataFrame(PATH, columns=ABC),
        pd.DataFrame(PATH, index=ABC, columns=ABC)[["c", "a", "b"]],
        pd.DataFrame(PATH, index=ABC, columns=ABC).astype("Int64"),
        pd.DataFrame(PATH, index=ABC, columns=ABC).reset_index(),
        pd.DataFrame(PATH, index=[1, 2, 3], columns=["1", "2", "3"]),
        edge_list(("a", "b"), ("c", "b")),
        edge_list((30, 20), (20, 30), (10, 20), (20, 10)),
        pd.DataFrame({"Target": ["b", "c"], "Source": ["a", "b"]}),
        pd.DataFrame([("a", "b"), ("b", "c")]),
        pd.DataFrame([(0, 1), (1, 0), (1, 2), (2, 1)]),
        nx.path_graph(3),
        nx.grid_2d_graph(1, 3),
        igraph.Graph([(0, 1), (1, 2)]),
    ],
)
def test_forms_of_one_network(obj):
    network = as_network(obj)
    np.testing.assert_array_equal(network.to_numpy(), PATH)
    assert network.ties.tolist() == [[0, 1], [1, 2]]
    assert list(network.edges.columns) == ["from", "to"]
    assert not network.directed


@pytest.mark.parametrize(
    ("obj", "directed", "reason"),
    [
        (PATH, False, "symmetric"),
        (np.triu(PATH), False, "triangular"),
        ([[0, 0.1 + 0.2], [0.3, 0]], False, "is symmetric"),
        ([[0, 2], [3, 0]], True, "not symmetric"),
        ([[0, 1, nan], [1, 0, 1], [0, 1, 0]], True, "unobserved cells"),
        (edge_list(("a", "b"), ("b", "c")), False, "no pair"),
        (edge_list(("a", "b"), ("b", "a"), ("c", "c")), False, "every pair"),
        (edge_list(("a", "b"), ("b", "a"), ("b", "c")), True, "some pairs"),
        (nx.DiGraph(nx.path_graph(3)), True, "networkx"),
        (igraph.Graph([(0, 1)], directed=True), True, "igraph"),
    ],
)
def test_direction_is_chosen_and_explained(obj, directed, reason):
    network = as_network(obj)
    assert network.directed is directed
    assert reason in network.direction_note
    assert f"directed={not directed}" in network.direction_note


def test_directed_overrides():
    assert len(as_network(np.triu(PATH), directed=True).ties) == 2
    assert len(as_network(edge_list(("a", "b")), directed=True).ties) == 1
    for undirected in (PATH, as_network(PATH), nx.path_graph(3)):
        np.testing.assert_array_equal(as_network(undirected, directed=True).to_numpy(), PATH)


def test_dropping_direction_is_reported():
    with pytest.warns(DataWarning, match="1 pair tied one way"):
        network = as_network([[0, 1, nan], [1, 0, nan], [0, 1, 0]], directed=False)
    assert network.ties.tolist() == [[0, 1], [1, 2]]
    assert network.unobserved.tolist() == [[0, 2]]


def test_weights_self_ties_and_unobserved_dyads():
    matrix = np.array([[2, -0.5, nan], [-0.5, 0, 1], [nan, 1, 0]])
    network = as_network(matrix)
    np.testing.assert_array_equal(network.to_numpy("weight"), matrix)
    assert network.ties.tolist() == [[0, 0], [0, 1], [1, 2]]
    assert network.unobserved.tolist() == [[0, 2]]


def test_masked_cells_are_unobserved():
    masked = np.ma.array(PATH, mask=[[0, 1, 0], [1, 0, 0], [0, 0, 0]])
    assert as_network(masked).unobserved.tolist() == [[0, 1]]


def test_listed_weights_mean_what_they_do_in_a_matrix():
    with pytest.warns(DataWarning, match="1 pair with weight 0"):
        network = as_network(edge_list(("a", "b", 2), ("a", "c", 0), ("a", "d", nan)))
    np.testing.assert_array_equal(network.to_numpy("weight")[0], [0, 2, 0, nan])


@pytest.mark.parametrize(
    "obj",
    [
        edge_list((0, 1), (0, 1), (1, 2)),
        nx.MultiGraph([(0, 1), (1, 0), (1, 2)]),
        igraph.Graph([(0, 1), (1, 0), (1, 2)]),
    ],
)
def test_repeated_ties_count_once(obj):
    with pytest.warns(DataWarning, match="1 repeated tie") as caught:
        np.testing.assert_array_equal(as_network(obj).to_numpy(), PATH)
    assert caught[0].filename == __file__


def test_directions_that_disagree_are_reported():
    with pytest.warns(DataWarning, match="directed=True to keep both"):
        network = as_network(edge_list(("a", "b", 2), ("b", "a", 3)))
    assert list(network.edges["weight"]) == [2]


def test_graphs_keep_attributes_and_isolates():
    graph = nx.Graph([("b", "a", {"weight": 3}), ("a", "c")])
    graph.add_node("d", age=7)
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    for network in map(as_network, (graph, other)):
        assert list(network.names) == ["b", "a", "c", "d"]
        assert list(network.edges["weight"]) == [3, 1]
        assert network.vertices.loc["d", "age"] == 7


@pytest.mark.parametrize(
    "vertices",
    [
        pd.DataFrame({"age": [1, 2, 3], "name": ["c", "b", "a"]}),
        pd.DataFrame({"age": [1, 2, 3]}, index=["c", "b", "a"]),
        pd.DataFrame({"pupil": ["c", "b", "a"], "age": [1, 2, 3]}),
    ],
)
def test_a_vertex_table_orders_actors_and_adds_isolates(vertices):
    network = as_network(edge_list(("a", "b")), vertices=vertices)
    assert network.vertices.to_dict() == {"age": {"c": 1, "b": 2, "a": 3}}
    assert network.ties.tolist() == [[1, 2]]


def test_vertices_name_a_bare_matrix():
    assert list(as_network(PATH, vertices=ABC).edges["to"]) == ["b", "c"]


@pytest.mark.parametrize(
    ("obj", "bipartite"),
    [
        ([[1, 0, 0], [1, 1, 1]], True),
        (sparse.csr_array([[1, 0, 0], [1, 1, 1]]), 2),
        (pd.DataFrame([[1, 0, 0], [1, 1, 1]], index=["x", "y"], columns=ABC), True),
        (edge_list(("x", "a"), ("y", "a"), ("y", "b"), ("y", "c")), True),
        (edge_list(("x", "a"), ("y", "a"), ("y", "b"), ("y", "c")), 2),
        (igraph.Graph.Bipartite([1, 0, 1, 0, 1], [(1, 0), (3, 0), (3, 2), (3, 4)]), None),
    ],
)
def test_two_modes(obj, bipartite):
    network = as_network(obj, bipartite=bipartite)
    assert (network.bipartite, network.n_dyads) == (2, 6)
    assert network.ties.tolist() == [[0, 2], [1, 2], [1, 3], [1, 4]]
    assert as_network(network.to_numpy(), bipartite=2).ties.tolist() == network.ties.tolist()
    assert as_network(network, bipartite=False).bipartite is None


@pytest.mark.parametrize(
    ("obj", "options", "message"),
    [
        (np.ones((2, 3)), {}, "must be square.*bipartite=True"),
        (pd.DataFrame(np.ones((4, 3))), {}, "must be square"),
        ([[0]], {}, "at least two actors"),
        (nx.Graph(), {}, "at least two actors"),
        (pd.DataFrame(), {}, "at least two actors"),
        (np.zeros(4), {}, "two dimensions"),
        ([[0, 1], [1]], {}, "differ in length"),
        ([[0, np.inf], [1, 0]], {}, "infinite value at row 0, column 1"),
        ([[0, 1j], [1, 0]], {}, "real numbers"),
        ([["a", "b"], ["b", "c"]], {}, "must hold numbers"),
        (pd.DataFrame(PATH, index=list("aab"), columns=list("aab")), {}, "duplicate names"),
        (pd.DataFrame(PATH, index=ABC, columns=list("abd")), {}, "only the columns have 'd'"),
        (pd.DataFrame([[1, 2, 5], [2, 3, 5], [1, 3, 5]], columns=ABC), {}, "Cannot tell"),
        (edge_list(("a", None)), {}, "lacks an actor"),
        (edge_list((1, "2"), (2, "3")), {}, "number and as text"),
        (edge_list(("a", "b", "heavy")), {}, "'heavy'"),
        (nx.Graph([(0, 1, {"to": 3})]), {}, "column called 'to'"),
        (edge_list(("a", "b")), {"vertices": ["a", "c"]}, "lacks 1 actor.*'b'"),
        (PATH, {"vertices": ["a", "b"]}, "one row for each"),
        (PATH, {"vertices": ["a", "a", "b"]}, "duplicate names"),
        (PATH, {"vertices": "actors.csv"}, "read_network"),
        (PATH, {"directed": "yes"}, "directed must be"),
        (PATH, {"bipartite": 0}, "bipartite must be"),
        (PATH, {"bipartite": 1}, "same mode"),
        (PATH, {"bipartite": 7}, "only 3 actors"),
        (PATH, {"bipartite": True, "directed": True}, "is undirected"),
        (edge_list((1, 1), (1, 2)), {"bipartite": True}, "both ends have 1"),
        (edge_list(("a", "b")), {"bipartite": True, "vertices": ABC}, "mode of 'c'"),
        ("ties.csv", {}, "read_network"),
        (None, {}, "NoneType"),
    ],
)
def test_bad_input(obj, options, message):
    with pytest.raises(InputError, match=message):
        as_network(obj, **options)


def test_a_large_sparse_network_stays_sparse():
    network = as_network(sparse.eye_array(200_000, k=1))
    assert network.describe() == "200,000 actors, 199,999 ties, undirected"


def test_graph_libraries_are_not_imported():
    code = (
        "import sys; from pylpcm.network import as_network; as_network([[0, 1], [1, 0]]);"
        "assert not {'networkx', 'igraph'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
