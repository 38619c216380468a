"""A long regular table is split at once, and must read as it would line by line."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pylpcm import InputError, read_network
from pylpcm.network.readers.delimited import table
from pylpcm.network.readers.delimited.regular import Rectangle, split_regular
from pylpcm.network.readers.options import ReadOptions

PLAIN = st.sampled_from(
    ["a", "b", "12", "Zoë", "a long name, of 3 words", "a long name: of 3 more"]
)
ODD = st.text(" ,;\t\"'#=ab\u00a0\n", max_size=4)
CELL = st.one_of(*[PLAIN, PLAIN.map('"{}"'.format)] * 3, ODD, ODD.map('"{}"'.format))


@pytest.fixture(scope="module", autouse=True)
def every_table_is_long():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "TOP_LINES", 2)
        patch.setattr(table, "SAMPLE_LINES", 1)
        yield


def options(sep):
    unset = dict.fromkeys(["header", "decimal", "encoding", "blank"])
    return ReadOptions(sep=sep, comments="#%", skip=0, **unset)


def outcome(read, at_once):
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.setattr(table, "split_regular", split_regular if at_once else lambda *_: None)
        try:
            return read(), [str(each.message) for each in caught]
        except InputError as error:
            return str(error)


@settings(max_examples=1500, derandomize=True, deadline=None)
@given(
    st.integers(1, 3).flatmap(lambda k: st.lists(st.tuples(*[CELL] * k), min_size=3, max_size=4)),
    st.sampled_from(",;\t "),
    st.sampled_from(["", "# a note\n", "\n"]),
)
def test_the_cells_are_the_same(rows, sep, top):
    def read():
        text = top + "".join(sep.join(row) + "\n" for row in rows)
        found = table.split_table(text, options(sep))
        return list(found.rows), list(found.lines)

    assert outcome(read, True) == outcome(read, False)


@pytest.mark.parametrize(
    "text",
    [
        "from,to\na,b\nb,c\nfrom,to\nc,a\n",
        '"from";"to";"weight"\n"a;1";"b";1,5\n"b";"c";\n"c";"a;1";2\n',
        "# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n10\t1\n",
        "1 2\n2 3\n3 4\n4 1\n1 3\n",
        "id,friend1,friend2\nann,bo,\nbo,ann,cy\ncy,,ann\n",
        ",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n",
        "from,to,weight\na,b,1\nb,c,x\nc,a,2\n",
        "from,to\na,b\n,c\nc,a\n",
    ],
)
def test_the_network_and_its_messages_are_the_same(text, tmp_path):
    (path := tmp_path / "ties.csv").write_text(text)

    def read():
        network = read_network(path)
        return network.edges.to_csv(), list(network.names), network.unobserved.tolist()

    assert isinstance(table.split_table(text, options(None)).rows, Rectangle)
    assert outcome(read, True) == outcome(read, False)


def test_skipping_far_beyond_the_end_is_a_clear_error(tmp_path):
    (path := tmp_path / "ties.csv").write_text("from,to\na,b\n")
    with pytest.raises(InputError, match="no data"):
        read_network(path, skip=10**30)
