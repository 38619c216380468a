import json

import pytest
from matplotlib.image import imread

from pylpcm import cli
from pylpcm.cli.shorthand import parse_options

SHORT = ["--seed", "1", "--sample-size", "200", "--burnin", "200", "--interval", "2"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command on a machine without R."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("pylpcm.rbridge.pool._idle", [])
    return lambda *arguments: (cli.main(["compare", "monks", *arguments]), *capsys.readouterr())


def test_our_row_and_the_cure_for_the_rest(run):
    code, out, err = run(*SHORT, "--plot", "sides.png")
    assert code == 0
    assert all(text in out for text in ("collapsed", "latentnet BIC", "VBLPCM BIC", "G=5", "Run: "))
    assert "10 of the cells failed" in err
    assert imread("sides.png").std() > 0


def test_json(run):
    out = run(*SHORT, "-G", "2:3,5", "-d", "1", "--methods", "collapsed,collpcm", "--json")[1]
    data = json.loads(out)
    ours, peer = data["methods"]
    assert data["G"] == [2, 3, 5]
    assert sum(ours["scores"]) + ours["outside"] == pytest.approx(1)
    assert (len(ours["positions"]), len(ours["positions"][0])) == (18, 1)
    assert (peer["scores"], peer["choice"], len(peer["failures"])) == ([None] * 3, None, 3)


@pytest.mark.parametrize(
    ("table", "sign"), [("latex", r"\hline"), ("csv", "method,1,2"), ("markdown", "| :--")]
)
def test_formats_and_the_exit_code_when_every_fit_fails(run, table, sign):
    code, out, err = run("--methods", "latentnet", "--table", table, "-q")
    assert (code, err) == (2, "pylpcm: error: Every fit failed. The output gives the reasons.\n")
    assert sign in out


def test_options_are_typed():
    texts = ["latentnet.sample.size=50", "latentnet.eff_obs=dyads", "collpcm.MKL=FALSE"]
    assert parse_options(texts) == {
        "latentnet": {"sample.size": 50, "eff_obs": "dyads"},
        "collpcm": {"MKL": False},
    }


@pytest.mark.parametrize(
    "arguments",
    [
        ["-G", "5:1"],
        ["-G", "auto"],
        ["--methods", "nope"],
        ["--option", "burnin=5"],
        ["--option", "latentnet.name=x"],
        ["--json", "--table", "csv"],
        ["--plot", "x.txt"],
    ],
)
def test_bad_input(run, arguments):
    code, out, err = run(*arguments)
    assert (code, out) == (2, "")
    assert err.startswith("pylpcm: error:")
