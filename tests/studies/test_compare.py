import io
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from fit.cases import fitted
from matplotlib import pyplot

import pylpcm
from pylpcm import ConvergenceWarning, InputError, compare, control_ergmm, datasets
from pylpcm.posterior.search import log_likelihood
from pylpcm.rbridge.peer_models import omissions
from pylpcm.studies import Method
from pylpcm.studies.matching import adjusted_rand_index
from pylpcm.studies.result import Result
from pylpcm.studies.specification import Task
from pylpcm.studies.swings import with_swing

MONKS = datasets.monks()
SHORT = control_ergmm(sample_size=200, burnin=200, interval=2)
Z = np.random.default_rng(0).normal(size=(18, 2))
LABELS = np.arange(18) % 3
AWKWARD = "=[$x_1$] <b>|50% & co"


def plain(network, G, d, seed):
    return {"BIC": {2: 20.0, 3: 10.0}, "positions": {3: Z}, "memberships": {3: LABELS}}


def turned(network, G, d, seed, shift=5):
    positions = pd.DataFrame(Z[:, ::-1] + shift, index=network.names).iloc[::-1]
    return {
        "probability": {2: 0.1, 3: 0.6, 7: 0.3},
        "positions": {3: positions},
        "memberships": {3: np.eye(3)[(LABELS + 1) % 3]},
    }


def broken(network, G, d, seed):
    raise RuntimeError("<i>no_luck</i>")


@pytest.fixture(scope="module")
def result():
    return compare(MONKS, range(2, 5), {"plain": plain, "turned": turned, AWKWARD: broken}, seed=1)


def test_our_row_is_the_auto_fit_not_renormalised():
    prior = pylpcm.collapsed_prior(alpha=2)
    with pytest.warns(ConvergenceWarning):
        ours = compare(MONKS, [2, 3, 30], "collapsed", seed=4, d=3, control=SHORT, prior=prior)
    with pytest.warns(ConvergenceWarning):
        fit = pylpcm.ergmm('MONKS ~ euclidean(d=3, G="auto")', seed=4, control=SHORT, prior=prior)
    probability = fit.posterior_G()["probability"]
    assert ours.table.loc["collapsed"].tolist() == [probability[2], probability[3], 0]
    summary = ours.summary().loc["collapsed"]
    assert summary["outside"] == pytest.approx(1 - probability[2] - probability[3])
    assert summary["G"] == fit.G
    assert summary["wall_seconds"] > 0
    assert ours.clusters()["collapsed"].tolist() == fit.clusters().tolist()
    assert fit.summary(()).problems[0] in " ".join(str(ours).split())


def test_table_and_failures(result):
    expected = [[20, 10, np.nan], [0.1, 0.6, 0], [np.nan] * 3]
    np.testing.assert_array_equal(result.table, expected)
    assert list(result.table.index) == ["plain BIC", "turned", f"{AWKWARD} BIC"]
    assert list(result.table.columns) == [2, 3, 4]
    assert len(result.failures) == 4
    assert result.failures[f"{AWKWARD} BIC", 2] == "RuntimeError: <i>no_luck</i>"
    assert result.summary()["G"].tolist() == [3, 3, pd.NA]
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_a_choice_outside_the_columns_is_shown():
    text = str(compare(MONKS, 2, turned))
    assert "0.9000*" in text
    assert "G = 3 (probability 0.60), has no column" in text


def test_positions_and_clusters_are_aligned(result):
    np.testing.assert_allclose(result.positions("turned"), result.positions("plain"), atol=1e-9)
    assert result.clusters()["turned"].tolist() == (LABELS + 1).tolist()
    assert result.agreement().to_numpy().tolist() == [[1, 1], [1, 1]]
    with pytest.raises(InputError, match="these G: 3"):
        result.positions("plain", G=2)


def test_adjusted_rand_index():
    assert adjusted_rand_index([0, 0, 1, 1], [0, 0, 1, 2]) == pytest.approx(4 / 7)
    assert adjusted_rand_index([0, 0, 1, 1], [0, 1, 0, 1]) == pytest.approx(-0.5)
    assert adjusted_rand_index([0, 0, 0], [1, 1, 1]) == 1
    assert adjusted_rand_index([0, 0, 0], [0, 1, 2]) == 0


def test_exports_mark_the_choice_and_keep_text_as_text(result):
    assert all(part in str(result) for part in ("10.00*", "0.6000*", "0.3000", AWKWARD, "no_luck"))
    assert "| 20.00 | **10.00** | failed |" in result.to_markdown()
    assert r"=\[\$x\_1\$\] \<b\>\|50% \& co" in result.to_markdown()
    assert r"20.00 & \textbf{10.00} & failed" in result.to_latex()
    assert r"={[}\$x\_1\${]} \textless{}b\textgreater{}\textbar{}50\% \& co" in result.to_latex()
    html = result._repr_html_()
    assert "<strong>10.00</strong>" in html
    assert "<b>" not in html
    assert "<i>" not in html
    csv = pd.read_csv(io.StringIO(result.to_csv()), index_col="method")
    np.testing.assert_array_equal(csv[["2", "3", "4"]], result.table)
    assert csv.index[2] == f"'{AWKWARD} BIC"
    assert (csv.at["turned", "choice"], csv.at["turned", "outside"]) == (3, 0.3)
    assert "no_luck" in csv["notes"].iloc[2]


