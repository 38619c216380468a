import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from pylpcm import InputError, as_network, datasets
from pylpcm.rbridge import RError, from_r

NAMES = ['"); stop("run', "$x_1$ \\n", "NA", "Zoë 北京", "50% & co\n"]


def awkward(directed):
    vertices = pd.DataFrame(
        {
            "name": NAMES,
            "size": [1.5, np.nan, np.inf, -2.0, 1 / 3],
            "rank": [5, 4, 3, 2, 1],
            "age": pd.array([1, None, 3, 4, 5], dtype="Int64"),
            "keen": [True, False, True, True, False],
            "a note": ["NA", None, "", "é", "x"],
            "level": pd.Categorical(["lo", "hi", None, "lo", "hi"], ["lo", "mid", "hi"], True),
            "tags": [["a", "b"], ["c", "d"], [1, 2], 3, "x"],
        }
    )
    matrix = np.zeros((5, 5))
    matrix[0, 1], matrix[1, 2], matrix[2, 2], matrix[0, 3] = 2.5, 1, 4, np.nan
    matrix = matrix if directed else np.triu(matrix) + np.triu(matrix, 1).T
    return as_network(pd.DataFrame(matrix, NAMES, NAMES), directed=directed, vertices=vertices)


def labelled_ties():
    ties = {"from": [7, 8], "to": [8, 9], "kind": ["a", "b"], "n": [1, 2], "old": [True, False]}
    return as_network(pd.DataFrame(ties))


CASES = {
    "directed": lambda: awkward(True),
    "undirected": lambda: awkward(False),
    "edge attributes": labelled_ties,
    "monks": datasets.monks,
    "bipartite": datasets.davis,
    "bipartite with gaps": lambda: as_network([[1, np.nan, 0], [0, 2, 1]], bipartite=True),
    "no ties": lambda: as_network(np.zeros((3, 3))),
    "one tie": lambda: as_network([[0, 3], [0, 0]], directed=True),
}


@pytest.mark.parametrize("case", CASES)
def test_networks_come_back_whole(r, case):
    network = CASES[case]()
    back = r("identity", network)
    assert (back.directed, back.bipartite) == (network.directed, network.bipartite)
    assert_frame_equal(back.vertices, network.vertices, check_column_type=False)
    assert_frame_equal(back.edges, network.edges)
    assert np.array_equal(back.unobserved, network.unobserved)


@pytest.mark.parametrize("directed", [True, False])
def test_r_sees_the_same_network(r, directed):
    network = awkward(directed)
    seen = r(
        """function(net) list(
            ties = as.sociomatrix(net), directed = is.directed(net),
            gaps = network.naedgecount(net),
            letters = nchar(network.vertex.names(net)), level = net %v% "level"
        )""",
        network,
    )
    np.testing.assert_array_equal(seen["ties"], np.minimum(network.to_numpy(), 1))
    assert (seen["directed"], seen["gaps"]) == (directed, 1)
    assert list(seen["letters"]) == list(map(len, NAMES))
    assert list(seen["level"]) == ["lo", "hi", None, "lo", "hi"]


def test_r_sees_two_modes(r):
    assert r("function(net) as.sociomatrix(net)", datasets.davis()).shape == (18, 14)


def test_a_network_made_in_r(r):
    network = r(
        """function() {
            net <- network.initialize(4, directed = FALSE)
            net <- add.edges(net, c(2, 3, 4), c(1, 2, 1))
            net %e% "w" <- c(5, 6, 7)
            net <- delete.edges(net, 2)
            net[3, 4] <- NA
            set.vertex.attribute(net, "some", "x", v = 2)
        }"""
    )
    assert network.edges.to_dict("list") == {"from": [1, 1], "to": [2, 4], "w": [5, 7]}
    assert network.unobserved.tolist() == [[2, 3]]
    assert network.vertices["some"].isna().tolist() == [True, False, True, True]


def test_hypergraphs_are_refused(r):
    with pytest.raises(RError, match="hypergraph"):
        r("function() network.initialize(3, hyper = TRUE)")


def test_plain_values(r):
    matrix = np.arange(6.0).reshape(2, 3)
    assert r("function(m) m[1, 3]", matrix) == 2
    back = r("identity", {"m": matrix, "none": None, "mixed": [1, "a"], "big": 2**40})
    assert np.array_equal(back.pop("m"), matrix)
    assert back == {"none": None, "mixed": [1, "a"], "big": 2**40}


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ({"na": [1, 2]}, "Rename"),
        ({"day": pd.to_datetime(["2020-01-01", "2020-01-02"])}, "Convert it"),
        ({"id": [2**60, 1]}, "exactly"),
        ({"text": ["a\0", "b"]}, "unprintable"),
        ({"thing": [object(), object()]}, "Cannot hand"),
    ],
)
def test_what_r_cannot_hold_is_refused(r, column, message):
    network = as_network([[0, 1], [1, 0]], vertices=pd.DataFrame({"name": ["a", "b"], **column}))
    with pytest.raises(InputError, match=message):
        r("identity", network)


def test_text_survives_the_c_locale(worker, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    assert list(worker.call("identity", awkward(True)).value.names) == NAMES


def test_in_the_users_own_r_session(shared_worker):
    script = """
import sys
from pylpcm import datasets, rbridge
assert "rpy2" not in sys.modules
monks = datasets.monks()
net = rbridge.to_r(monks)
from rpy2 import robjects
assert robjects.r("network::network.edgecount")(net)[0] == 88
assert rbridge.from_r(robjects.r("identity")(net)).edges.equals(monks.edges)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


def test_from_r_needs_an_r_network():
    with pytest.raises(InputError, match="as_network"):
        from_r(np.eye(2))
