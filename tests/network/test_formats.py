"""Each format, as its own programs write it, gives the right network."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
from scipy import sparse

from pylpcm import DataWarning, InputError, datasets, read_network
from pylpcm.network.readers.unpacking import zstd

R_FILES = Path(__file__).with_name("r_files")
# a - b - c with weights 1 and 2.5, and the isolate d.
PATH = np.array([[0, 1, 0, 0], [1, 0, 2.5, 0], [0, 2.5, 0, 0], [0, 0, 0, 0]])
ACTORS = '*Vertices 4\n1 "a" 0.1 0.2 0.5\n2 b\n3 "c" ic Red\n4 "d"\n'
NODES = "".join(f'node [ id {k} label "{name}" ]\n' for k, name in enumerate("abcd"))
TEXTS = {
    "pajek edges": f"% about\n*Network x\n{ACTORS}*Arcs\n*Edges\n1 2 c Blue\n 3\t2 2.5 w 2\n",
    "pajek matrix": f"{ACTORS}*Matrix\n0 1 0 0\n1 0 2,5 0\n0 2,5 0 0\n0 0 0 0\n".upper().swapcase(),
    "dl matrix": "DL N=4\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\na\nb\nc\nd\n"
    'COLUMN LABELS:\n"a"\nb\nc\nd\nDATA:\n0 1 0 0 1 0\n2.5 0 0 2.5 0 0\n0 0 0 0\n',
    "dl embedded": "dl n=4 labels embedded\ndata:\nd c b a\n"
    "a 0 0 1 0\nb 0 2.5 0 1\nc 0 0 2.5 0\nd 0 0 0 0",
    "dl lower": "dl n = 4, format = lowerhalf, diagonal = absent\n"
    "labels:\na,b,c,d\ndata:\n1\n0 2.5\n0 0 0",
    "dl upper": "dl n 4\nlabels: a b c d\nformat uh\ndata:\n0 1 0 0\n0 2.5 0\n0 0\n0",
    "dl edges": "dl n=4 format=edgelist1\nlabels:\na,b,c,d\ndata:\n1 2\n2 3 2.5\n",
    "dl named edges": "dl\nformat=el1\nn=4\nlabels embedded:\ndata:\na b 1\nb c 2.5\nd\n",
    "gml": f'Creator "x"\ngraph\n[\n{NODES}edge [ source 0 target 1 weight 1 ]\n'
    "edge [ source 2 target 1 weight 25e-1 ]\n]\n",
    "graphml": '<?xml version="1.0"?>\n<graphml><key id="w" for="edge" attr.name="weight" '
    'attr.type="double"><default>2.5</default></key><graph edgedefault="undirected">\n'
    '<node id="a"/><node id="b"/><node id="c"/><node id="d"/><edge source="b" target="c"/>\n'
    '<edge id="e" source="a" target="b"><data key="w">1</data></edge></graph></graphml>',
    "gexf": '<gexf xmlns="http://gexf.net/1.3"><graph>\n<nodes>'
    + "".join(f'<node id="{k}" label="{name}"/>\n' for k, name in enumerate("abcd"))
    + '</nodes><edges><edge source="0" target="1"/>\n<edge source="2" target="1" weight="2.5"/>'
    "</edges></graph></gexf>",
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n% about\n4 4 2\n2 1 1\n3 2 2.5\n",
}
SAVED_AS = {
    "plain": str.encode,
    "Windows": lambda text: text.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zstd": lambda text: zstd.compress(text.encode()),
    "zip": lambda text: zipped({"README.txt": "About", "__MACOSX/._x": "", "data/x": text}),
}


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return file.getvalue()


def assert_is_the_path(network, names="abcd"):
    assert (list(network.names), network.directed) == (list(names), False)
    assert np.array_equal(network.to_numpy("weight"), PATH)


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("name", TEXTS)
def test_every_text_format_however_it_is_saved(read, name, saved_as):
    assert_is_the_path(read(SAVED_AS[saved_as](TEXTS[name])), range(4) if name == "mtx" else "abcd")


@pytest.mark.parametrize("name", ["monks", "karate"])
@pytest.mark.parametrize(
    "writer", ["gml", "graphml", "gexf", "pajek", "i gml", "i graphml", "i pajek", "mtx"]
)
def test_files_that_other_libraries_write(name, writer, tmp_path):
    network, path = datasets.load(name), str(tmp_path / "file.txt")
    graph = nx.DiGraph() if network.directed else nx.Graph()
    graph.add_nodes_from(network.names)
    graph.add_edges_from(network.edges[["from", "to"]].to_numpy())
    if writer == "mtx":
        with open(path, "wb") as file:
            scipy.io.mmwrite(file, sparse.coo_array(network.to_numpy()))
    elif writer.startswith("i "):
        names = {"name": list(network.names)}
        igraph.Graph(network.n, network.ties, network.directed, vertex_attrs=names).write(
            path, writer[2:]
        )
    else:
        getattr(nx, f"write_{writer}")(graph, path)
    found = read_network(path)
    assert found.directed == network.directed and np.array_equal(found.ties, network.ties)
    assert writer == "mtx" or list(found.names) == list(network.names)


@pytest.mark.parametrize(
    ("text", "options", "description", "ties"),
    [
        ("*Vertices 4\n*Arcslist\n1 2 3\n4\n", {}, "4 actors, 2 ties, directed", "12 13"),
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", {}, "3 ties, directed", "12 23 32"),
        ("*Vertices 2\n0 x\n1 y\n*Edgeslist\n0 1\n", {}, "undirected", "xy"),
        ("*Vertices 4 1\n*Arcs\n1 3\n", {}, "two modes (1 and 3)", "13"),
        ("*Vertices 3 1\n*Matrix\n0 1\n", {}, "two modes (1 and 2)", "13"),
        ('*Vertices 3\n*Arcs :1 "a"\n1 2\n*Arcs :2 "b"\n2 3', {"select": "b"}, "1 tie", "23"),
        ("dl n=3 format=nodelist1\ndata:\n1 2 3\n2 1\n", {}, "directed", "12 13 21"),
        ("% bip unweighted\n1 1\n2 1\n", {}, "two modes (2 and 1)", "1b1 2b1"),
        ("% asym unweighted\n2 1\n", {}, "1 tie, directed", "21"),
        ("% bip unweighted\n% 1 2 3\n1 2\n", {}, "two modes (2 and 3)", "1b2"),
        ("dl n=2 format=el1 labels embedded\ndata:\nAnn Bo\nBO ann", {}, "2 actors", "AnnBo"),
        ("dl n=2 format=el1 labels embedded\ndata:\na A", {}, "2 actors", "aA"),
        ('*Vertices 3\n*Arcs :2 "b"\n*Arcs\n1: 1 2\n2: 2 3', {"select": "b"}, "1 tie", "23"),
        ('*Vertices 2\n1 "0.5" 0.1\n2 "0.7" 0.2\n*Arcs\n1 2', {}, "1 tie", "0.50.7"),
        ("dl n=2\ndata:\n0 1 1E38 0", {"directed": True}, "1 unobserved", "12"),
        ("graph [ node [ id 1 a NaN ] node [ id 2 ] edge [ source 1 target 2 ] ]", {}, "tie", "12"),
        ("dl nr=1 nc=2\ndata:\n0 1", {}, "two modes (1 and 2)", "13"),
        (
            "dl nr=2 nc=2 format=edgelist2 labels embedded\ndata:\na X\nb Y",
            {},
            "two modes",
            "aX bY",
        ),
        (
            "dl n=2 nm=2\nmatrix labels:\nx\ny\ndata:\n0 0 0 0 0 1 1 0",
            {"select": "y"},
            "1 tie",
            "12",
        ),
        ("dl n=3 nm=2 format=el1\ndata:\n1 2\n!\n1 3\n", {"select": 2}, "1 tie", "13"),
        (
            "graph [ directed 1 node [ id 9 label 007 ] node [ id 5 ] edge [ source 5 target 9 ] ]",
            {},
            "directed",
            "5007",
        ),
    ],
)
def test_other_layouts(read, text, options, description, ties):
    network = read(text, **options)
    assert description in network.describe()
    assert " ".join(network.edges["from"] + network.edges["to"]) == ties


def test_attributes_and_repeats(read):
    network = read(TEXTS["pajek edges"] + "*Partition side\n*Vertices 4\n1\n1\n2\n2\n")
    assert network.vertices["side"].tolist() == [1, 1, 2, 2]
    with pytest.warns(DataWarning, match="1 repeated tie"):
        assert_is_the_path(read(TEXTS["gml"][:-2] + "edge [ source 1 target 0 weight 1 ] ]"))
    with pytest.warns(DataWarning, match="share a label"):
        assert_is_the_path(read(TEXTS["gml"].replace('"d"', '"a"')), "0123")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n*Edges\n1 3\n", "Line 3 has actor '3'"),
        ("*Vertices 2\n*Edges\n1 1000000000000\n", "numbered 1 to 2"),
        ("*Vertices 1000000000\n", "limit is 2,000,000"),
        ("*Vertices 100000\n*Matrix\n0\n", "1 values follow"),
        ('*Vertices 2\n*Arcs :1 "a"\n1 2\n*Arcs :2 "b"\n2 1', "'a', 'b'.*select="),
        ("dl n=1000000000\ndata:\n", "limit is 2,000,000"),
        ("dl n=100000\ndata:\n0 1", "data have 2"),
        ("dl n=3\nlabels:\na b\ndata:\n", "2 labels for 3 actors"),
        ("dl n=2 format=blockmatrix\ndata:\n", "is not read"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "undefined target"),
        ("graph [ " + "a [ " * 5000, "cannot be read as GML"),
        (TEXTS["graphml"][:-5], "cannot be read as GraphML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>\n<graphml/>', "entities"),
        ("%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 1\n1 2", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 99999999999\n1 2", "1 follow"),
        (TEXTS["mtx"].replace("2.5", "2,5"), "decimal=','"),
        (b"RDX3\nX\n\0\0\0\3", "cannot be read as R data"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
        (gzip.compress(b"0 1\n" * 10**7, mtime=0), "1,000 times its size"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_files(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_xlsx(read):
    ties = [
        ["A survey"],
        [],
        [None, "From", "To", "Weight"],
        [None, "a", "b ", 1],
        [None, "b", "c", 2.5],
    ]
    both = workbook(Edges=ties, Nodes=[["name"], *map(list, "abcd")])
    assert_is_the_path(read(both))
    half = [[None, *"abcd"], ["a"], ["b", 1], ["c", 0, 2.5], ["d", 0, 0, 0]]
    assert_is_the_path(read(workbook(y=half)))
    with pytest.raises(InputError, match=r"'x', 'y'.*select="):
        read(workbook(x=ties, y=half))
    assert_is_the_path(read(workbook(x=ties, y=half), select="y"))
    assert list(read(workbook(x=[["from", "to"], ["007", 7.0], [7, "NA"]])).names) == [
        "007",
        "7",
        "NA",
    ]


@pytest.mark.parametrize("name", ["net", "matrix", "ties"])
def test_an_r_workspace(name):
    vertices = R_FILES / "actors.rds" if name == "ties" else None
    assert_is_the_path(read_network(R_FILES / "all.RData", vertices=vertices, select=name))


@pytest.mark.parametrize("name", ["dsC", "dsy", "dsT", "dgR", "dtC", "dge"])
def test_the_classes_of_the_matrix_package(name):
    assert_is_the_path(read_network(R_FILES / "classes.rds", select=name))


def test_an_array_of_layers_in_a_list():
    path = R_FILES / "study.RData"
    network = read_network(path, vertices=path, where={"layer": "met"})
    assert_is_the_path(network)
    assert network.vertices["age"].tolist() == [1, 2, 3, 4]
    assert read_network(path, repeats="first").split("layer")["kin"].ties.tolist() == [[1, 2]]


def test_archives(read):
    ties, actors = "# source, target, weight\n0,1,1\n1,2,2.5\n", "# index, x\n0,5\n1,6\n2,7\n3,8\n"
    network = read(zipped({"nodes.csv": actors, "edges.csv": ties, "gprops.csv": "a,b"}))
    assert_is_the_path(network, "0123")
    assert network.vertices["x"].tolist() == [5, 6, 7, 8]
    assert_is_the_path(read(zipped({"club.txt": "About it.", "club.gml": TEXTS["gml"]})))
    several = zipped({"one.gml": TEXTS["gml"], "two.gml": ""})
    with pytest.raises(InputError, match=r"'one.gml', 'two.gml'.*select="):
        read(several)
    assert_is_the_path(read(several, select="one"))
    with pytest.raises(InputError, match="cut off or damaged"):
        read(several[:-30])
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:bz2") as archive:
        for name, text in {
            "club/meta.club": b"name: club",
            "club/out.club": b"% sym x\n1 2",
        }.items():
            (member := tarfile.TarInfo(name)).size = len(text)
            archive.addfile(member, io.BytesIO(text))
    assert read(file.getvalue()).describe() == "2 actors, 1 tie, undirected"


def test_gexf_attributes_and_mixed_edges(read):
    graph = nx.DiGraph([("a", "b", {"since": 2001}), ("b", "c", {"since": 2005})])
    nx.set_node_attributes(graph, {"a": 1.5, "b": 2.0, "c": 0.5}, "size")
    text = "\n".join(nx.generate_gexf(graph)).replace('target="c"', 'target="c" type="mutual"')
    network = read(text)
    assert network.vertices.to_dict() == {"size": {"a": 1.5, "b": 2.0, "c": 0.5}}
    assert network.edges.to_numpy().tolist() == [
        ["a", "b", 2001],
        ["b", "c", 2005],
        ["c", "b", 2005],
    ]
    with pytest.raises(InputError, match="'z', which is not a node"):
        read(text.replace('target="c"', 'target="z"'))


def test_r_networks():
    assert_is_the_path(read_network(R_FILES / "sparse.rds"))
    assert read_network(R_FILES / "pairs.rds").describe() == "3 actors, 2 ties, undirected"
    network = read_network(R_FILES / "directed.rds")
    assert network.describe() == "3 actors, 1 tie, directed, 1 unobserved dyad"
    assert (list(network.names), network.ties.tolist()) == (["Zoë", "NA", "007"], [[1, 0]])
    assert network.vertices["age"].dropna().to_dict() == {"Zoë": 30, "007": 41}
    assert read_network(R_FILES / "all.RData", select="modes").bipartite == 2
    with pytest.raises(InputError, match="4 usable objects"):
        read_network(R_FILES / "all.RData")


def test_an_actor_numbered_a_trillion_is_one_actor(read):
    assert list(read("0 1\n1 1000000000000\n").names) == ["0", "1", "1000000000000"]
