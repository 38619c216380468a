"""Files as people save them give the same network as clean ones."""

import gzip

import numpy as np
import pandas as pd
import pytest

from pylpcm.errors import DataWarning, InputError
from pylpcm.network import read_network

PATH = {("a", "b"), ("b", "c"), ("c", "d")}
NUMBERED_PATH = {("1", "2"), ("2", "3"), ("3", "4")}


def ties(network):
    pairs = zip(network.edges["from"], network.edges["to"], strict=True)
    return {pair if network.directed else tuple(sorted(pair)) for pair in pairs}


@pytest.mark.parametrize(
    "text",
    [
        "from,to\na,b\nb,c\nc,d\n",
        "a,b\nb,c\nc,d",
        "Source;Target\r\na;b\r\nb;c\r\nc;d\r\n",
        "FROM\tTO\ra\tb\rb\tc\rc\td\r",
        "  a   b\nb\t c  \nc d\n",
        "a|b\nb|c\nc|d\n",
        "a,\tb\nb,\tc\nc,\td\n",
        'from , to\n "a" , b\nb , "c"\nc,d\n',
        "to,from\nb,a\nc,b\nd,c\n",
        '% sym\n# a comment, with a " in it\n\na b\n\nb c\n# more\nc d\n',
        "# FromNodeId\tToNodeId\na\tb\nb\tc\nc\td\n",
        "Friends in class 4\n\nfrom,to\na,b\nb,c\nc,d\n",
        "Friends in class 4\nfrom to\na b\nb c\nc d\n",
        ",,,\n,from,to,\n,a,b,\n,,,\n,b,c,\n,c,d,\n",
        "```csv\nfrom,to\na,b\nb,c\nc,d\n```\n",
        "sep=;\nfrom;to\na;b\nb;c\nc;d\n",
        '"","from","to"\n"1","a","b"\n"2","b","c"\n"3","c","d"\n',
        '"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "d"\n',
        "who,whom,years\na,b,1\nb,c,2\nc,d,3\n",
        "a,b\nb,a\nb,c\nc,b\nc,d\nd,c\n",
        ",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n",
        "name;d;a;b;c\na;0;0;1;0\nb;0;1;0;1\nc;1;0;1;0\nd;0;0;0;1\n",
        "a b c d\na 0 1 0 0\nb 1 0 1 0\nc 0 1 0 1\nd 0 0 1 0\n",
        "a,b,c,d\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "a,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n",
        "Class 4,,,,\n,a,b,c,d\na,,1,0,0\nb,,,1,0\nc,,,,1\nd,,,,\n",
        ",a,b,c,d\na,-\nb,1,-\nc,0,1,-\nd,0,0,1,-\n",
        "\ta\tb\tc\td\na\t\t1\t0\t0\nb\t1\t\t1\t0\nc\t0\t1\t\t1\nd\t0\t0\t1\t\n",
    ],
)
def test_forms_of_one_network(read, text):
    network = read(text)
    assert sorted(network.names) == ["a", "b", "c", "d"]
    assert ties(network) == PATH
    assert not network.directed
    assert len(network.unobserved) == 0


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 4\n",
        "i,j\n3,4\n1,2\n2,3\n",
        "who,whom\n1,2\n2,3\n3,4\n",
        ",1,2,3,4\n1,0,1,0,0\n2,1,0,1,0\n3,0,1,0,1\n4,0,0,1,0\n",
        ",1,2,3,4\n1,,1,0,0\n2,1,,1,0\n3,0,1,,1\n4,0,0,1,\n",
        "1 2 3 4\n1 0 1 0 0\n2 1 0 1 0\n3 0 1 0 1\n4 0 0 1 0\n",
        "1,2,3,4\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
    ],
)
def test_numbered_actors(read, text):
    network = read(text)
    assert list(network.names) == ["1", "2", "3", "4"]
    assert ties(network) == NUMBERED_PATH


@pytest.mark.parametrize(
    "text",
    [
        "0 1 0\n1 0 1\n0 1 0\n",
        "0.0e+00 1.0e+00 0.0e+00\n1.0e+00 0.0e+00 1.0e+00\n0.0e+00 1.0e+00 0.0e+00\n",
        ",1,0\n1,,1\n0,1,\n",
        ",,\n1,,\n0,1,\n",
        "0\n1 0\n0 1 0\n",
        "FALSE,TRUE,FALSE\nTRUE,FALSE,TRUE\nFALSE,TRUE,FALSE\n",
    ],
)
def test_matrices_without_labels(read, text):
    np.testing.assert_array_equal(read(text).to_numpy(), [[0, 1, 0], [1, 0, 1], [0, 1, 0]])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_encodings(read, encoding):
    assert list(read("from,to\nZoë,李\n".encode(encoding)).names) == ["Zoë", "李"]


