"""Layers and waves, and networks among some of the actors."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pylpcm
from pylpcm import DataWarning, InputError, as_network, datasets

nan = np.nan
LAYERS = pd.DataFrame(
    [
        *[("a", "b", "advice", 2), ("b", "a", "advice", 1), ("b", "c", "advice", 1)],
        *[("a", "b", "friends", 3), ("c", "d", "friends", 1), ("b", "c", "friends", nan)],
    ],
    columns=["from", "to", "layer", "weight"],
)


def same(first, second):
    assert first.describe() == second.describe() and first.names.equals(second.names)
    np.testing.assert_array_equal(first.to_numpy("weight"), second.to_numpy("weight"))


def test_the_column_of_layers_is_named():
    message = "'layer' tells them apart.*where={'layer': 'advice'}.*split.*repeats='sum'"
    with pytest.warns(DataWarning, match=message):
        network = as_network(LAYERS)
    friends = network.split("layer")["friends"]
    assert friends.describe() == "4 actors, 2 ties, directed, 1 unobserved dyad"
    assert friends.edges["weight"].tolist() == [3, 1]
    same(friends, as_network(LAYERS, where={"layer": "friends"}))
    same(friends, as_network(network, where={"layer": "friends"}))
    assert as_network(network, repeats="sum").edges["weight"].tolist() == [5, 1, 1, 1]


def test_layers_outlast_other_changes(tmp_path):
    network = as_network(LAYERS, repeats="first")
    with pytest.warns(pylpcm.PylpcmWarning):
        control = pylpcm.control_ergmm(20, 0, 1, 1)
        pylpcm.ergmm("~ 1", network, control=control, seed=1).save(tmp_path / "fit")
    for other in (
        pylpcm.load(tmp_path / "fit").network,
        pickle.loads(pickle.dumps(network)),
        as_network(network, vertices=list("dcbae")),
        network.subset(["a", "b"]),
    ):
        assert other.split("layer")["friends"].edges["weight"].max() == 3
    assert set(network.subset(["a", "b"])._rows.table["to"]) == {"a", "b"}


@given(
    st.lists(st.tuples(*[st.integers(0, 3)] * 2, st.integers(1, 2)), min_size=1, max_size=20),
    st.booleans(),
)
@pytest.mark.filterwarnings("ignore:Every tie with")
def test_a_log_is_counted_whole_and_by_day(events, directed):
    log = pd.DataFrame(events, columns=["from", "to", "day"]).assign(
        second=range(0, 2 * len(events), 2)
    )
    options = {"directed": directed, "vertices": range(4)}
    network = as_network(log, repeats="count", **options)
    for day, part in [(None, network), *network.split("day").items()]:
        counts = np.zeros((4, 4))
        np.add.at(counts, tuple(np.array([x[:2] for x in events if day in (None, x[2])]).T), 1)
        counts = counts if directed else counts + counts.T - np.diag(counts.diagonal())
        np.testing.assert_array_equal(part.to_numpy("weight"), counts)


def test_adding_up_and_the_direction():
    log = pd.DataFrame({"from": list("aab"), "to": list("bba"), "minutes": [5, 10, 1]})
    assert as_network(log, repeats="count").edges["weight"].tolist() == [2, 1]
    assert as_network(log, False, repeats="sum", weight="minutes").edges["weight"].tolist() == [16]
    mirrored = pd.concat([log[:2], log[:2].rename(columns={"from": "to", "to": "from"})])
    assert as_network(mirrored, repeats="sum", weight="minutes").edges["weight"].tolist() == [15]
    with pytest.raises(InputError, match="weight='minutes'"):
        as_network(log, repeats="sum")


@pytest.mark.parametrize("axis", [0, 2])
def test_an_array_of_layers(axis):
    first, second = [[0, 1, 0], [0, 0, 2], [1, 0, 0]], [[0, 3, nan], [0, 0, 0], [0, 0, 0]]
    with pytest.warns(DataWarning, match="'layer' tells them apart"):
        parts = as_network(np.stack([first, second], axis), vertices=list("abc")).split("layer")
    np.testing.assert_array_equal([x.to_numpy("weight") for x in parts.values()], [first, second])


def test_subsets_agree_with_the_matrix():
    monks = datasets.monks()
    is_turk = monks.vertices["group"] == "Turks"
    for actors in (
        is_turk,
        is_turk[::-1],
        list(is_turk),
        monks.names[is_turk][::-1],
        {"group": "Turks"},
    ):
        turks = monks.subset(actors)
        assert turks.vertices.equals(monks.vertices[is_turk]) and turks.directed
        whole = monks.to_numpy("nominations")[np.ix_(is_turk, is_turk)]
        np.testing.assert_array_equal(turks.to_numpy("nominations"), whole)
    assert monks.split("group")["Turks"].names.equals(turks.names)
    assert datasets.davis().subset(np.arange(32) % 2 == 0).bipartite == 9


def test_components_and_isolates():
    graph = nx.DiGraph([(0, 1), (3, 2), (3, 4), (5, 5)])
    network = as_network(graph, nonrespondents=[4])
    largest = network.largest_component()
    assert largest.describe() == "3 actors, 2 ties, directed, 2 unobserved dyads"
    assert list(largest.names) == [3, 2, 4] and network.without_isolates().n == 5
    bare = as_network(np.diag([0, 1, 1], 1)).without_isolates()
    assert list(as_network(bare, vertices=[3, 2, 1]).edges["from"]) == [3, 2]
    with pytest.warns(DataWarning, match="2 components have 2 actors"):
        as_network(nx.Graph([(0, 1), (2, 3)])).largest_component()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: net.subset(["Nobody"]), "no actor 'Nobody'"),
        (lambda net: net.subset([True, False]), "each of the 18"),
        (lambda net: net.subset(net.names[:1]), "leaves 1 actor"),
        (lambda net: net.subset(net.vertices), "not a whole table"),
        (lambda net: net.subset({"group": "Monks"}), "no value 'Monks'"),
        (lambda net: net.split("grup"), "Did you mean 'group'"),
        (lambda net: net.without_missing("age"), "no attribute 'age'"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call(datasets.monks())


@pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
def test_missing_attributes_have_two_cures():
    monks = datasets.monks()
    groups = monks.vertices["group"].mask(np.arange(18) % 5 == 0)
    network = as_network(monks, vertices=groups.to_frame())

    def names(terms, data):
        control = pylpcm.control_ergmm(20, 0, 1, 1)
        return list(pylpcm.ergmm(f"~ {terms}", data, control=control, seed=1).coef().index)

    with pytest.raises(InputError, match=r"without_missing\('group'\).*~addNA\(group\)"):
        names("nodefactor('group')", network)
    assert network.without_missing("group").n == network.without_missing().n == 14
    assert len(names("nodefactor('group')", network.without_missing("group"))) == 3
    assert names("nodefactor(~addNA(group))", network)[3:] == ["nodefactor.addNA(group).NA"]
