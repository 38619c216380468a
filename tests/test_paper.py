"""The command that regenerates the paper, in its quick mode."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from pylpcm.rbridge import RUnavailableError, RWorker
from pylpcm.studies import read_study

ROOT = Path(__file__).parent.parent
OUR_PARTS = ["tables", "summary", "repeats", "simulation"]


def paper(output, *arguments):
    command = [sys.executable, "-m", "comparisons.paper", "--quick", "--output", output, *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    output = tmp_path_factory.mktemp("paper")
    done = paper(output, *OUR_PARTS, "report")
    assert done.returncode == 0, done.stderr
    return output, done.stdout


def test_the_tables_set_live_runs_beside_the_published_values(ours):
    output, printed = ours
    table = pd.read_csv(output / "report/table-2-karate.csv").set_index("Source")
    runs = read_study(output / "repeats/karate").query("G == 2")["score"]
    assert table.loc["paper's recipe, mean of 3 runs", "G = 2"] == round(runs.mean(), 3)
    assert table.loc["published", "G = 2"].tolist() == [0.33, 510.10, 1130.09]
    assert "| BIC, latentnet | published | 380.87 | 373.36 | **336.49** |" in printed


def test_the_repeats_count_draws_and_keep_acceptance_rates(ours):
    output, _ = ours
    counts = read_study(output / "repeats/monks")["score"].to_numpy() * 200
    assert counts == pytest.approx(counts.round())
    rates = pd.read_csv(output / "report/acceptance.csv", index_col="Network")
    assert rates.index.tolist() == ["monks", "karate", "dolphins"]
    assert {"positions", "beta", "M1", "M2", "M3", "eject/absorb"} <= set(rates)


def test_the_scenarios_fill_evenly(ours):
    output, _ = ours
    names = read_study(output / "simulation")["network"].unique().tolist()
    assert names == [f"r={r} #{k}" for k in (1, 2) for r in (1.5, 2.5, 5, 10, 15, 20)]


def test_the_report_draws_what_it_can_and_names_the_rest(ours):
    output, printed = ours
    drawn = {path.stem for path in (output / "report").glob("*.png")}
    assert len(drawn) == 6
    assert "peer-pies" not in drawn
    assert "peer-pies.png" in printed.splitlines()[-1]


def test_a_finished_part_is_not_run_again(ours):
    output, _ = ours
    before = read_study(output / "repeats/monks")
    assert paper(output, "summary", "repeats", "--runs", "2").returncode == 0
    pd.testing.assert_frame_equal(read_study(output / "repeats/monks"), before)


def test_mistakes_are_explained(tmp_path):
    assert "There is no part 'tabels'" in paper(tmp_path, "tabels").stderr
    assert "Run the other parts first" in paper(tmp_path / "absent", "report").stderr


@pytest.mark.validation
def test_one_command_makes_everything(tmp_path):
    try:
        with RWorker() as worker:
            worker.require("latentnet")
            worker.require("VBLPCM")
    except RUnavailableError as error:
        pytest.skip(str(error))
    done = paper(tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Not made" not in done.stdout
    choices = pd.read_csv(tmp_path / "report/choices.csv")
    assert choices.groupby("Method")["Networks"].sum().tolist() == [6, 6, 6]
