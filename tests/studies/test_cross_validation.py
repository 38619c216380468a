import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats

import pylpcm
from pylpcm import ConvergenceWarning, InputError, control_ergmm, cross_validate

MONKS = pylpcm.datasets.monks()
SHORT = control_ergmm(400, 400, 2, chains=2, threads=1)


def test_it_finds_the_planted_dimension():
    Z = 3 * np.random.default_rng(1).normal(size=(40, 2))
    network = pylpcm.simulate(
        "~ euclidean(d=2)", np.zeros((40, 40)), par={"Z": Z, "beta": 4}, seed=1
    )
    formulas = {"none": "~ 1", "line $x$": "~ euclidean(d=1)", "plane": "~ euclidean(d=2)"}
    with pytest.warns(ConvergenceWarning, match=r"plane, fold \d"):
        result = cross_validate(formulas, network, folds=3, control=SHORT, seed=1)
    assert result.table.index.tolist() == ["plane", "line $x$", "none"]
    assert (result.table["difference"] < -2 * result.table["difference_se"])[1:].all()
    tied, chances = result.dyads["observed"] == 1, result.expected["plane"]
    auc = stats.mannwhitneyu(chances[tied], chances[~tied]).statistic / tied.sum() / (~tied).sum()
    assert result.table["auc"]["plane"] == pytest.approx(auc)
    assert result.table["elpd"]["plane"] == pytest.approx(
        stats.bernoulli.logpmf(tied, chances).sum()
    )
    labels = [label.get_text() for label in result.plot().get_yticklabels()]
    marks = result.table["status"].map(lambda status: "UNRELIABLE: " * (status == "unreliable"))
    assert labels == [mark + name for name, mark in marks.items()]
    assert "plane ?" in str(result)
    pyplot.close("all")


def test_a_held_out_dyad_has_no_say_in_its_own_prediction():
    """The covariate marks one dyad, so a fit that saw it would predict it well."""
    counts, mark = MONKS.to_numpy("nominations"), np.zeros((18, 18))
    counts[0, 1], mark[0, 1] = 40, 1
    formula = "~ edgecov(mark, var=0.003)"
    result = cross_validate(formula, MONKS, response=counts, family="Poisson", folds=4, seed=1)
    assert result.expected.iloc[0, 0] < 2
    folds = result.dyads["fold"].unstack()
    assert folds.equals(folds.T.rename_axis(index="from", columns="to"))
    assert result.dyads.groupby("fold").size().between(76, 78).all()


@pytest.mark.parametrize(
    ("formulas", "options", "words"),
    [
        ([], {}, "formulas must be"),
        (["a ~ 1", "b ~ 1"], {}, "same terms"),
        (["a ~ 1", "b ~ edges"], {}, "different dyads"),
        ("a ~ 1", {"folds": 1}, "folds must be"),
        ("c ~ 1", {}, "too few for 5 folds"),
    ],
)
def test_bad_input(formulas, options, words):
    data = {"a": MONKS, "b": pylpcm.datasets.karate(), "c": np.eye(3, k=1)}
    with pytest.raises(InputError, match=words):
        cross_validate(formulas, data, **options)