def test_plot_has_a_panel_for_each_method_with_positions(result):
    figure = result.plot(pie=True, labels=True)
    figure.canvas.draw()
    assert [ax.get_title("left") for ax in figure.axes] == ["plain, G = 3", "turned, G = 3"]
    pyplot.close(figure)
    figure, ax = pyplot.subplots(1, 2)
    assert result.plot(ax=ax) is figure
    with pytest.raises(InputError, match="needs 2 Axes"):
        result.plot(ax=ax[0])
    with pytest.raises(InputError, match="No method has positions"):
        result.plot(G=2)
    pyplot.close(figure)


def test_options_reach_a_users_method():
    shifted = compare(MONKS, 3, Method(turned, shift=1), options={"turned": {"shift": 9}})
    np.testing.assert_array_equal(shifted.results["turned"].positions[3], Z[:, ::-1] + 9)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (3, "must return a dict"),
        ({"BIC": [1, 2]}, "keyed by G"),
        ({"BIC": {2: np.inf}}, "no finite BIC"),
        ({"BIC": {2: 1}, "position": {}}, "not 'position'"),
        ({"probability": {2: 1.5}}, "at most 1"),
        ({"BIC": {2: 1}, "positions": {2: Z[:5]}}, "each of 18 actors"),
        ({"BIC": {2: 1}, "memberships": {2: LABELS}}, "at most 2 clusters"),
    ],
)
def test_a_bad_answer_costs_its_own_row(answer, message):
    result = compare(MONKS, 2, {"bad": lambda *_: answer, "plain": plain})
    assert list(result.failures) == [("bad BIC", 2)]
    assert message in result.failures["bad BIC", 2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"G": []}, "G must be"),
        ({"G": range(5)}, "from 1 to"),
        ({"G": range(1, 10**12)}, "G must be"),
        ({"G": "auto"}, "G must be"),
        ({"d": 0}, "d must be"),
        ({"timeout": -1}, "timeout"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"methods": []}, "empty"),
        ({"methods": ["latentnett"]}, "Did you mean"),
        ({"methods": [plain, plain]}, "Two methods"),
        ({"methods": plain, "control": SHORT}, "collapsed method"),
        ({"control": {}}, "control_ergmm"),
        ({"prior": pylpcm.ergmm_prior()}, "collapsed_prior"),
        ({"options": {"collpcm": {}}}, "options for 'collpcm'"),
        ({"options": {"burnin": 5}}, "a dict for each method"),
        ({"options": {"latentnet": {"control": SHORT}}}, "a dict of its settings"),
        ({"options": {"latentnet": {"seed": 1}}}, "all methods at once"),
        ({"options": {"VBLPCM": {"lcc": True}}}, "same actors"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(MONKS, **arguments)


def test_a_row_name_and_a_path_are_taken(result, tmp_path):
    pd.testing.assert_frame_equal(result.positions("plain BIC"), result.positions("plain"))
    assert result.to_csv(tmp_path / "t.csv") == (tmp_path / "t.csv").read_text(encoding="utf-8")


def test_noise_at_a_rare_G_is_left_out():
    ours = compare(MONKS, range(2, 5), ["collapsed"], seed=1).results["collapsed"]
    assert sorted(ours.memberships) == [3, 4]


@pytest.mark.parametrize(("moved", "is_warned"), [(1.9, False), (2.1, True)])
def test_a_bic_that_swings_by_more_than_the_gap_is_warned_of(moved, is_warned):
    first = Result(method="peer", criterion="BIC", scores={1: 110.0, 2: 102.0, 3: 100.0})
    task, asked = Task(pylpcm.datasets.monks(), (1, 2, 3), 2, 1), []

    def run(again):
        asked.append(again)
        return Result(method="peer", criterion="BIC", scores={2: 102.0 - moved, 3: 100.0})

    with warnings.catch_warnings(record=True, action="always") as caught:
        result = with_swing(first, task, run)
    assert [(again.G, again.seed != task.seed) for again in asked] == [((2, 3), True)]
    assert len(caught) == len(result.warnings) == is_warned
    assert result.scores == first.scores


def test_matching_by_level_is_symmetric_and_keeps_its_likelihood():
    formula = '~ euclidean(d=2) + nodematch("group", diff=TRUE) + mutual'
    fit = fitted(formula, 20, data=pylpcm.datasets.monks())
    assert not any("transposes" in note for note in omissions("latentnet", fit._model))
    point = {name: values[0] for name, values in fit.sample._parameters().items()}
    exact = log_likelihood(fit._record.estimates(None).regression, point)
    assert fit.sample.lpY[0, 0] == pytest.approx(exact, rel=1e-5)
