import os
import signal
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from pylpcm import InputError, PylpcmError, collapsed_prior, control_ergmm
from pylpcm.studies import Method, read_results, read_study, run_study, simulate_network

TIMES = ["cpu_seconds", "wall_seconds"]


def network(seed):
    return simulate_network(12, means=[[1, 1], [-1, -1]], variances=0.1, intercept=1, seed=seed)


def short(**changes):
    settings = {"sample_size": 200, "burnin": 50, "interval": 1, "chains": 2} | changes
    return Method("collapsed", control=control_ergmm(**settings))


NETWORKS = {"b": network(1), "a": network(2)}
STUDY = {"networks": NETWORKS, "methods": short(), "seeds": [2, 1], "G": [1, 2, 3]}


def assert_same_numbers(first, second):
    pd.testing.assert_frame_equal(
        first.drop(columns=TIMES), second.drop(columns=TIMES), check_exact=True
    )


def logging_method(log):
    def noise(network, G, d, seed):
        log.append(seed)
        return {"BIC": dict(zip(G, np.random.default_rng(seed).random(len(G)), strict=True))}

    return noise


def fatal_method(counter, fatal_calls):
    """Kills its process on the calls with those numbers. Workers get a closure by value."""

    def noise(network, G, d, seed):
        with open(counter, "ab") as calls:
            calls.write(b".")
            calls.flush()
            if calls.tell() in fatal_calls:
                os.kill(os.getpid(), signal.SIGKILL)
        return {"BIC": dict(zip(G, np.random.default_rng(seed).random(len(G)), strict=True))}

    return noise


@pytest.fixture(scope="module")
def serial():
    return run_study(**STUDY)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield client


def test_the_table_is_tidy(serial):
    runs = serial.groupby(["network", "seed"], sort=False)
    assert list(runs.groups) == [("b", 2), ("b", 1), ("a", 2), ("a", 1)]
    assert not serial.duplicated(["network", "method", "seed", "G"]).any()
    assert runs["score"].sum().to_numpy() == pytest.approx(1)
    assert serial.index[serial["chosen"]].tolist() == runs["score"].idxmax().tolist()
    assert runs["score"].first().nunique() == 4
    assert serial["failure"].isna().all()
    assert (serial[TIMES] > 0).all(axis=None)


def test_a_result_does_not_depend_on_the_rest_of_the_study(serial):
    alone = run_study(**STUDY | {"networks": {"a": NETWORKS["a"]}, "seeds": 1})
    assert_same_numbers(alone, serial.query("network == 'a' and seed == 1").reset_index(drop=True))


def test_joblib_gives_the_same_numbers(serial):
    assert_same_numbers(run_study(**STUDY, workers=2), serial)


def test_dask_gives_the_same_numbers(serial, client):
    assert_same_numbers(run_study(**STUDY, client=client), serial)


def test_a_dask_worker_killed_midway_costs_nothing(client, tmp_path):
    before = set(client.run(os.getpid).values())
    method, study = fatal_method(tmp_path / "calls", {4}), {"seeds": range(5), "G": [1, 2]}
    table = run_study(NETWORKS, method, **study, client=client, directory=tmp_path / "study")
    assert (tmp_path / "calls").stat().st_size > 10
    assert before - set(client.run(os.getpid).values())
    assert_same_numbers(table, run_study(NETWORKS, logging_method([]), **study))
    pd.testing.assert_frame_equal(read_study(tmp_path / "study"), table)


def test_a_joblib_worker_that_dies_leaves_a_study_to_resume(tmp_path):
    method, study = fatal_method(tmp_path / "calls", {8}), {"seeds": range(5), "G": [1, 2]}
    with pytest.raises(PylpcmError, match="the same call resumes"):
        run_study(NETWORKS, method, **study, workers=2, directory=tmp_path / "study")
    table = run_study(NETWORKS, method, **study, directory=tmp_path / "study")
    assert_same_numbers(table, run_study(NETWORKS, logging_method([]), **study))


def test_a_killed_study_resumes_where_it_stopped(tmp_path):
    (tmp_path / "study.py").write_text(
        "import os, signal, pylpcm\n"
        "def noted(network, G, d, seed):\n"
        "    with open('calls', 'ab') as calls:\n"
        "        calls.write(b'.')\n"
        "    if os.path.getsize('calls') == 4:\n"
        "        os.kill(os.getpid(), signal.SIGKILL)\n"
        "    return {'BIC': {1: seed}}\n"
        "networks = {'monks': pylpcm.datasets.monks()}\n"
        "pylpcm.studies.run_study(networks, noted, seeds=range(6), G=1, directory='out')\n"
    )
    command = [sys.executable, "study.py"]
    assert subprocess.run(command, cwd=tmp_path).returncode == -signal.SIGKILL
    assert read_study(tmp_path / "out")["seed"].tolist() == [0, 1, 2]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert read_study(tmp_path / "out")["seed"].tolist() == list(range(6))
    assert (tmp_path / "calls").stat().st_size == 7


