"""Small files that are easy to misread, with the right result for each. None may warn."""

from pathlib import Path

import pandas as pd
import pytest

from pylpcm import InputError, as_network, read_network

INPUTS = Path(__file__).with_name("inputs")
FIVE = "5 actors, 9 ties, directed"
TABLES = {
    "nomination-sheet/two.csv": "5 actors, 8 ties, directed",
    "nomination-sheet/three.csv": "6 actors, 11 ties, directed",
    "nomination-sheet/cell.csv": "4 actors, 8 ties, directed",
    "missing-alter-becomes-actor/r.csv": "5 actors, 3 ties, undirected",
    "missing-alter-becomes-actor/stata.csv": "5 actors, 3 ties, undirected",
    "all-dyads-with-indicator/dyads.csv": FIVE,
    "matrix-headed-id1-id2/columns.csv": FIVE,
    "matrix-headed-id1-id2/r_write_csv.csv": FIVE,
    "frame-headed-v1-v2/square.csv": FIVE,
    "ends-in-later-columns/log.csv": "4 actors, 5 ties, directed",
    "plain-headings/german.csv": "3 actors, 3 ties, undirected",
    "plain-headings/mail.csv": "3 actors, 3 ties, undirected",
    "na-in-value-column/ties.csv": "5 actors, 4 ties, undirected, 1 unobserved dyad",
    "one-way-na-flips-direction/ties.csv": "4 actors, 4 ties, directed, 1 unobserved dyad",
    "gephi-mixed-type/mixed.csv": "4 actors, 5 ties, directed",
}
OTHERS = {
    "graphml-nested/nested.graphml": "4 actors, 2 ties, undirected",
    "graphml-refusals/mixed.graphml": "3 actors, 3 ties, directed",
    "graphml-refusals/keys_inside.graphml": "2 actors, 1 tie, undirected",
    "graphml-refusals/prefix.xml": "2 actors, 1 tie, undirected",
    "graphml-refusals/spaces.graphml": "2 actors, 1 tie, undirected",
    "gexf/club.gexf": "2 actors, 1 tie, undirected",
    "dl-rules/case.dl": "3 actors, 2 ties, undirected",
    "dl-rules/missing.dl": "3 actors, 2 ties, directed, 1 unobserved dyad",
    "dl-labels/hash.dl": "3 actors, 2 ties, undirected",
    "dl-labels/spaces.dl": "4 actors in two modes (2 and 2), 3 ties, undirected",
    "pajek-relation-prefix/lines.net": "3 actors, 3 ties, directed",
    "pajek-relation-prefix/only.net": "3 actors, 2 ties, directed",
    "konect-size/out.club": "5 actors, 2 ties, undirected",
    "r-list-of-matrices/study.RData": "4 actors, 4 ties, directed",
    "r-matrices/symmetric.rds": "3 actors, 2 ties, undirected",
    "r-matrices/pattern.rds": "3 actors, 2 ties, undirected",
    "r-matrices/table.rds": "3 actors, 3 ties, directed",
}


def as_text(network):
    return list(map(str, network.names)), network.edges.astype(str).to_numpy()[:, :2].tolist()


@pytest.mark.parametrize("name", TABLES | OTHERS)
def test_a_file(name):
    assert read_network(INPUTS / name).describe() == (TABLES | OTHERS)[name]


@pytest.mark.parametrize("name", TABLES)
def test_a_frame_gives_the_same_as_its_file(name):
    network = as_network(pd.read_csv(INPUTS / name, sep=";" if "german" in name else ","))
    assert network.describe() == TABLES[name]
    assert as_text(network) == as_text(read_network(INPUTS / name))


@pytest.mark.parametrize("index_col", [0, None])
@pytest.mark.parametrize(("name", "sizes"), [("two_mode", (4, 7, 7)), ("letters", (3, 13, 16))])
def test_two_mode_matrices_with_headings_like_ends(name, sizes, index_col):
    path = INPUTS / "frame-headed-v1-v2" / f"{name}.csv"
    frame = pd.read_csv(path, index_col=index_col)
    for network in as_network(frame, bipartite=True), read_network(path, bipartite=True):
        assert (network.bipartite, network.n, len(network.ties)) == sizes


def test_values_and_names():
    folder = INPUTS / "vertex-number-as-text"
    network = read_network(folder / "ties.csv", vertices=folder / "actors.csv")
    assert network.vertices["income"].tolist() == [1200.5, 980.25, 700.5, 850]
    assert read_network(INPUTS / "graphml-default/all.graphml").edges["weight"].tolist() == [5, 2]
    assert read_network(INPUTS / "graphml-refusals/spaces.graphml").vertices["member"].iloc[0]
    assert (
        read_network(INPUTS / "graphml-refusals/keys_inside.graphml").vertices["age"]["Ann"] == 30
    )
    for name, actors in {
        "pajek-no-labels/places.net": ["1", "2", "3"],
        "gexf/club.gexf": ["Ann", "Bo"],
        "dl-labels/hash.dl": ["#1", "#2", "#3"],
        "dl-labels/spaces.dl": ["Ann Lee", "Bo Chan", "chess", "golf"],
    }.items():
        assert list(read_network(INPUTS / name).names) == actors
    assert len(read_network(INPUTS / "pajek-relation-prefix/lines.net", select="red").ties) == 3


def test_a_missing_size_line_is_named():
    with pytest.raises(InputError, match="size line is missing"):
        read_network(INPUTS / "mtx-messages/size_in_comment.mtx")