def test_a_code_page_is_a_guess_that_can_be_overridden(read):
    with pytest.warns(DataWarning, match="Zoë.*encoding="):
        assert "Zoë" in read("from,to\nZoë,Al\n".encode("cp1252")).names
    assert "Иван" in read("from,to\nИван,Al\n".encode("cp1251"), encoding="cp1251").names


def test_names_stay_text(read):
    with pytest.warns(DataWarning, match="almost the same"):
        network = read('from,to\n007,7\nNA,nan\n=1+1,"50% & co, Ltd"\n1.0,1\n')
    assert list(network.names) == ["007", "7", "NA", "nan", "=1+1", "50% & co, Ltd", "1.0", "1"]


def test_gaps_in_numbers_add_no_actors(read):
    assert list(read("10 0\n1000000000000 9\n0 9\n").names) == ["0", "9", "10", "1000000000000"]


def test_attributes_get_their_types(read):
    edges = read("from;to;Weight;code;years;ok\na;b;1,5;007;3;TRUE\nb;c;1.200,5;8;4;FALSE\n").edges
    assert edges.iloc[:, 2:].to_dict("list") == {
        "weight": [1.5, 1200.5],
        "code": ["007", "8"],
        "years": [3, 4],
        "ok": [True, False],
    }


def test_a_bare_third_column_is_the_weight(read):
    network = read("a b 2\nb c NA\n")
    np.testing.assert_array_equal(network.to_numpy("weight")[1], [2, 0, np.nan])


def test_gephi_declares_direction(read):
    assert read("Source,Target,Type\na,b,Directed\n").directed


@pytest.mark.parametrize(
    ("text", "option", "value", "expected"),
    [
        ("p,q\na,b\nc,d\n", "header", True, "4 actors, 2 ties, undirected"),
        ("p,q\na,b\nc,d\n", "header", False, "6 actors, 3 ties, undirected"),
        ("1 2 1\n2 3 1\n3 4 1\n", "format", "edgelist", "4 actors, 3 ties, undirected"),
        ("from;to;weight\na;b;1,250\n", "decimal", ",", "2 actors, 1 tie, undirected"),
        ("a b 1,5\nb c 2,5\n", "sep", " ", "3 actors, 2 ties, undirected"),
        (",a,b,c\na,,1,\nb,1,,1\nc,,1,\n", "blank", "zero", "3 actors, 2 ties, undirected"),
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "header", True, "3 actors, 2 ties, undirected"),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, text, option, value, expected):
    with pytest.raises(InputError, match=f"{option}="):
        read(text)
    assert read(text, **{option: value}).describe() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\na,b\n#tag,b\n", "line 3.*comments=''"),
        ("from,to\na,b\nZo\u00eb,Zoe\u0308\n", "look the same"),
        ("loner\na,b\nb,c\n", "'loner'.*skip=1"),
        ("from,to\na,b\nfrom,to\nb,c\n", "repeated the header"),
        ("from,to,weight\na,b,1\nb,c,\n", "blank weight"),
        (",a,b,c\na,0,1,\nb,1,0,0\nc,,0,0\n", "2 blank cells"),
    ],
)
def test_doubtful_lines_are_reported(read, text, message):
    with pytest.warns(DataWarning, match=message):
        assert ("a", "b") in ties(read(text))


def test_comments_can_be_turned_off(read):
    assert "#tag" in read("from,to\n#tag,b\n", comments="").names


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("", "no data"),
        ("from,to\n", "at least two actors"),
        ("a\nb\n", "one cell"),
        ("from,to\na,b\nc\n", "Line 3 lacks an actor"),
        ("from,to\na,b\nc,d,e\n", "Line 3 has 3 cells"),
        ("from to\nAnn Lee Bob\n", "Line 2 has 3 cells"),
        ('from,to\n"a,b\nb,c\n', "line 2.*never closed"),
        ("from,to,weight\na,b,heavy\n", "Line 2.*'heavy'"),
        ("from,to,weight\na,b,inf\n", "infinite"),
        ("0,1,0,1\n1,0,1,0\n", "must be square"),
        ("0,1,0,1\n1,0,1\n0,1,0,1\n1,0,1,0\n", "Line 2 has 3 values"),
        (",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", "Line 3 has 'x'"),
        (",a,b\na,0,1\nc,1,0\n", "only the columns have 'b'"),
        (",a,b,c,note\na,0,1,0,x\nb,1,0,1,y\nc,0,1,0,z\n", "Line 2 has 'x'"),
        ("from,weight\na,1\nb,2\n", "needs two actors"),
        ("from,to\nZoë,".encode() + "Zoë\n".encode("cp1252"), "Line 2 is not UTF-8"),
        ("from,to\na\0,b\n", "line 2 has the control character"),
        ('<?xml version="1.0"?>\n<html>', "XML other than GraphML"),
        ("0 1 {'weight': 4}\n", "networkx"),
        (gzip.compress(b"a,b\n", mtime=0)[:-3], "cut off or damaged"),
    ],
)
def test_bad_files(read, contents, message):
    with pytest.raises(InputError, match=message):
        read(contents)