def test_stored_results_come_back_whole(tmp_path):
    table = run_study(**STUDY, directory=tmp_path)
    more_threads = STUDY | {"methods": short(threads=1)}
    pd.testing.assert_frame_equal(run_study(**more_threads, directory=tmp_path), table)
    result = read_results(tmp_path)["a", "collapsed", 1]
    assert result.positions[result.G].shape == (12, 2)
    assert result.memberships[result.G].sum(axis=1) == pytest.approx(1)


def test_a_study_can_grow(tmp_path):
    method = logging_method(log := [])
    run_study({"a": NETWORKS["a"]}, method, directory=tmp_path)
    table = run_study(NETWORKS, method, seeds=[1, 2], directory=tmp_path)
    assert len(log) == len(set(log)) == 4
    assert len(table) == 20


def scaled(network, G, d, seed, by=1):
    return {"BIC": {g: g * np.sum(by) for g in G}}


def doubled(network, G, d, seed):
    return {"BIC": {g: 2 * g for g in G}}


@pytest.mark.parametrize(
    ("before", "after", "named"),
    [
        ({}, {"G": [1, 2]}, "G was"),
        ({}, {"d": 3}, "d was 2, and is now 3"),
        ({}, {"networks": {"a": network(3)}}, "network 'a'"),
        ({"methods": short()}, {"methods": short(burnin=60)}, "burnin=50.*burnin=60"),
        (
            {"methods": short()},
            {"methods": Method("collapsed", prior=collapsed_prior(alpha=1), **short().options)},
            "alpha=1",
        ),
        ({}, {"methods": {"scaled": doubled}}, "method 'scaled'"),
        ({"methods": partial(scaled, by=2)}, {"methods": partial(scaled, by=3)}, "'by': 3"),
        (
            {"methods": Method(scaled, by=np.ones(2000))},
            {"methods": Method(scaled, by=np.where(np.arange(2000) == 1000, 2.0, 1.0))},
            "method 'scaled'",
        ),
    ],
)
def test_it_refuses_to_resume_under_other_settings(before, after, named, tmp_path):
    study = {"networks": {"a": NETWORKS["a"]}, "methods": scaled, "directory": tmp_path}
    table = run_study(**study | before)
    with pytest.raises(InputError, match=f"different settings.*{named}"):
        run_study(**study | after)
    pd.testing.assert_frame_equal(read_study(tmp_path), table)


def test_failures_are_rows_and_can_be_tried_again(tmp_path):
    answers = [{}, {"BIC": {1: 5.0}}, {"BIC": {1: 5.0, 2: 3.0}}]

    def improving(network, G, d, seed):
        return answers.pop(0)

    study = partial(run_study, {"a": NETWORKS["a"]}, improving, G=[1, 2], directory=tmp_path)
    hopeless = study()
    assert hopeless["failure"].notna().all()
    assert not hopeless["chosen"].any()
    assert study()["failure"].notna().tolist() == [False, True]
    assert study()["score"].isna().tolist() == [False, True]
    assert study(retry_failed=True)["chosen"].tolist() == [False, True]


def test_any_name_is_safe_on_disk(tmp_path):
    names = ["../up", "A", "a", "50% & co", "é\0"]
    run_study(dict.fromkeys(names, NETWORKS["a"]), scaled, G=1, directory=tmp_path / "study")
    assert read_study(tmp_path / "study")["network"].tolist() == names
    assert os.listdir(tmp_path) == ["study"]


def test_a_damaged_result_is_named(tmp_path):
    run_study(NETWORKS, scaled, directory=tmp_path)
    damaged = next(tmp_path.iterdir())
    damaged.write_text("{")
    with pytest.raises(InputError, match=f"{damaged.name} is damaged"):
        run_study(NETWORKS, scaled, directory=tmp_path)


def test_an_empty_folder_is_an_empty_study(serial, tmp_path):
    assert read_study(tmp_path).dtypes.equals(serial.dtypes)
    with pytest.raises(InputError, match="Cannot use"):
        read_study(tmp_path / "absent")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"networks": {}}, "at least one network"),
        ({"networks": [NETWORKS["a"]]}, "must be a dict"),
        ({"networks": {1: NETWORKS["a"]}}, "name must be text"),
        ({"networks": {"odd": 3}}, "The network 'odd'"),
        ({"seeds": None}, "seeds must be"),
        ({"seeds": []}, "seeds must be"),
        ({"seeds": [1, 1]}, "twice"),
        ({"workers": 0}, "workers must be"),
        ({"client": "scheduler"}, "distributed.Client"),
        ({"directory": __file__}, "Cannot use"),
        ({"directory": 3}, "path of a folder"),
    ],
)
def test_bad_studies_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        run_study(**STUDY | change)
