import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy import stats

from pylpcm import ConvergenceWarning, InputError, collapsed_prior, control_ergmm, datasets, ergmm

pytestmark = [
    pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning"),
    pytest.mark.usefixtures("closed_figures"),
]

SHORT = control_ergmm(40, 20, 1)
FORMULA = "net ~ euclidean(d=2, G=1:10)"


@pytest.fixture
def closed_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def short():
    return ergmm(FORMULA, datasets.monks(), control=SHORT, seed=1)


def test_without_data_every_posterior_is_its_prior():
    unobserved = np.where(np.eye(5), 0, np.nan)
    fit = ergmm("net ~ euclidean(d=1, G=2:7)", unobserved, seed=1)
    table = fit.sensitivity(gamma_multiples=[4]).table
    G = np.arange(2, 8)
    priors = {
        "0.103 (× 1)": stats.poisson(1).pmf(G),
        "0.412 (× 4)": stats.poisson(1).pmf(G),
        "Poisson(1)": stats.poisson(1).pmf(G),
        "Poisson(3)": stats.poisson(3).pmf(G),
        "geometric(0.5)": stats.geom(0.5).pmf(G),
        "uniform": np.ones(6),
    }
    assert list(table["prior"].unique()) == list(priors)
    assert list(table["G"]) == list(G) * len(priors)
    expected = np.concatenate([weights / weights.sum() for weights in priors.values()])
    assert_allclose(table["prior_probability"], expected)
    assert table["converged"].all()
    assert table["mcse"].between(0, 0.02, inclusive="right").all()
    assert (abs(table["probability"] - expected) < 4 * table["mcse"]).all()


def test_a_prior_may_favour_what_the_fit_never_visited():
    unobserved = np.where(np.eye(5), 0, np.nan)
    prior = collapsed_prior(G_weights=[1, 1e-12, 1e-12])
    fit = ergmm("net ~ euclidean(d=1, G=1:3)", unobserved, prior=prior, control=SHORT, seed=1)
    assert fit.sample.G.max() == 1
    table = fit.sensitivity(gamma_multiples=[], G_priors={"rising": lambda G: G}).table
    assert list(table["prior"].unique()) == ["as fitted", "rising"]
    assert_allclose(table["probability"][3:], np.array([1, 2, 3]) / 6, atol=0.05)


@pytest.mark.parametrize(
    ("name", "prior"),
    [
        ("0.206 (× 2)", collapsed_prior(gamma=0.206)),
        ("mine", collapsed_prior(G_weights=[1] * 10)),
    ],
)
def test_a_refit_is_what_ergmm_gives_with_that_prior_and_seed(short, name, prior):
    table = short.sensitivity(gamma_multiples=[2], G_priors={"mine": [1] * 10}, control=SHORT).table
    rows = table[table["prior"] == name]
    alone = ergmm(FORMULA, short.network, prior=prior, control=SHORT, seed=rows["seed"].iloc[0])
    assert_allclose(rows[["probability", "mcse"]], alone.posterior_G()[["probability", "mcse"]])


def test_the_fit_is_reused_and_refits_do_not_depend_on_each_other(short):
    full = short.sensitivity(control=SHORT).table
    assert list(full["prior"][full["fitted"]].unique()) == ["0.103 (× 1)", "Poisson(1)"]
    assert list(full["probability"][full["fitted"]]) == list(short.posterior_G()["probability"]) * 2
    assert full["seed"].nunique() == 8
    part = short.sensitivity(gamma_multiples=[4], G_priors={}, control=SHORT).table
    assert part.equals(full[full["prior"].isin(part["prior"])].reset_index(drop=True))


def test_noise_is_marked_everywhere(short):
    name = "$x_{ <b>"
    with pytest.warns(ConvergenceWarning, match="NOT converged") as caught:
        result = short.sensitivity(gamma_multiples=[2], G_priors={name: [1] * 10}, control=SHORT)
    assert [warning.filename for warning in caught] == [__file__]
    assert not result.table["converged"].any()
    assert f"{name} ?" in repr(result)
    assert "&lt;b&gt;" in result._repr_html_()
    figure = result.plot()
    figure.canvas.draw()
    legend = [text.get_text() for text in figure.axes[1].get_legend().get_texts()]
    assert legend == ["as fitted, unreliable", f"{name}, unreliable"]


def test_a_range_that_bites_under_another_prior_is_reported(short):
    priors = {"high": lambda G: 1e6**G}
    result = short.sensitivity(gamma_multiples=[], G_priors=priors, control=SHORT)
    assert any(p.startswith("With the prior high: G = 10, the top") for p in result.problems)


def test_the_plot_draws_the_table_on_the_axes_given(short):
    result = short.sensitivity(gamma_multiples=[2], G_priors={}, control=control_ergmm(4, 20, 1))
    figure, ax = pyplot.subplots()
    assert result.plot(ax=ax) is figure
    line = ax.containers[1].lines[0]
    refit = result.table[~result.table["fitted"]].set_index("G")["probability"]
    assert list(line.get_ydata()) == list(refit[np.round(line.get_xdata().astype(float))])
    assert "nan" not in repr(result)
    with pytest.raises(InputError, match=r"subplots\(1, 1\)"):
        result.plot(ax=[ax, ax])


@pytest.mark.parametrize("G", ["0", "3", "3:3"])
def test_a_model_that_does_not_infer_G_is_refused(G):
    fit = ergmm(f"net ~ euclidean(d=2, G={G})", datasets.monks(), control=SHORT, seed=1)
    with pytest.raises(InputError, match="does not infer G"):
        fit.sensitivity()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gamma_multiples": 2}, "must be a list"),
        ({"gamma_multiples": [0]}, "positive number"),
        ({"gamma_multiples": [1e-8]}, "gamma times the multiple"),
        ({"gamma_multiples": [1.000001]}, "further apart"),
        ({"G_priors": [1, 2]}, "dict from names"),
        ({"G_priors": {1: [1] * 10}}, "Each name"),
        ({"G_priors": {"a": "uniform"}}, "function of G or a list"),
        ({"G_priors": {"a": [1, 2]}}, "one weight for each G in 1:10"),
        ({"G_priors": {"a": lambda G: G - 1}}, "positive number"),
        ({"gamma_multiples": [], "G_priors": {}}, "both empty"),
        ({"control": {"mcse": 0.1}}, "control_ergmm"),
    ],
)
def test_bad_options_are_refused(short, options, message):
    with pytest.raises(InputError, match=message):
        short.sensitivity(**options)
