import math

import numpy as np
import pytest

from pylpcm.errors import FormulaError
from pylpcm.formula import evaluate, parse
from pylpcm.model import Scope


def value(text, **variables):
    formula = parse(f"~ term({text})")
    return evaluate(formula.terms[0].arguments[0].value, formula, Scope(None, variables))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1e-3", 0.001),
        ("2L", 2),
        (".5", 0.5),
        ("1/8", 0.125),
        ("1 - 2 - 3", -4),
        ("1 + 2 * 3", 7),
        ("(1 + 2) * 3", 9),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("2^3^2", 512),
        ("2**3", 8),
        ("1/0", math.inf),
        ("10^400", math.inf),
        ("sqrt(16)", 4),
        ("-1:2", (-1, 0, 1, 2)),
        ("1:2^2", (1, 2, 3, 4)),
        ("2*1:2", (2, 4)),
        ("1:2+1", (2, 3)),
        ("3:1", (3, 2, 1)),
        ("3:3", (3,)),
        ("c(3)", 3),
        ("c(1, 2:3, NULL)", (1, 2, 3)),
        ("c('a', \"b\")", ("a", "b")),
        (r"'it\'s \u00e9'", "it's é"),
    ],
)
def test_values_follow_r(text, expected):
    assert value(text) == expected


def test_constants_in_both_languages():
    assert all(value(text) is True for text in ("TRUE", "T", "True"))
    assert all(value(text) is False for text in ("FALSE", "F", "False"))
    assert all(value(text) is None for text in ("NULL", "None", "c()"))
    assert math.isnan(value("NA"))


def test_variables():
    matrix = np.eye(3)
    assert value("m", m=matrix) is matrix
    assert value("1:k", k=np.int64(3)) == (1, 2, 3)
    assert value("1:(k.max - 1)", k_max=3) == (1, 2)
    assert value("`a b` * 2", **{"a b": [1, 2]}) == (2, 4)
    assert value("1:T", T=2) == (1, 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1:1e15", "more than 10,000 values"),
        ("-1e308:1e308", "more than 10,000 values"),
        ("c(1:9000, 1:9000)", "more than 10,000 values"),
        ("endless + 1", "more than 10,000 values"),
        ("huge + 1", "too large"),
        ("1:NA", "one finite number"),
        ("1:2:3", "one finite number"),
        ("1:2 + 1:3", "different numbers of values"),
        ("'a' + 1", "number is needed"),
        ("NULL * 2", "number is needed"),
        ("c(a=1)", "cannot have names"),
        ("sqrt(1, 2)", "one argument"),
        ("sqr(2)", "Did you mean 'sqrt'"),
        ("range(1, 5)", "1:10"),
        ("hgue", "Did you mean 'huge'"),
    ],
)
def test_bad_expressions(text, words):
    with pytest.raises(FormulaError, match=words):
        value(text, endless=range(10**30), huge=10**400)


def test_a_function_in_scope_is_never_called():
    calls = []
    with pytest.raises(FormulaError, match="cannot call 'record'"):
        value("record(1)", record=calls.append)
    assert calls == []
