import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pylpcm.errors import FormulaError
from pylpcm.formula import Formula, parse


def failure(text):
    with pytest.raises(FormulaError) as caught:
        parse(text)
    return str(caught.value)


def test_terms_and_arguments_carry_their_places():
    text = "my.net ~ euclidean(2, G = 1:10) + edges"
    formula = parse(text)
    assert formula.lhs.name == "my.net"
    assert [text[slice(*t.span)] for t in formula.terms] == ["euclidean(2, G = 1:10)", "edges"]
    positional, named = formula.terms[0].arguments
    assert positional.name is None
    assert (named.name.name, text[slice(*named.value.span)]) == ("G", "1:10")
    assert str(formula) == text


@pytest.mark.parametrize(
    ("text", "lhs"),
    [("~ a", None), ("`my net` ~ a", "my net"), ("réseau_2~a", "réseau_2"), (".y\n~ a # b", ".y")],
)
def test_left_side(text, lhs):
    formula = parse(text)
    assert (formula.lhs and formula.lhs.name) == lhs
    assert [term.name for term in formula.terms] == ["a"]


@pytest.mark.parametrize(
    ("right", "intercept"),
    [
        ("a", True),
        ("1 + a", True),
        ("a - 1", False),
        ("-1 + a", False),
        ("0 + a", False),
        ("a + -1", False),
        ("a - (1)", False),
        ("(a - 1)", False),
        ("a - 0", True),
        ("a - -1", True),
        ("a - 1 + 1", True),
    ],
)
def test_intercept_follows_r(right, intercept):
    formula = parse(f"y ~ {right}")
    assert formula.intercept is intercept
    assert [term.name for term in formula.terms] == ["a"]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("euclidean(d=2)", "euclidean(d=2)", "needs a '~'"),
        ("log(y) ~ a", "log(y)", "one name"),
        ("y ~ a(d=2", "(", "no closing"),
        ("y ~ a(d=2 G=3)", "G", "Expected ',' or ')'"),
        ("y ~ a(d=)", ")", "Expected a value"),
        ("y ~ a(G='auto)", "'", "no closing '"),
        ("y ~ a(G=“auto”)", "“", "straight quotes"),
        (r"y ~ a('x\q')", r"\q", "escape"),
        ("y ~ a(G=[1, 2])", "[", "c(1, 2, 3)"),
        ("y ~ a b", "b", "Expected '+'"),
        ("y ~ a ~ b", "~", "Expected '+'"),
        ("y ~ a * b", "*", "Interactions"),
        ("y ~ a - b(1)", "b(1)", "Only the intercept"),
        ("y ~ a + 2", "2", "1 and 0"),
        ("y ~\ta +\n b;", ";", "cannot use"),
        ("y ~ a +", "", "the formula ends"),
        ("y ~ " + "a + " * 100 + "? + b" * 100, "?", "cannot use"),
    ],
)
def test_errors_point_at_the_place(text, place, words):
    message, shown, carets = failure(text).splitlines()
    assert words in message
    assert shown[carets.index("^") : len(carets)] == place
    assert len(shown) < 200


def test_caret_allows_for_wide_characters():
    assert failure("网络 ~ ?").splitlines()[-1] == "    " + " " * 7 + "^"


@pytest.mark.parametrize(
    "right",
    [
        "(" * 2000 + "a" + ")" * 2000,
        "a(" + "(" * 2000 + "1" + ")" * 2000 + ")",
        "a(" + "c(" * 2000 + ")" * 2001,
        "a(" + "-" * 5000 + "1)",
        "a(" + "1+" * 4000 + "1)",
        "a(" + "2^" * 4000 + "1)",
        "a(" + "(" * 40 + "1" + ("+1" * 40 + ")") * 40 + ")",
    ],
    ids=range(7),
)
def test_deep_nesting_is_refused(right):
    assert "nested more than 50" in failure(f"y ~ {right}")


def test_many_terms_are_not_nesting():
    assert len(parse("y ~ " + "+".join(["a"] * 2000)).terms) == 2000


def test_only_text_of_a_sane_length_is_read():
    assert "limit is 10,000" in failure("y ~ " + "a" * 10_000)
    assert "must be a string" in failure([[0, 1], [1, 0]])


PIECES = [*"~+-*/^:(),=`'\"\\ \n#.10L", "y", "a(", "c(", "1e9", "NA", "TRUE"]
SOUP = st.lists(st.sampled_from(PIECES), max_size=15).map("".join)


@settings(max_examples=400)
@given(st.one_of(st.text(), SOUP, SOUP.map("y~{}".format), SOUP.map("y~a({})".format)))
def test_any_text_gives_a_formula_or_a_formula_error(text):
    try:
        outcome = parse(text)
    except FormulaError as error:
        assert "^" in str(error).splitlines()[-1]
    else:
        assert isinstance(outcome, Formula)
