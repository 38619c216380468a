"""Whole fits against answers known from elsewhere."""

import numpy as np
import pytest
from sampler.exact import unobserved

import pylpcm
from pylpcm import control_ergmm, ergmm

FORMULA = "~ euclidean(d=2, G=1:10)"
# From an independent sampler: P(G = 1..5), its tolerance, the intercept and the log-likelihood.
REFERENCE = {
    "monks": ([0.011, 0.008, 0.772, 0.179, 0.027], 0.015, 1.262, -134.66),
    "karate": ([0.199, 0.310, 0.378, 0.093, 0.017], 0.03, 0.195, -180.26),
    "dolphins": ([0.085, 0.863, 0.048, 0.004, 0.000], 0.03, 1.256, -334.9),
}
# The paper's moves enter and leave G = 1 about once in 10,000 sweeps.
LONG_RUNS = {
    ("monks", "default"): 100_000,
    ("karate", "default"): 400_000,
    ("dolphins", "default"): 200_000,
    ("monks", "paper"): 2_000_000,
    ("karate", "paper"): 12_000_000,
    ("dolphins", "paper"): 12_000_000,
}


def check_reference(fit, name):
    probabilities, tolerance, beta, log_likelihood = REFERENCE[name]
    found = fit.posterior_G()["probability"].to_numpy()[:5]
    print(name, found.round(3), fit.coef().iloc[0].round(3), fit.sample.lpY.mean().round(2))
    assert found == pytest.approx(probabilities, abs=tolerance)
    assert fit.coef().iloc[0] == pytest.approx(beta, abs=0.03)
    assert fit.sample.lpY.mean() == pytest.approx(log_likelihood, abs=0.5)


@pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
@pytest.mark.parametrize("moves", ["default", "paper"])
def test_the_prior_comes_back_when_nothing_is_observed(moves):
    control = control_ergmm(40_000, 1000, 10 if moves == "default" else 40, moves=moves)
    fit = ergmm(FORMULA, unobserved(5), control=control, seed=1)
    prior = [0.5820, 0.2910, 0.0970, 0.0242, 0.0048]
    assert fit.posterior_G()["probability"].to_numpy()[:5] == pytest.approx(prior, abs=0.01)
    assert np.bincount(fit.sample.G.ravel())[1:6] / 40_000 == pytest.approx(prior, abs=0.015)
    assert fit.sample.beta.var() == pytest.approx(2, rel=0.05)
    assert fit.sample.gamma.mean() == pytest.approx(0.103, rel=0.01)


@pytest.mark.parametrize("kernel", pylpcm.available_kernels())
def test_the_monks(kernel):
    control = control_ergmm(mcse=0.004, kernel=kernel)
    fit = ergmm(FORMULA, pylpcm.datasets.monks(), control=control, seed=1)
    assert fit.kernel == kernel
    check_reference(fit, "monks")


def test_karate_actor_9_and_the_order_of_actors():
    karate = pylpcm.datasets.karate()
    order = np.random.default_rng(1).permutation(karate.n)
    shuffled = pylpcm.as_network(karate.edges[["from", "to"]], vertices=karate.vertices.iloc[order])
    assert list(shuffled.names) != list(karate.names)
    control = control_ergmm(mcse=0.02)
    fits = [ergmm(FORMULA, network, control=control, seed=1) for network in (karate, shuffled)]
    for fit in fits:
        labels = fit.sample.given(2).Z_K
        nine, president = fit.network.names.get_indexer(["9", "34"])
        assert (labels[:, nine] == labels[:, president]).mean() == pytest.approx(0.79, abs=0.05)
    first, second = (fit.posterior_G() for fit in fits)
    errors = np.hypot(first["mcse"], second["mcse"])
    assert (abs(first["probability"] - second["probability"]) < 3.5 * errors).all()
    assert (fits[0].coclustering() - fits[1].coclustering()).abs().max().max() < 0.08


@pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
def test_each_chain_visits_both_layouts_of_lesmis():
    """Marius's family lies on Fantine's side of the line from Valjean to Enjolras, or opposite."""
    lesmis = pylpcm.datasets.load("lesmis")
    fit = ergmm(FORMULA, lesmis, control=control_ergmm(2000, 1000, 40, chains=2), seed=1)
    actors = lesmis.names.get_indexer(["Valjean", "Enjolras", "Gillenormand", "Fantine"])
    valjean, *others = np.moveaxis(fit.sample.Z[..., actors, :] @ [1, 1j], -1, 0)
    line, family, fantine = np.array(others) - valjean
    same_side = ((family / line).imag * (fantine / line).imag > 0).reshape(2, -1)
    # A chain crosses about 60 times, which leaves its share with a standard deviation near .055.
    assert (np.diff(same_side).sum(axis=1) >= 25).all()
    assert same_side.mean(axis=1) == pytest.approx([0.6, 0.6], abs=0.2)


@pytest.mark.validation
@pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
@pytest.mark.parametrize(("name", "moves"), LONG_RUNS)
def test_long_runs_match_the_reference(name, moves):
    control = control_ergmm(20_000, 10_000, LONG_RUNS[name, moves] // 20_000, moves=moves)
    check_reference(ergmm(FORMULA, pylpcm.datasets.load(name), control=control, seed=1), name)
