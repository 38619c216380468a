"""One message, rendered for Python, R and the command line."""

import ast
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import pylpcm
from pylpcm import cli, rpackage
from pylpcm.cli.arguments import FLAGS, make_parser
from pylpcm.errors import InputError
from pylpcm.messages import TERMS, quote, say
from pylpcm.rpackage.from_r import from_r
from pylpcm.rpackage.to_r import to_r

SOURCES = sorted(Path(pylpcm.__file__).parent.rglob("*.py"))
# Each looks like something that a message would render.
USERS_NAMES = ["sample_size", "DataFrame", "a dict", "directed=True", "{say:True}", "`as_network`"]


def ask_as_r(command, **arguments):
    return from_r(rpackage.answer(command, to_r(arguments)))


@pytest.mark.parametrize(
    ("python", "r", "shell"),
    [
        ("sample_size", "sample.size", "--sample-size"),
        ("skip=", "skip =", "--skip"),
        ("skip=2", "skip = 2", "--skip 2"),
        ("header=True", "header = TRUE", "--header"),
        ("header=False", "header = FALSE", "--no-header"),
        ("directed=False", "directed = FALSE", "--undirected"),
        ("sep=' '", "sep = ' '", "--sep ' '"),
        ("comments=''", "comments = ''", "--comments ''"),
        ('family="Poisson"', 'family = "Poisson"', "--family Poisson"),
        ("ends=(1, 2)", "ends = c(1, 2)", "--ends 1,2"),
        ("fam_par={'prior_var': 1}", "fam.par = list(prior.var = 1)", "--prior-var 1"),
        ("control_ergmm(max_sweeps=9)", "control = list(max.sweeps = 9)", "--max-sweeps 9"),
        ("read_network", "lpcm_read", "pylpcm read"),
        ("Z_ref", "Z.ref", "Z_ref"),
    ],
)
def test_code_in_each_language(python, r, shell):
    with say.speaking("R"):
        assert f"{say:{python}}" == r
    with say.speaking("shell", FLAGS):
        assert f"{say:{python}}" == shell
    assert f"{say:{python}}" == python


def test_values_are_quoted_as_in_r():
    with say.speaking("R"):
        assert [quote(x) for x in (np.array([1, 2]), np.True_, "True")] == [
            "c(1, 2)",
            "TRUE",
            "'True'",
        ]


def test_other_threads_speak_the_same_language():
    with say.speaking("R"), ThreadPoolExecutor(1) as threads:
        assert threads.submit(say, "sample_size").result() == "sample.size"


def test_an_error_is_plain_text_and_python_is_spoken_after_it():
    with pytest.raises(InputError) as caught, say.speaking("R"):
        pylpcm.as_network(np.ones((2, 3)))
    copy = pickle.loads(pickle.dumps(caught.value))
    assert type(copy.args[0]) is str
    assert "pass bipartite = TRUE in lpcm_network()" in str(copy)
    assert say("sample_size") == "sample_size"


def test_a_kept_note_gives_its_advice_in_the_readers_language():
    with say.speaking("shell", FLAGS):
        network = pylpcm.datasets.karate()
        assert network.direction_note.endswith("; pass --directed to override.")
    assert network.direction_note.endswith("; pass directed=True to override.")
    with say.speaking("R"):
        assert "; pass directed = TRUE in lpcm_network() to override." in repr(network)


def _uses_of_say(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FormattedValue) and ast.unparse(node.value) == "say":
            parts = node.format_spec.values
            yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in parts)


def test_all_code_in_messages_can_be_rendered():
    codes = {code for path in SOURCES for code in _uses_of_say(ast.parse(path.read_text()))}
    assert len(codes) > 30
    for code in codes - {"1"}:  # which stands for a variable
        assert code in TERMS or code.isidentifier() or "=" in code
        assert format(say, code) == code


def test_no_message_is_rendered_on_import():
    for path in SOURCES:
        pending = [ast.parse(path.read_text())]
        while pending:
            node = pending.pop()
            is_read = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
            assert not (is_read and node.id == "say"), f"{path}:{node.lineno}"
            if not isinstance(node, ast.FunctionDef | ast.Lambda):
                pending += ast.iter_child_nodes(node)


def test_every_flag_that_a_message_can_name_exists():
    parsed = (make_parser().parse_args([command, "monks"]) for command in ("fit", "compare"))
    assert FLAGS.issubset(name for arguments in parsed for name in vars(arguments))


def test_r_can_follow_the_advice_on_ends(tmp_path):
    path = tmp_path / "ties.csv"
    path.write_text("1,a,b\n2,b,c\n")
    reply = ask_as_r("read", path=str(path), ends=np.array([2, 3]))
    assert "3 actors, 2 ties" in reply["value"]["text"]


SHORT = {"sample.size": 40, "burnin": 20, "interval": 1, "chains": 2}


def fit_as_r(terms, control):
    formula = f"net ~ euclidean(d=2, G=1:4){terms}"
    network = pylpcm.datasets.monks()
    parts = {"formula": formula, "shown": formula, "name": "net", "variables": {}}
    return ask_as_r("fit", network=network, control=control, seed=1, verbose=False, **parts)


def test_an_unconverged_fit_advises_each_user_in_their_language(tmp_path):
    reply = fit_as_r(" + rreceiver", SHORT)
    handle = reply["value"]["stored"]
    summary = " ".join(ask_as_r("summary", fit=handle)["value"]["text"].split())
    for text in reply["warnings"][0]["message"], summary:
        assert "sample.size" in text
        assert "fit <- lpcm_extend(fit)" in text
    assert "receiver_var" not in summary

    ask_as_r("save", fit=handle, path=str(tmp_path / "fit.lpcm"))
    summary = pylpcm.load(tmp_path / "fit.lpcm").summary()
    assert "fit = fit.extend()" in " ".join(repr(summary).split())
    assert not any("_" in problem or "extend" in problem for problem in summary.problems)


@pytest.mark.parametrize("command", [["fit"], ["compare", "--methods", "collapsed"]])
@pytest.mark.parametrize("flag", ["--sample-size", "--max-sweeps"])
def test_the_command_line_advises_with_flags(capsys, command, flag):
    assert cli.main([*command, "monks", flag, "40", "--burnin", "20", "--seed", "1"]) == 0
    for text in capsys.readouterr():
        assert flag in text
        assert "extend" not in text


@pytest.mark.parametrize(
    ("control", "message"),
    [
        ({"sample.siz": 1}, "control has no setting 'sample.siz'. Did you mean 'sample.size'?"),
        ({"accept.all": True}, "accept.all would"),
        ({"beta.scale": 1.0}, "beta.scale is for"),
        ({"moves": "paper"}, 'moves = "paper" has no move'),
    ],
)
def test_r_is_told_of_bad_settings_by_its_own_names(control, message):
    assert message in fit_as_r(" + rreceiver + sendercov(c(1:18))", control)["error"]["message"]


def test_a_checkpoint_of_another_run_is_refused_by_flag(tmp_path, capsys):
    command = ["fit", "monks", "--burnin", "20", "--checkpoint", str(tmp_path / "run.lpcm")]
    assert cli.main([*command, "--sample-size", "40"]) == 0
    assert cli.main(command) == 2
    assert "differs in its --sample-size (40, not unset)" in capsys.readouterr().err
