"""`auto_ergmm` and `--auto`: what they choose, and that what they print gives the same fit."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

import pylpcm
from pylpcm import InputError, cli, control_ergmm, datasets
from pylpcm.fit.automatic.choices import choose_model

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
N, SPACE = 30, 'euclidean(d="auto", G="auto")'


def valued(draw, density=0.3, directed=False):
    rng = np.random.default_rng(1)
    Y = draw(rng) * (rng.random((N, N)) < density) * (1 - np.eye(N))
    return pylpcm.as_network(Y if directed else np.triu(Y) + np.triu(Y).T, directed=directed)


@pytest.mark.parametrize(
    ("draw", "density", "family"),
    [
        (lambda rng: np.ones((N, N)), 0.3, "Bernoulli"),
        (lambda rng: rng.integers(1, 4, (N, N)), 0.3, "ordinal"),
        (lambda rng: rng.choice([-1, 1], (N, N)), 0.3, "ordinal"),
        (lambda rng: rng.geometric(0.1, (N, N)), 0.3, "hurdle.negative.binomial"),
        (lambda rng: rng.geometric(0.1, (N, N)), 1, "negative.binomial"),
        (lambda rng: rng.lognormal(size=(N, N)), 0.3, "hurdle.lognormal"),
        (lambda rng: rng.normal(size=(N, N)), 1, "normal"),
    ],
)
def test_the_family_suits_the_values(draw, density, family):
    choices = choose_model(valued(draw, density), [])
    assert choices.settings["family"] == family and choices.terms == [SPACE, "rsociality"]
    assert choices.settings.get("response") == (None if family == "Bernoulli" else "weight")
    directed = choose_model(valued(draw, density, directed=True), [])
    has_mutual = family.startswith(("Bernoulli", "hurdle"))
    assert directed.terms == [SPACE, "rsender", "rreceiver", *["mutual"] * has_mutual]


def test_the_users_own_choices_stand():
    choices = choose_model(datasets.monks(), ["bilinear", "rreceiver"], family="Bernoulli")
    assert choices.terms == ["mutual"] and not choices.settings


def test_a_large_network_gets_a_fixed_dimension_and_no_mutual():
    ring = pd.DataFrame({"from": np.arange(2500), "to": (np.arange(2500) + 1) % 2500})
    choices = choose_model(pylpcm.as_network(ring, directed=True), [])
    assert "auto" not in choices.terms[0].partition("G")[0] and choices.adapts
    assert "mutual" not in choices.terms and "too slow" in choices.explanation()


def test_the_printed_call_gives_the_same_fit(capsys):
    monks, control = datasets.monks(), control_ergmm(40, 20, 1, 2)
    fit = pylpcm.auto_ergmm(monks, "nodematch('group')", control=control, seed=3)
    reasons, _, call = capsys.readouterr().out.partition("run it again:\n")
    assert all(part in reasons for part in ("Bernoulli", SPACE, "rsender", "mutual"))
    again = eval(call, {"pylpcm": pylpcm, "monks": monks})
    assert again.posterior_dG().equals(fit.posterior_dG()) and "nodematch.group" in fit.coef()


def test_the_printed_command_gives_the_same_fit(capsys, tmp_path):
    short = ["--sample-size", "40", "--burnin", "20", "--interval", "1", "--seed", "1"]
    figure = ["--plot", str(tmp_path / "fit.png")]
    assert cli.main(["fit", "karate", "--auto", *short, *figure, "--json"]) == 0
    out, err = capsys.readouterr()
    command = next(line for line in err.splitlines() if line.startswith("pylpcm fit"))
    assert cli.main([*shlex.split(command)[1:], "--json"]) == 0
    assert capsys.readouterr().out == out and len(json.loads(out)["posterior_d"]) == 8


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("monks ~ euclidean(d=2)",), "network first"),
        (({"net": None},), "Pass the network itself"),
        ((np.eye(3), "nodemach('x')"), "nodematch"),
    ],
)
def test_a_wrong_call_is_explained(arguments, words):
    with pytest.raises(InputError, match=words):
        pylpcm.auto_ergmm(*arguments)
