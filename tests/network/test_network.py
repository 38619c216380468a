"""The Network itself, and the bundled ones."""

import pickle

import networkx as nx
import numpy as np
import pytest

from pylpcm import datasets
from pylpcm.errors import InputError
from pylpcm.network import as_network


def test_a_network_cannot_be_changed():
    network = datasets.karate()
    with pytest.raises(AttributeError):
        network.directed = True
    with pytest.raises(ValueError, match="read-only"):
        network.ties[0, 0] = 5
    vertices, edges = network.vertices, network.edges
    vertices.loc["1", "club"], edges.loc[0, "contexts"] = "none", 99
    assert (network.vertices.loc["1", "club"], network.edges.loc[0, "contexts"]) == ("Mr. Hi", 4)
    assert as_network(network) is network


def test_pickling():
    network = datasets.monks()
    copy = pickle.loads(pickle.dumps(network))
    assert copy.edges.equals(network.edges)
    assert repr(copy) == repr(network)
    assert not copy.ties.flags.writeable


def test_counts_and_descriptions():
    network = as_network([[1, 1, np.nan], [0, 0, 1], [1, 0, 0]])
    assert network.n_dyads == 5
    assert network.describe() == (
        "3 actors, 4 ties (including 1 self-tie), directed, 1 unobserved dyad"
    )
    assert network.direction_note in repr(network)


def test_to_numpy_needs_a_numeric_attribute():
    network = as_network(nx.Graph([(0, 1, {"kind": "kin"})]))
    with pytest.raises(InputError, match="It has 'kind'"):
        network.to_numpy("weight")
    with pytest.raises(InputError, match="not numeric"):
        network.to_numpy("kind")


def test_bundled_networks():
    assert {name: datasets.load(name).describe() for name in datasets.names()} == {
        "monks": "18 actors, 88 ties, directed",
        "karate": "34 actors, 78 ties, undirected",
        "dolphins": "62 actors, 159 ties, undirected",
        "lesmis": "77 actors, 254 ties, undirected",
        "football": "115 actors, 613 ties, undirected",
        "davis": "32 actors in two modes (18 and 14), 89 ties, undirected",
    }
    assert list(datasets.monks().names[:3]) == ["John Bosco", "Gregory", "Basil"]
    with pytest.raises(InputError, match="Choose from monks, karate"):
        datasets.load("karat")


@pytest.mark.parametrize(
    ("name", "graph"), [("karate", nx.karate_club_graph), ("davis", nx.davis_southern_women_graph)]
)
def test_bundled_ties_agree_with_networkx(name, graph):
    expected = nx.to_numpy_array(graph(), weight=None)
    np.testing.assert_array_equal(datasets.load(name).to_numpy(), expected)
