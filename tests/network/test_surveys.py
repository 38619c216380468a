"""One survey, kept in many layouts, gives one network from a file and from a frame."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pylpcm import DataWarning, InputError, as_network, read_network

NAMED = {1: [2, 3], 2: [1, 4, 5], 3: [4], 4: [1, 2], 5: [1, 3, 6], 6: []}
NUMBERS = {k: str(k) for k in NAMED}
NAMES = dict(enumerate(["Ann", "Bo", "Cy", "Di", "Ed", "Flo"], 1))


def arcs(network):
    assert network.directed
    return set(map(tuple, network.edges[["from", "to"]].astype(str).to_numpy()))


def expected(names, named=NAMED):
    return {(names[ego], names[alter]) for ego, alters in named.items() for alter in alters}


def sheet(names, header, gap="", named=NAMED):
    rows = ([names[k] for k in (ego, *x)] + [gap] * (3 - len(x)) for ego, x in named.items())
    return "\n".join([header, *map(",".join, rows)])


def long(names, gap=""):
    rows = [(names[i], names.get(j, gap)) for i, alters in NAMED.items() for j in alters or [None]]
    return "\n".join(["ego,alter", *map(",".join, rows)])


def cells(names, between):
    rows = (f'{names[i]},"{between.join(map(names.get, x))}"' for i, x in NAMED.items())
    return "\n".join(["pupil,friends", *rows])


def dyads(names, no, yes):
    rows = (
        f"{names[i]},{names[j]},{yes if j in NAMED[i] else no}"
        for i in NAMED
        for j in NAMED
        if i != j
    )
    return "\n".join(["ego,alter,likes", *rows])


def lines(names, first, between):
    return "\n".join(names[i] + first + between.join(map(names.get, x)) for i, x in NAMED.items())


def both(read, text, **options):
    return read(text, **options), as_network(pd.read_csv(io.StringIO(text)), **options)


@pytest.mark.parametrize("names", [NUMBERS, NAMES], ids=["numbers", "names"])
@pytest.mark.parametrize(
    ("layout", "arguments", "options"),
    [
        (sheet, ["id,friend1,friend2,friend3"], {}),
        (sheet, ["Name,1st choice,2nd choice,3rd choice", "NA"], {}),
        (sheet, ["pid,Q5_1,Q5_2,Q5_3", "."], {}),
        (sheet, ["pid,q5a,q5b,q5c", "none"], {}),
        (sheet, ["id,name1,name2,name3", "-"], {}),
        (sheet, ["id,f1,f2,f3", "99"], {"missing": 99}),
        (sheet, ["id,f1,f2,f3", "0"], {"missing": [0, -9]}),
        (sheet, ["who,best,next,last"], {"format": "nominations"}),
        (sheet, ["who,best,next,last"], {"ends": ["who", 2, 3, "last"]}),
        (sheet, ["who,fa,fb,fc"], {"ends": ["who", "f*"]}),
        (long, [], {}),
        (long, ["-9"], {"missing": -9}),
        (cells, [", "], {}),
        (cells, [";"], {}),
        (cells, ["\n"], {}),
        (cells, [" "], {}),
        (cells, ["/"], {"name_sep": "/"}),
        (dyads, [0, 1], {}),
        (dyads, ["FALSE", "TRUE"], {}),
        (dyads, ["No", "Yes"], {}),
        (dyads, [0, 3], {"weight": "likes"}),
    ],
)
def test_layouts(read, names, layout, arguments, options):
    for network in both(read, layout(names, *arguments), **options):
        assert sorted(map(str, network.names)) == list(names.values())
        assert arcs(network) == expected(names) and not len(network.unobserved)


@given(st.randoms(use_true_random=False), st.integers(8, 40), st.booleans())
def test_any_sheet(random, n, numbered):
    names = {k: str(100 + k) if numbered else f"p{k}" for k in range(n)}
    named = {k: random.sample(sorted(names.keys() - {k}), k % 4) for k in names}
    named = {k: [(k + 1) % n, *(j for j in x[1:] if j != (k + 1) % n)] for k, x in named.items()}
    frame = pd.read_csv(io.StringIO(sheet(names, "id,nom1,nom2,nom3", named=named)))
    assert arcs(as_network(frame.sample(frac=1, random_state=1))) == expected(names, named)


@pytest.mark.parametrize("names", [NUMBERS, NAMES], ids=["numbers", "names"])
@pytest.mark.parametrize("style", [(" ", " "), (",", ","), ("\t", "\t"), (": ", ", "), (": ", " ")])
def test_adjacency_lists(read, names, style):
    network = read(lines(names, *style))
    assert arcs(network) == expected(names) and network.n == 6
    assert list(network.edges) == ["from", "to"]


def test_an_adjacency_list_that_networkx_wrote(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["script.py"])  # which networkx writes in a comment
    graph = nx.karate_club_graph()
    graph.add_node(34)
    for name in "club.adjlist", "club.txt":
        nx.write_adjlist(graph, tmp_path / name)
        assert np.array_equal(
            read_network(tmp_path / name).to_numpy(), nx.to_numpy_array(graph, weight=None)
        )


def test_a_sheet_keeps_its_ranks_and_its_other_columns(read):
    text = "age,id,f1,close1,f2,close2\n31,a,b,5,c,2\n45,b,,,a,4\n28,c,a,1,,\n"
    for network in both(read, text):
        assert network.vertices["age"].to_dict() == {"a": 31, "b": 45, "c": 28}
        assert network.edges[["close", "rank"]].to_numpy().tolist() == [
            [5, 1],
            [2, 2],
            [4, 2],
            [1, 1],
        ]
    for network in both(read, text, weight="close"):
        assert network.edges["weight"].tolist() == [5, 2, 4, 1]


def test_a_sheet_that_pandas_wrote(read):
    for text in sheet(NUMBERS, "id,f1,f2,f3"), long(NUMBERS):
        assert arcs(read(pd.read_csv(io.StringIO(text)).to_csv())) == expected(NUMBERS)


def test_a_second_row_of_headings_is_reported(read):
    text = sheet(NUMBERS, "id,f1,f2,f3\nYour number,Best friend,Next,Last")
    with pytest.warns(DataWarning) as caught:
        read(text)
    assert "numbered, but for 'Your number'" in str(caught[0].message)


def test_a_sheet_of_two_waves(read):
    text = "wave,id,f1,f2\n1,a,b,c\n1,b,a,\n1,c,,\n2,a,c,\n2,b,c,a\n2,c,b,\n"
    for network in both(read, text, repeats="first"):
        assert {wave: len(part.ties) for wave, part in network.split("wave").items()} == {
            1: 3,
            2: 4,
        }


def test_those_who_did_not_answer(read):
    text = sheet(NAMES, "id,f1,f2,f3")
    marks = pd.DataFrame({"name": NAMES.values(), "came": ["yes"] * 5 + ["no"]})
    for network in (
        *both(read, text, nonrespondents=["Flo"]),
        *both(read, text, vertices=marks, respondents="came"),
        *both(read, text.rpartition("\n")[0], respondents="listed"),
    ):
        assert arcs(network) == expected(NAMES)
        assert network.unobserved.tolist() == [[5, k] for k in range(5)]
    with pytest.warns(DataWarning, match="no row for 1 actor.*respondents='listed'"):
        read(text.rpartition("\n")[0])
    assert not len(read(text.rpartition("\n")[0], nonrespondents="").unobserved)
    undirected = as_network(nx.path_graph(4), nonrespondents=[0, 1, 3])
    assert undirected.unobserved.tolist() == [[0, 3], [1, 3]]
    two_mode = as_network([[1, 0], [0, 0]], bipartite=True, nonrespondents=1)
    assert two_mode.unobserved.tolist() == [[1, 2], [1, 3]]


@pytest.mark.parametrize(
    ("text", "message", "option", "ties"),
    [
        (
            sheet(NUMBERS, "id,f1,f2,f3").replace(",6\n", ",99\n"),
            "missing='99'",
            {"missing": 99},
            10,
        ),
        (long(NUMBERS, "0"), "missing='0'", {"missing": 0}, 11),
        (long(NUMBERS, "-9"), "missing='-9'", {"missing": "-9"}, 11),
        (long(NAMES, "nobody"), "missing='nobody'", {"missing": "nobody"}, 11),
        ("from,to\na,b\nA note,\n", "'A note'.*missing=''", {"missing": ""}, 1),
        ('ego,alter\na,"b, x, y"\nb,a\n', "name_sep=','", {"name_sep": ","}, 4),
        ("i,j,met\n1,2,1\n2,3,0\n3,4,1\n", "weight='met'", {"weight": "met"}, 2),
        ("i,j,since\n1,2,2001\n2,3,NA\n3,4,1999\n", "weight=False", {"weight": False}, 3),
        ("i,j,x,y\n1,2,1,0\n1,3,0,1\n2,3,0,1\n", "columns 'x', 'y'", {"weight": "y"}, 2),
        ("p,q\na,b\nb,c\nc,a\n", "header=True", {"header": True}, 3),
        ("n,x,y\n1,a,b\n2,b,c\n3,c,d\n", r"ends=\(2, 3\)", {"ends": (2, 3)}, 3),
        (
            "".join(f"{20 * t} {t % 3} {(t + 1) % 3}\n" for t in range(1, 9)),
            r"ends=\(2, 3\)",
            {"ends": (2, 3), "repeats": "count"},
            3,
        ),
        ("who,a,b\nx,y,z\ny,z,x\nz,x,y\n", r"ends=\(1, 2, 3\)", {"ends": (1, 2, 3)}, 6),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(read, text, message, option, ties):
    with pytest.warns(DataWarning) as caught:
        read(text)
    assert any(pd.Series([str(warning.message) for warning in caught]).str.contains(message))
    assert len(read(text, **option).ties) == ties


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,f1,f2,a1,a2\na,b,c,c,\nb,a,,c,a\nc,b,,a,\n", {}, "several sets.*'f', 'a'"),
        (sheet(NAMES, "id,f1,f2,f3"), {"nonrespondents": "Ann"}, "'Ann' sent ties"),
        (sheet(NAMES, "id,f1,f2,f3"), {"respondents": "came"}, "'came' is neither"),
        (sheet(NAMES, "id,f1,f2,f3"), {"weight": "f1"}, "other than the ends"),
        (long(NAMES), {"missing": "Ann"}, "lacks an actor as its sender"),
        (long(NAMES), {"respondents": [], "nonrespondents": []}, "Leave one out"),
        (long(NAMES), {"where": "wave"}, "where must be"),
        (long(NAMES), {"where": {"wave": 1}}, "no column 'wave'"),
        (long(NAMES), {"repeats": "max"}, "repeats must be"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", {"name_sep": ";"}, "this is a matrix"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
    with pytest.raises(InputError, match=message):
        as_network(pd.read_csv(io.StringIO(text)), **options)


@pytest.mark.parametrize(
    "header",
    [
        *("sender,recipient", "Person A,Person B", "origin,destination", "citing,cited"),
        *("user,friend", "caller,callee", "Character1,Character2", "exporter,importer"),
        *("respondent,nominee", "follower,followee", "student_id,friend_id", "Quelle,Ziel"),
        *("De,Para", "author,partner", "parent,child", "node_a,node_b", "start,end"),
    ],
)
def test_common_headings(read, header):
    for network in both(read, f"{header}\nAnn,Bo\nCy,Di\n", directed=True):
        assert arcs(network) == {("Ann", "Bo"), ("Cy", "Di")}


def test_a_log_with_the_times_first(read):
    text = "start_time,end_time,send_col,receive_col\n0.1,0.1,1,2\n0.2,0.2,2,3\n0.3,0.3,3,1\n"
    for network in both(read, text, directed=True):
        assert arcs(network) == {("1", "2"), ("2", "3"), ("3", "1")}


def test_numbers_that_start_again_in_each_class(read):
    text = "id,age,class,f1,f2\n1,9,a,2,3\n2,8,a,1,\n3,9,a,,\n1,7,b,3,\n2,7,b,3,\n3,8,b,1,2\n"
    with pytest.warns(DataWarning, match=r"ends=\(1, 4, 5\) for nominations"):
        read(text, format="edgelist")
    with pytest.warns(DataWarning, match="several rows.*split"):
        parts = read(text, ends=(1, 4, 5), repeats="first").split("class")
    assert arcs(parts["a"]) == {("1", "2"), ("1", "3"), ("2", "1")}


def test_the_headings_give_the_direction_of_a_tie(read):
    for network in both(read, "recipient,sender\nAnn,Bo\n", directed=True):
        assert arcs(network) == {("Bo", "Ann")}


@pytest.mark.parametrize(
    ("text", "description"),
    [
        ("from,to\nZA,NA\nBW,NA\n", "3 actors, 2 ties"),
        ('from,to\n"Lee, Ann","Chan, Bo"\n"Chan, Bo","Lee, Cy"\n', "3 actors, 2 ties"),
        ("id,node1,node2\n1,1,2\n2,2,3\n3,3,4\n4,1,4\n", "4 actors, 4 ties"),
        ("boss,firm,from_year,to_year\na,X,2001,2002\nb,Y,2002,2003\nb,X,2003,2004\n", "4 actors"),
    ],
)
def test_what_only_looks_like_another_layout(read, text, description):
    assert read(text).describe().startswith(description)


def test_a_vertex_table_says_what_is_a_name(read):
    text, names = 'from,to\n1,2\n2,NA\n1,"1,2"\n', ["1", "2", "NA", "1,2"]
    assert read(text, vertices=names).describe() == "4 actors, 3 ties, undirected"


def test_a_degenerate_result_names_its_cause(read):
    rows = np.random.default_rng(1).integers(0, 2, (30, 24))
    frame = pd.DataFrame(rows).add_prefix("id")
    with pytest.warns(DataWarning) as caught:
        as_network(frame, format="edgelist")
    assert any("24 columns" in str(warning.message) for warning in caught)
    for convert in as_network, lambda table: read(table.to_csv(index=False)):
        with pytest.raises(InputError, match="must be square"):
            convert(frame)


def test_codes_among_values_and_attributes(read):
    for text in ",a,b,c\na,0,-9,1\nb,-9,0,0\nc,1,0,0\n", "from,to,weight\na,b,-9\na,c,1\n":
        for network in both(read, text, missing=-9):
            assert network.describe() == "3 actors, 1 tie, undirected, 1 unobserved dyad"
    actors = "name,age\na,30\nb,?\nc,41\nd,52\n"
    with pytest.warns(DataWarning, match=r"'age' has numbers and also '\?'"):
        read("from,to\na,b\n", actors)
    assert read("from,to\na,b\n", actors, missing="?").vertices["age"].sum() == 123


@pytest.mark.parametrize("writer", ["pandas", "write_dta", "write_sav"])
def test_stata_and_spss(writer, tmp_path):
    frame, path = pd.read_csv(io.StringIO(sheet(NUMBERS, "id,f1,f2,f3"))), tmp_path / "survey"
    frame["sex"], labels = [1, 2] * 3, {"sex": {1: "girl", 2: "boy"}, "f1": {99: "nobody"}}
    if writer == "pandas":
        frame.to_stata(path, write_index=False, value_labels=labels)
    else:
        getattr(pyreadstat, writer)(frame, str(path), variable_value_labels=labels)
    network = read_network(path)
    assert arcs(network) == expected(NUMBERS)
    assert network.vertices["sex"].tolist() == ["girl", "boy"] * 3
    (tmp_path / "ties.txt").write_text("1 2\n")
    assert read_network(tmp_path / "ties.txt", vertices=path).vertices["sex"]["6"] == "boy"
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="cannot be read as S"):
        read_network(path)
