"""What a released version stored must open whole, and its runs must go on.

A later sampler may go on to other draws than the release would have, so none is pinned here.
"""

import io
import shutil
import zipfile

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from released import calls
from released.calls import differences, draws_of, path_of, recorded, report_of
from scipy import stats

import pylpcm
from pylpcm.studies import read_results, read_study

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
FITS, CHECKPOINTS = recorded("fits"), recorded("checkpoints")
IN_SAMPLING = [name for name, report in CHECKPOINTS.items() if report["so_far"]]
RESPONSES = {"normal": "contexts", "poisson": "nominations", "format1": "weight"}


def assert_holds(released, now):
    assert list(differences(released, now)) == []


def assert_goes_on_validly(fit, name):
    """Each chain moves, and its last draw has the likelihood that the data give it."""
    chains, length = fit.sample.lpY.shape
    assert np.isfinite(fit.sample.lpY).all()
    assert np.ptp(fit.sample.lpY[:, -4:], axis=1).all()
    values = fit.network.to_numpy(RESPONSES.get(name))
    for chain in range(chains):
        draw = fit.draw((chain + 1) * length)
        means = fit.predict(draw).to_numpy()
        counts = ~np.isnan(means + values)
        counts = counts if fit.network.directed else np.triu(counts)
        y, mean = values[counts], means[counts]
        if name == "normal":
            terms = stats.norm.logpdf(y, mean, np.sqrt(draw.dispersion))
        elif name in ("poisson", "format1"):
            terms = stats.poisson.logpmf(y, mean)
        else:
            terms = np.log(np.where(y == 1, mean, 1 - mean))
        tolerance = 1e-2 if fit.likelihood == "approximate" else 1e-4
        assert fit.sample.lpY[chain, -1] == pytest.approx(terms.sum(), rel=tolerance)


def copy_of(name, tmp_path):
    return shutil.copyfile(path_of(name), tmp_path / "run.lpcm")


def with_the_chains_streams_swapped(name, path):
    """The format is documented, so a copy can be altered without pylpcm's help."""
    first, second = (end["rng"]["file"] for end in calls.document_of(path_of(name))["run"]["ends"])
    swapped = {first: second, second: first}
    with zipfile.ZipFile(path_of(name)) as source, zipfile.ZipFile(path, "w") as copy:
        for member in source.namelist():
            copy.writestr(member, source.read(swapped.get(member, member)))
    return path


@pytest.mark.parametrize("name", FITS)
def test_a_fit_opens_whole_and_can_be_saved_again(name, tmp_path):
    fit = pylpcm.load(path_of(name))
    assert_holds(FITS[name], report_of(fit))
    summary = fit.summary(())
    assert_holds(FITS[name]["coefficients"], summary.coefficients["mean"].to_dict())
    assert all(coefficient in str(summary) for coefficient in FITS[name]["coefficients"])
    assert (summary.approximation is not None) == (fit.likelihood == "approximate")

    fit.save(tmp_path / "again")
    again = pylpcm.load(tmp_path / "again")
    assert_holds(FITS[name], report_of(again))
    assert str(again.summary(())) == str(summary)


@pytest.mark.parametrize("name", FITS)
def test_a_fit_keeps_its_draws_when_it_is_extended(name, tmp_path):
    released, fit = FITS[name], pylpcm.load(path_of(name))
    longer = fit.extend(4 * released["chains"], verbose=False)
    assert longer.sample.lpY.shape == (released["chains"], released["length"] + 4)
    assert_holds(released["draws"], draws_of(longer, released["length"]))
    assert longer.likelihood == released["likelihood"]
    assert_goes_on_validly(longer, name)

    fit.save(tmp_path / "again")
    again = pylpcm.load(tmp_path / "again").extend(4 * released["chains"], verbose=False)
    assert draws_of(again) == draws_of(longer)


def test_a_fit_remembers_the_estimates_that_were_asked_for():
    assert "pmode" in pylpcm.load(path_of("effects")).summary().coefficients


