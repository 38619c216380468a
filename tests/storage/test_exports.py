import csv
import re

import igraph
import numpy as np
import openpyxl
import pandas as pd
import pytest
from fit.cases import case, fitted, inferred
from hypothesis import given
from hypothesis import strategies as st

import pylpcm
from pylpcm import as_network, read_network
from pylpcm.network import spreadsheets, writers

NAMES = ["=1+1", "$x_1$", "<b>", "50% & co", "007", "7", "NA", "#1", "'@x", 'a "b", c', "-1"]
AWKWARD = [
    "name",
    "from",
    " a",
    "a ",
    "a",
    " ",
    "a\nb",
    "a\r\n",
    "\tb",
    "\ufeffa",
    "#N/A",
    "a,b",
    "99",
]
LINE = st.text(
    st.characters(codec="utf-8", exclude_categories=["C", "Zl", "Zp"]), min_size=1, max_size=5
)


@st.composite
def networks(draw):
    name = st.sampled_from(NAMES) | st.sampled_from(AWKWARD) | LINE
    names = draw(st.lists(name, min_size=3, max_size=6, unique_by=pylpcm.network.draft.appearance))
    n, directed, loops = len(names), draw(st.booleans()), draw(st.booleans())
    cell = st.sampled_from([0, 0, 1, 1, 2.5, -1e-7, np.nan])
    y = np.reshape(draw(st.lists(cell, min_size=n * n, max_size=n * n)), (n, n)).astype(float)
    y[0, 1] = 1
    y = y if directed else np.triu(y) + np.triu(y, 1).T
    vertices = pd.DataFrame({"name": names, "age": range(n), "note": [f"={x}" for x in names]})
    return as_network(y, directed, vertices=vertices, loops=loops)


def valued(network):
    return network.to_numpy("weight" if "weight" in network.edges else None)


def assert_same_network(one, other):
    assert (one.describe(), list(one.names)) == (other.describe(), list(other.names))
    assert np.array_equal(valued(one), valued(other), equal_nan=True)
    assert one.vertices.to_dict() == other.vertices.to_dict()


@pytest.mark.filterwarnings("ignore:Some names")
@given(networks(), st.sampled_from(["csv", "xlsx", "graphml"]))
def test_what_is_written_reads_back(tmp_path_factory, network, kind):
    folder = tmp_path_factory.mktemp("written")
    tables = {"ties": writers.tie_table(network), "actors": writers.actor_table(network)}
    if kind == "graphml":
        (folder / "all").write_bytes(writers.to_graphml(network))
        return assert_same_network(read_network(folder / "all"), network)
    for name, table in tables.items():
        content = spreadsheets.to_csv(table) if kind == "csv" else spreadsheets.to_xlsx(tables)
        (folder / name).write_bytes(content)
    back = read_network(folder / "ties", vertices=folder / "actors", loops=network.loops)
    assert_same_network(back, network)


@pytest.fixture(scope="module")
def odd():
    ring = np.roll(np.eye(len(NAMES)), 1, axis=0)
    vertices = pd.DataFrame({"name": NAMES, "cluster": "=mine"})
    return fitted("~ euclidean(d=2, G=2)", data=as_network(ring, vertices=vertices))


def test_names_stay_text_in_spreadsheets(odd, tmp_path):
    odd.to_csv(tmp_path / "new")
    for path in (tmp_path / "new").iterdir():
        rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        signed = [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]
        assert [cell for cell in signed if not re.fullmatch(r"-\d\.[\de-]+|-\d+\.\d+", cell)] == []
    odd.to_excel(tmp_path / "fit.xlsx")
    cells = next(openpyxl.load_workbook(tmp_path / "fit.xlsx")["actors"].iter_cols(min_row=2))
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]


def test_another_program_reads_the_graphml(odd, tmp_path):
    odd.to_graphml(tmp_path / "fit.graphml")
    graph = igraph.Graph.Read_GraphML(str(tmp_path / "fit.graphml"))
    assert (graph.vs["label"], graph.is_directed(), graph.ecount()) == (NAMES, True, len(NAMES))
    assert graph.vs["cluster"] == odd.clusters().tolist()
    assert graph.vs["x"] == pytest.approx(100 * odd.positions()["Z1"].to_numpy())
    assert set(graph.vs["cluster_data"]) == {"=mine"}


def test_the_tables_hold_the_results(tmp_path):
    fit = inferred()
    fit.to_csv(tmp_path, G=3)
    actors = pd.read_csv(tmp_path / "actors.csv", index_col="name")
    assert np.allclose(actors.filter(like="membership_"), fit.memberships(3))
    assert np.allclose(actors["receiver"], fit.random_effects()["receiver"])
    assert np.allclose(pd.read_csv(tmp_path / "posterior_G.csv", index_col="G"), fit.posterior_G())
    coefficients = pd.read_csv(tmp_path / "coefficients.csv")["coefficient"]
    assert list(coefficients) == ["(Intercept)", "receiver_var"]


@pytest.mark.parametrize("name", ["bipartite", "regression"])
def test_other_models_go_out_too(name, tmp_path):
    case(name).to_graphml(tmp_path / "fit.graphml")
    case(name).to_excel(tmp_path / "fit.xlsx")
    for path in tmp_path.iterdir():
        assert read_network(path).describe() == case(name).network.describe()


def test_a_folder_never_mixes_two_fits(tmp_path):
    inferred().to_csv(tmp_path)
    before = (tmp_path / "actors.csv").read_bytes()
    (tmp_path / "diagnostics.csv").unlink()
    (tmp_path / "diagnostics.csv").mkdir()
    with pytest.raises(pylpcm.StorageError, match="diagnostics"):
        case("plain").to_csv(tmp_path)
    assert (tmp_path / "actors.csv").read_bytes() == before


@pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
@pytest.mark.parametrize("what", ["positions", "coclustering"])
def test_a_name_with_a_byte_order_mark_is_drawn(what, tmp_path):
    ring = as_network(np.roll(np.eye(4), 1, axis=0), vertices=["\ufeffAnn", "B\ud800", "Cy", "Di"])
    figure = fitted("~ euclidean(d=2, G=2)", 20, data=ring).plot(what).figure
    figure.savefig(tmp_path / "plot.pdf")
    assert figure.findobj(lambda artist: getattr(artist, "get_text", str)() == "Ann")