@pytest.mark.parametrize(
    "option",
    [{"format": "dot"}, {"sep": "::"}, {"header": 0}, {"encoding": "klingon"}, {"skip": -1}],
)
def test_bad_options(read, option):
    with pytest.raises(InputError, match=next(iter(option))):
        read("from,to\na,b\n", **option)


def test_bad_paths(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            read_network(path)
    with pytest.raises(InputError, match="as_network"):
        read_network(np.eye(2))


@pytest.mark.parametrize(
    "vertex_file",
    [
        "name,age\nNA,5\n007,6\nAnn Lee,7\n",
        "Our class\nage;ID\n5;NA\n6;007\n7;Ann Lee\n",
        '"","name","age"\n"1","NA",5\n"2","007",6\n"3","Ann Lee",7\n',
        "Who,What\nname,age\nNA,5\n007,6\nAnn Lee,7\n",
        "pupil\tage\nNA\t5\n007\t6\nAnn Lee\t7\n",
    ],
)
def test_a_vertex_file_orders_actors_and_adds_isolates(read, vertex_file):
    network = read("from,to\nAnn Lee,007\n", vertex_file)
    assert network.vertices.to_dict() == {"age": {"NA": 5, "007": 6, "Ann Lee": 7}}
    assert network.ties.tolist() == [[1, 2]]


@pytest.mark.parametrize("header", ["name\n", ""])
def test_a_list_of_names_may_hold_spaces(read, header):
    network = read("from,to\nAnn Lee,Bo Ek\n", f"{header}Bo Ek\nAnn Lee\nCy Do\n")
    assert list(network.names) == ["Bo Ek", "Ann Lee", "Cy Do"]


def test_a_totals_row_among_the_actors_is_reported(read):
    with pytest.warns(DataWarning, match="'Total'"):
        read("from,to\na,b\n", "name,age\na,1\nb,2\nTotal,3\n")


def test_numbers_in_a_vertex_frame_match_text_in_the_file(read):
    network = read("1 2\n", vertices=pd.DataFrame({"id": [3, 2, 1]}))
    assert network.ties.tolist() == [[1, 2]]


@pytest.mark.parametrize("text", ["from,to\na,x\nb,x\nb,y\nb,z\n", "who,x,y,z\na,1,0,0\nb,1,1,1\n"])
def test_two_modes(read, text):
    network = read(text, bipartite=True)
    assert (list(network.names), network.bipartite) == (["a", "b", "x", "y", "z"], 2)
    assert len(network.ties) == 4


def test_names_in_another_case(read):
    assert ties(read(",BO,ANN\nAnn,1,0\nBo,0,0\n", directed=True)) == {("Ann", "Bo")}
    with pytest.warns(DataWarning, match="'Ann', 'ann"):
        assert read("from,to\nAnn,Bo\nBo,ann.\n").n == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,x,y\n1,a,b\n2,b,c\n3,c,d\n", "column 3 looks like actors"),
        ('"1" 1 2\n"2" 2 3\n"3" 3 4\n"4" 1 4\n', "column 3 looks like actors"),
        ("from,to\n1,2.0\n2,3.0\n", "almost the same"),
        ("from,to\n1,1e+05\n100000,2\n", "almost the same"),
        ("from,to\nAnn,Bo\nDi,NA\n", "'NA' as the name of an actor.*missing='NA'"),
        ("from,to\na,b\nc,#N/A\n", "line 3 as an actor"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n", "holds the totals"),
    ],
)
def test_a_doubtful_reading_warns(read, text, message):
    with pytest.warns(DataWarning, match=message):
        read(text, header=text[0] != '"' or "from" in text)


def test_ends_chooses_the_columns(read):
    assert ties(read("id,x,y\n1,a,b\n2,b,c\n3,c,d\n", ends=("x", "Y"))) == PATH
    assert ties(read("140 1 2\n160 2 3\n160 3 4\n", ends=(2, 3))) == NUMBERED_PATH
    with pytest.raises(InputError, match="ends must be two of"):
        read("id,x,y\n1,a,b\n", ends=("x", "z"))


def test_files_that_r_writes_with_row_numbers(read):
    assert ties(read('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,0\n"3",0,0,0\n')) == {("1", "2")}
    with pytest.raises(InputError, match="first column or 'person'"):
        read("from,to\n1,2\n", '"","person","age"\n"1",2,30\n"2",1,10\n')
