"""Whatever is written out comes back the same, and no file gives an error that is not ours."""

import csv
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from pylpcm.errors import DataWarning, InputError
from pylpcm.network import as_network, read_network

NAMES = st.sampled_from(["NA", "007", "7", "from", "#1", "=1+1"]) | st.text(
    "ab1 ,;\"'é李%", min_size=1, max_size=5
).filter(lambda name: name == name.strip())
SEPARATORS = st.sampled_from(",;\t ")
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])
LINE_ENDINGS = st.sampled_from(["\n", "\r\n", "\r"])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("round_trips") / "network.txt"


@st.composite
def matrices(draw):
    """A labelled matrix, and whether it is to be read as directed."""
    names = draw(st.lists(NAMES, min_size=2, max_size=6, unique=True))
    cells = st.sampled_from([0, 0, 1, 2.5, -3, np.nan])
    matrix = draw(arrays(float, (len(names), len(names)), elements=cells, fill=st.nothing()))
    np.fill_diagonal(matrix, np.nan_to_num(np.diag(matrix)))
    directed = draw(st.booleans())
    if not directed:
        matrix = np.triu(matrix) + np.triu(matrix, 1).T
    return pd.DataFrame(matrix, index=names, columns=names), directed


def values(network):
    return network.to_numpy("weight" if "weight" in network.edges else None)


@given(matrices(), st.sampled_from([np.array, sparse.csr_array, pd.DataFrame]))
def test_matrix_in_memory(case, convert):
    frame, directed = case
    network = as_network(convert(frame.to_numpy()), directed=directed)
    np.testing.assert_array_equal(values(network), frame)


@given(matrices(), SEPARATORS, ENCODINGS, LINE_ENDINGS, st.randoms(use_true_random=False))
def test_matrix_file(path, case, sep, encoding, ending, random):
    frame, directed = case
    shuffled = frame[random.sample(list(frame.columns), len(frame))]
    shuffled.to_csv(
        path, sep=sep, encoding=encoding, lineterminator=ending, na_rep="NA", quoting=csv.QUOTE_ALL
    )
    network = read_network(path, directed=directed)
    assert list(network.names) == list(frame.index)
    np.testing.assert_array_equal(values(network), frame)


@given(matrices(), SEPARATORS, ENCODINGS, LINE_ENDINGS)
def test_edge_list_file(path, case, sep, encoding, ending):
    frame, directed = case
    frame = frame.fillna(0)
    edges = as_network(frame, directed=directed).edges
    style = {"sep": sep, "encoding": encoding, "lineterminator": ending, "quoting": csv.QUOTE_ALL}
    edges.to_csv(path, index=False, **style)
    actors = path.with_name("actors.txt")
    pd.DataFrame({"name": frame.index}).to_csv(actors, index=False, **style)
    network = read_network(path, directed=directed, vertices=actors)
    assert list(network.names) == list(frame.index)
    np.testing.assert_array_equal(values(network), frame)


PIECES = ["0", "1", "2", "a", "b", "NA", "from,to", "weight", *',,;\t "#-.\n\n\n']


@given(st.lists(st.sampled_from(PIECES)).map(lambda text: "".join(text).encode()) | st.binary())
def test_any_file_gives_a_network_or_our_error(path, contents):
    path.write_bytes(contents)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        try:
            assert read_network(path).n >= 2
        except InputError as error:
            assert str(error).endswith(".")
