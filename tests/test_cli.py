import json
import signal
import subprocess
import sys
import sysconfig
from functools import partial
from pathlib import Path

import pytest
from matplotlib.image import imread

from pylpcm import cli, control_ergmm, datasets, ergmm, load, read_network

SCRIPT = Path(sysconfig.get_path("scripts"), "pylpcm")
SHORT = ["--seed", "1", "--sample-size", "200", "--burnin", "200", "--interval", "2"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ties.csv").write_text("from,to\na,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n")
    (tmp_path / "actors.csv").write_text("name\nlone\na\nb\nc\nd\ne\nf\n")
    (tmp_path / "folder.png").mkdir()
    return tmp_path


@pytest.fixture
def run(capsys):
    def fit(*arguments):
        code = cli.main(["fit", *arguments])
        return code, *capsys.readouterr()

    return fit


def test_report_on_stdout_and_warnings_on_stderr(run):
    code, out, err = run("karate", *SHORT)
    assert code == 0
    assert 'karate ~ euclidean(d=2, G="auto")' in out
    assert "Number of clusters" in out
    assert "--directed" in out
    assert "pylpcm: warning:" in err
    assert "warning" not in out


@pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")
def test_json_equals_the_library(run):
    result = json.loads(run("monks", "-G", "1:5", "-d", "3", "--json", *SHORT)[1])
    control = control_ergmm(sample_size=200, burnin=200, interval=2)
    fit = ergmm("monks ~ euclidean(d=3, G=1:5)", datasets.monks(), control=control, seed=1)
    probabilities = {row["G"]: row["probability"] for row in result["posterior_G"]}
    assert probabilities == fit.posterior_G()["probability"].to_dict()
    assert {a["name"]: a["cluster"] for a in result["actors"]} == fit.clusters().to_dict()
    assert result["coefficients"][0]["mean"] == fit.coef().iloc[0]
    assert (result["converged"], result["run"]["draws"]) == (fit.converged, 200)
    assert result["status"] == fit.status


@pytest.mark.parametrize(("flag", "directed"), [("--directed", True), ("--undirected", False)])
def test_file_with_direction_and_vertices(run, flag, directed):
    out = run("ties.csv", flag, "--vertices", "actors.csv", "-G", "2", "--json", *SHORT)[1]
    result = json.loads(out)
    assert result["network"]["directed"] is directed
    assert [actor["name"] for actor in result["actors"]] == ["lone", *"abcdef"]
    assert result["G"] == 2


def test_options_for_reading_a_file(run, folder):
    (folder / "odd.txt").write_text("a title\nfrom|to\nto|x\nx|y\n")
    reading = ["--skip", "1", "--sep", "|", "--no-header", "--format", "edgelist"]
    result = json.loads(run("odd.txt", *reading, "--json", *SHORT)[1])
    assert {actor["name"] for actor in result["actors"]} == {"from", "to", "x", "y"}


@pytest.mark.parametrize("formula", ["euclidean(d=1) - 1", "y ~ euclidean(d=1) - 1"])
def test_formula(run, formula):
    result = json.loads(run("monks", "--formula", formula, "--json", *SHORT)[1])
    assert (result["G"], result["coefficients"]) == (0, [])
    assert len(result["actors"][0]["position"]) == 1


@pytest.mark.parametrize("G", ["1:5", "3", "0"])
def test_plot(run, G):
    assert run("monks", "-G", G, "--plot", "fit.png", *SHORT)[0] == 0
    assert imread("fit.png")[..., :3].std() > 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["karat"], "Did you mean 'karate'"),
        (["karate", "-G", "2) + x("], "-G must be"),
        (["karate", "-G", "2", "--formula", "euclidean(d=2)"], "Leave out -d and -G"),
        (["karate", "--vertices", "actors.csv"], "--vertices is for a file"),
        (["karate", "--chains", "0"], "chains"),
        (["ties.csv", "--vertices", "missing.csv"], "missing.csv"),
        (["karate", "--plot", "missing/fit.png"], "no folder 'missing'"),
        (["karate", "--plot", "fit.doc"], "must end in"),
        (["karate", "--plot", "folder.png"], "is a folder"),
    ],
)
def test_bad_input_is_one_message_before_any_sampling(run, monkeypatch, arguments, message):
    monkeypatch.setattr(cli.commands, "ergmm", lambda *_, **__: pytest.fail("sampling began"))
    code, out, err = run(*arguments)
    assert (code, out) == (2, "")
    assert err.startswith("pylpcm: error: ")
    assert err.count("\n") == 1
    assert message in err


