import networkx as nx
import numpy as np
import pytest

from pylpcm import datasets
from pylpcm.errors import FormulaError
from pylpcm.formula import parse
from pylpcm.model import Scope

MONKS, KARATE = datasets.monks(), datasets.karate()


@pytest.mark.parametrize(
    ("text", "data", "caller"),
    [
        ("y ~ a", None, {"y": MONKS}),
        ("y ~ a", {"y": MONKS}, {"y": KARATE}),
        ("y ~ a", {"k": 3}, {"y": MONKS}),
        ("y ~ a", MONKS, {"y": KARATE}),
        ("~ a", MONKS, {}),
        ("my.net ~ a", None, {"my_net": MONKS}),
        ("my.net ~ a", {"my.net": MONKS, "my_net": KARATE}, {}),
    ],
)
def test_data_comes_before_the_callers_variables(text, data, caller):
    assert Scope(data, caller).network(parse(text)) is MONKS


@pytest.mark.parametrize("obj", [KARATE.to_numpy(), KARATE.edges, nx.path_graph(34)])
def test_other_objects_become_networks(obj):
    assert Scope(obj, {}).network(parse("~ a")).n == 34
    assert Scope(None, {"y": obj}).network(parse("y ~ a")).n == 34


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("freinds ~ a", "Unknown name 'freinds'.*Did you mean 'friends'"),
        ("karate ~ a", r"karate = pylpcm.datasets.karate\(\)"),
        ("~ a", "Name the network"),
        ("loader ~ a", "is a function"),
        ("number ~ a", "'number' is not a usable network"),
        ("one ~ a", "'one' is not a usable network"),
    ],
)
def test_no_network(text, words):
    caller = {"friends": MONKS, "loader": datasets.monks, "number": 3, "one": np.zeros((1, 1))}
    with pytest.raises(FormulaError, match=words):
        Scope({7: "not a name"}, caller).network(parse(text))