def test_a_released_fit_merges_with_a_new_one():
    released = pylpcm.load(path_of("collapsed"))
    merged = pylpcm.merge(released, calls.fitted(*calls.FITS["collapsed"], seed=2))
    assert np.array_equal(merged.sample.lpY[:2], released.sample.lpY)
    assert_goes_on_validly(merged.extend(16, verbose=False), "collapsed")


def test_a_merged_fit_remembers_all_its_seeds():
    with pytest.raises(pylpcm.InputError, match="seed"):
        pylpcm.merge(pylpcm.load(path_of("merged")), calls.fitted(*calls.FITS["effects"], seed=3))


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_the_same_call_goes_on_from_a_checkpoint(name, tmp_path):
    released, path = CHECKPOINTS[name], copy_of(name, tmp_path)
    fit = calls.run_with_checkpoint(name, path)
    assert fit.finished and fit.seed == released["seed"]
    assert (fit.likelihood == "approximate") == name.startswith("approximate")
    assert_goes_on_validly(fit, name)
    assert report_of(pylpcm.load(path)) == report_of(fit)
    if name == "extending":
        assert fit.sample.lpY.size == calls.SHORT["sample_size"] + calls.ADDED_DRAWS
    elif wanted := calls.CHECKPOINTS[name][2].get("sample_size"):
        assert fit.sample.lpY.size == wanted

    # A run that began afresh from the seed would not notice what the file's chains hold.
    altered = with_the_chains_streams_swapped(name, tmp_path / "altered.lpcm")
    other = calls.run_with_checkpoint(name, altered)
    assert not np.array_equal(other.sample.lpY, fit.sample.lpY)
    if so_far := released["so_far"]:
        for resumed in fit, other:
            assert resumed.sample.lpY.shape[1] > so_far["length"]
            assert_holds(so_far["draws"], draws_of(resumed, so_far["length"]))


@pytest.mark.parametrize("name", IN_SAMPLING)
def test_the_draws_in_a_checkpoint_open_and_can_be_finished(name):
    so_far, fit = CHECKPOINTS[name]["so_far"], pylpcm.load(path_of(name))
    # P(G) is not in the file, and a later version may estimate it better.
    stored = {key: value for key, value in so_far.items() if key not in ("posterior_G", "G")}
    assert_holds(stored, report_of(fit))
    finished = fit.extend(verbose=False)
    assert finished.finished and finished.sample.lpY.shape[1] > so_far["length"]
    assert_holds(so_far["draws"], draws_of(finished, so_far["length"]))


def test_a_checkpoint_keeps_the_burn_in_that_it_stored(tmp_path):
    member = calls.document_of(path_of("tuning"))["run"]["burnin_draws"]["lpY"]["file"]
    with zipfile.ZipFile(path_of("tuning")) as archive:
        stored = np.load(io.BytesIO(archive.read(member)))
    fit = calls.run_with_checkpoint("tuning", copy_of("tuning", tmp_path))
    figure = fit.mcmc_diagnostics(burnin=True)
    traces = [np.asarray(line.get_ydata()) for axes in figure.axes for line in axes.lines]
    for chain in stored:
        assert any(np.array_equal(trace[: len(chain)], chain) for trace in traces)


def test_a_study_goes_on_without_fitting_again_what_it_has(tmp_path):
    folder = shutil.copytree(calls.FOLDER / "study", tmp_path / "study")
    before = read_study(folder)
    table = calls.study(folder, seeds=[1, 2])
    assert_frame_equal(table[table.seed == 1].reset_index(drop=True), before)
    assert table.score.notna().all()
    results = read_results(folder)
    assert set(results) == {("monks", m, seed) for m in recorded("study") for seed in (1, 2)}
    # A fit that was run again would not have taken the very same time.
    for method, released in recorded("study").items():
        assert calls.report_of_result(results["monks", method, 1]) == released


def test_a_changed_or_missing_value_is_noticed():
    released = FITS["collapsed"]
    assert len(list(differences(released["draws"], FITS["paper_moves"]["draws"]))) >= 5
    assert list(differences({"a": [1.0], "b": 2}, {"a": [1.001], "c": 2})) == [
        "/a/0 was 1.0, and is 1.001",
        "/b was 2, and is nothing",
    ]