def test_ctrl_c(run, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli.commands, "ergmm", interrupted)
    assert run("karate") == (130, "", "pylpcm: interrupted\n")


def test_as_a_module():
    command = [sys.executable, "-m", "pylpcm", "fit", "karate", "--formula", "euclidian(d=2)"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Did you mean 'euclidean'" in done.stderr
    assert "Traceback" not in done.stderr


def test_counts_with_self_ties_and_a_covariate(run, folder):
    (folder / "counts.csv").write_text("from,to,calls\na,b,3\nb,c,1\nc,c,4\nc,d,2\nd,a,1\n")
    model = ["--formula", "euclidean(d=1) + loops + rsociality", "--response", "calls"]
    code, out, _ = run("counts.csv", *model, "--family", "Poisson", "--loops", "--json", *SHORT)
    assert code == 0
    assert [c["name"] for c in json.loads(out)["coefficients"]] == ["(Intercept)", "loops"]
    code, _, err = run("counts.csv", *model, "--family", "binomial", "--trials", "3", "--loops")
    assert (code, "trials" in err) == (2, True)


def test_it_says_what_it_read_and_writes_every_output(run, folder, capsys):
    assert cli.main(["read", "ties.csv", "--vertices", "actors.csv"]) == 0
    assert "7 actors, 7 ties, undirected" in capsys.readouterr().out
    outputs = ["--save", "f", "--checkpoint", "c", "--csv", "t", "--xlsx", "x", "--graphml", "g"]
    code, out, err = run("ties.csv", *SHORT, *outputs)
    assert code == 0 and "read 6 actors, 7 ties" in err
    assert out == run("ties.csv", *SHORT, *outputs)[1]
    assert load("f").coef().equals(load("c").coef())
    assert {len(read_network(path).ties) for path in ("t/ties.csv", "x", "g")} == {7}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--save", "missing/fit"], "no folder 'missing'"),
        (["--csv", "."], "which is for the network"),
        (["--save", "a", "--graphml", "a"], "which is for --save"),
    ],
)
def test_outputs_are_checked_before_sampling(run, monkeypatch, arguments, message):
    monkeypatch.setattr(cli.commands, "ergmm", lambda *_, **__: pytest.fail("sampling began"))
    code, _, err = run("ties.csv", *arguments)
    assert code == 2 and message in err


def test_the_checks_the_partition_and_the_score_reach_the_json(capsys):
    arguments = "fit monks --sample-size 400 --seed 1 --json --loo --partition fused -q"
    assert cli.main(arguments.split()) == 0
    data = json.loads(capsys.readouterr().out)
    assert {row["check"] for row in data["check"]["table"]} >= {"degrees", "reciprocity"}
    assert data["loo"]["elpd"] == pytest.approx(-145, abs=8)
    assert {actor["cluster"] for actor in data["partition"]["actors"]} == {1, 2, 3}


def test_a_survey_and_its_parts(folder, capsys):
    rows = "wave,id,f1,f2\n1,a,b,99\n1,b,a,\n1,c,,\n1,d,e,\n1,e,,\n2,a,c,\n"
    (folder / "survey.csv").write_text(rows)
    (folder / "ages.csv").write_text("name,age\na,30\nb,31\nc,\nd,30\ne,30\n")
    reading = ["survey.csv", "--ends", "id,f*", "--missing", "99", "--vertices", "ages.csv"]
    for flags, description in {
        "--nonrespondents e": "5 actors, 4 ties, directed, 4 unobserved dyads",
        "--where wave=1 --without-isolates": "4 actors, 3 ties",
        "--largest-component": "3 actors, 3 ties",
        "--without-missing age": "4 actors, 3 ties",
        "--subset age=30": "3 actors, 1 tie",
    }.items():
        assert cli.main(["read", *reading, *flags.split()]) == 0
        out, err = capsys.readouterr()
        assert description in out and not err


@pytest.mark.parametrize("command", [[sys.executable, "-m", "pylpcm"], [SCRIPT]])
def test_ctrl_c_during_the_imports(command, folder, monkeypatch):
    (folder / "pandas.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    monkeypatch.setenv("PYTHONPATH", str(folder))
    # A test run in the background inherits an order to ignore Ctrl-C.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    heed = None if sys.platform == "win32" else heed
    done = subprocess.run(
        [*command, "read", "monks"], capture_output=True, text=True, preexec_fn=heed
    )
    assert (done.returncode, done.stderr) == (130, "pylpcm: interrupted\n")
    done = subprocess.run(
        [sys.executable, "-c", "import pylpcm"], capture_output=True, text=True, preexec_fn=heed
    )
    assert "KeyboardInterrupt" in done.stderr
