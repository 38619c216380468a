"""A new actor's posterior, against weighting a large sample from its prior."""

import numpy as np
import pandas as pd
import pytest
from fit.cases import case, fitted
from scipy.special import expit, softmax
from scipy.stats import poisson

import pylpcm
from pylpcm import InputError
from pylpcm.fit.prediction.new_actors import DRAWS

MONKS = pylpcm.datasets.monks()
NOVICE = pd.DataFrame({"name": ["Novice"], "group": ["Turks"], "half": [1]})
NAMES = MONKS.names


def from_prior(fit, size=4000):
    """Return some draws, and for each a sample of a newcomer's clusters and distances."""
    given, rng = fit.sample.given(fit.G), np.random.default_rng(1)
    rows = slice(None, None, -(-len(given) // DRAWS))
    draws = {name: np.asarray(getattr(given, name)[rows], float) for name in given._names}
    clusters = np.array([rng.choice(fit.G, size, p=p / p.sum()) for p in draws["Z_pK"]])
    chosen = np.arange(len(clusters))[:, None], clusters
    noise = rng.normal(size=(*clusters.shape, fit.d)) * np.sqrt(draws["Z_var"][chosen])[..., None]
    z = draws["Z_mean"][chosen] + noise
    return draws, clusters, np.linalg.norm(z[:, :, None] - draws["Z"][:, None], axis=3), rng


def test_under_reciprocity_random_effects_and_a_centred_covariate():
    formula = 'monks ~ euclidean(d=2, G=3:3) + nodematch("half") + rreceiver + mutual'
    halves = MONKS.vertices.assign(half=np.arange(18) % 2)
    fit = fitted(
        formula, data=pylpcm.as_network(MONKS, vertices=halves), prior=pylpcm.adaptive_prior()
    )
    draws, clusters, distances, rng = from_prior(fit)
    intercept, slope, rho = draws["beta"].T[:, :, None, None]
    matched = (halves["half"] == 1).to_numpy() - fit._model.coefficients[1].centre
    base = intercept + slope * matched - distances
    own = rng.normal(size=clusters.shape) * np.sqrt(draws["receiver_var"])[:, None]
    sent, received = base + draws["receiver"][:, None], base + own[..., None]
    # A pair's states: no tie, sent alone, received alone, and both.
    states = softmax([0 * sent, sent, received, sent + received + rho], axis=0)
    likelihood = states[3, ..., 0] * states[1, ..., 1] * (states[2] + states[3])[..., 2]
    likelihood *= (states[0] + states[2])[..., 3]
    weights = likelihood / likelihood.sum(axis=1, keepdims=True) / len(likelihood)

    ties = [("Novice", NAMES[0], 1), (NAMES[0], "Novice", 1), ("Novice", NAMES[1], 1)]
    ties += [(NAMES[1], "Novice", 0), (NAMES[2], "Novice", 1), ("Novice", NAMES[3], 0)]
    found = fit.predict_actors(NOVICE, ties)
    shares = np.bincount(clusters.ravel(), weights.ravel(), 3)
    assert found.memberships.loc["Novice"].to_numpy() == pytest.approx(shares, abs=0.03)
    chances = states[1] + states[3]
    chances[..., 2] = expit(sent + rho)[..., 2]
    expected = np.einsum("tp,tpj->j", weights, chances)
    predicted = found.ties["expected"]["Novice"].to_numpy()
    assert predicted[2:] == pytest.approx(expected[2:], abs=0.025)
    # Without the ties the answer is another, so the comparison can fail.
    assert abs(fit.predict_actors(NOVICE).memberships.to_numpy() - shares).max() > 0.1


@pytest.mark.filterwarnings("ignore::pylpcm.ModelWarning")
def test_counts_in_an_undirected_network_with_every_dyad_known():
    counts = MONKS.to_numpy("nominations")
    fit = fitted(
        "~ euclidean(d=1, G=2)", data=counts + counts.T, response="weight", family="Poisson"
    )
    draws, clusters, distances, _ = from_prior(fit)
    rates, y = np.exp(draws["beta"][:, :, None] - distances), np.r_[3, 0, 2, np.zeros(15)]
    weights = softmax(poisson.logpmf(y, rates).sum(axis=2), axis=1) / len(rates)
    found = fit.predict_actors(["new"], [("new", 0, 3), (2, "new", 2)], complete=True)
    shares = np.bincount(clusters.ravel(), weights.ravel(), 2)
    assert found.memberships.iloc[0].to_numpy() == pytest.approx(shares, abs=0.04)
    expected = np.einsum("tp,tpj->j", weights, rates)
    assert found.ties["expected"].to_numpy() == pytest.approx(expected, rel=0.1, abs=0.01)
    assert found.ties["known"].tolist() == y.tolist()


def test_a_regression_predicts_a_newcomer_as_it_does_a_like_actor():
    ages = MONKS.vertices.assign(age=np.arange(18.0))
    network = pylpcm.as_network(MONKS, vertices=ages)
    formula = '~ nodeocov("age") + nodeifactor("group") + offset(absdiff("age"), coef=-0.1)'
    fit = fitted(formula, DRAWS, data=network)
    ties = fit.predict_actors(ages.iloc[[4]].set_axis(["twin"])).ties["expected"]
    others, usual = NAMES.delete(4), fit.predict()
    assert ties["twin"][others].to_numpy() == pytest.approx(usual.iloc[4][others], rel=1e-5)
    received = ties.xs("twin", level="to")[others].to_numpy()
    assert received == pytest.approx(usual.iloc[:, 4][others], rel=1e-5)


@pytest.mark.parametrize("actor", [0, 20])
def test_a_copy_of_an_actor_of_either_mode_gets_its_cluster(actor):
    fit = case("bipartite")
    network = fit.network
    name = network.names[actor]
    partners = network.names[network.to_numpy()[actor] > 0]
    copy = network.vertices.loc[[name]].set_axis(["copy"])
    found = fit.predict_actors(copy, [("copy", x) for x in partners], complete=True)
    assert found.memberships.iloc[0].to_numpy() == pytest.approx(
        fit.memberships().loc[name], abs=0.2
    )
    assert len(found.ties) == (14 if actor < 18 else 18)


@pytest.mark.parametrize(
    ("vertices", "ties", "words"),
    [
        (["Basil"], None, "already has 'Basil'"),
        (["Novice"], None, "every attribute"),
        (NOVICE.assign(group="Abbots"), None, "were not fitted"),
        (NOVICE, [("Novice", "Nobody")], "neither in the fit"),
        (NOVICE, [("Basil", "Elias")], "one new actor and one of the fit's"),
        (NOVICE, [("Novice", "Basil")] * 2, "listed twice"),
        (NOVICE, [("Novice", "Basil", 2)], "must be 0 or 1"),
        (NOVICE, [("Novice", "Basil", "yes")], "must hold numbers"),
        (NOVICE, 5, "rows of from, to"),
    ],
)
def test_refusals(vertices, ties, words):
    fit = fitted('monks ~ euclidean(d=2) + nodefactor("group")', 20)
    with pytest.raises(InputError, match=words):
        fit.predict_actors(vertices, ties)


def test_a_covariate_that_depends_on_who_is_present_is_refused():
    with pytest.raises(InputError, match="'meandeg' changes for the fitted actors"):
        fitted("monks ~ meandeg", 20).predict_actors(["Novice"])
