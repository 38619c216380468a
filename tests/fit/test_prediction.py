"""predict, simulate and gof."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from fit.cases import case, fitted, inferred
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from scipy.special import expit

import pylpcm
from comparisons.benchmarks.model_cases import MODELS, variables
from pylpcm import InputError
from pylpcm.posterior.structure import STATISTICS, Structure
from pylpcm.posterior.triads import triad_census


def test_probabilities_are_averaged_over_G_unless_one_is_named():
    fit = inferred()
    sample = fit.sample
    distance = np.linalg.norm(sample.Z[:, :, 2] - sample.Z[:, :, 5], axis=-1)
    chances = expit(sample.beta[..., 0] - distance + sample.receiver[..., 5])
    pair = tuple(fit.network.names[[2, 5]])
    assert fit.predict().iloc[2, 5] == pytest.approx(chances.mean(), abs=1e-6)
    assert fit.predict(G=3, pairs=[pair])[pair] == pytest.approx(
        chances[sample.G == 3].mean(), abs=1e-6
    )
    assert fit.predict(4).iloc[2, 5] == pytest.approx(chances[0, 3], abs=1e-6)
    assert fit.predict(fit.mkl()).equals(fit.predict("mkl"))
    assert np.isnan(np.diag(fit.predict("start"))).all()


def test_an_asymmetric_covariate_is_not_transposed():
    expected = fitted('monks ~ nodeicov("number")').predict({"beta": [0, 0.1]})
    assert expected.iloc[0, 1:].to_numpy() == pytest.approx(expit(0.1 * np.arange(2, 19)))


@pytest.mark.parametrize("name", MODELS)
def test_simulated_networks_average_to_the_prediction(name):
    fit = case(name)
    expected, response = fit.predict().to_numpy(), fit._model.response
    networks = fit.simulate(1000, seed=1)
    values = np.array([network.to_numpy(response) for network in networks])
    dyads = ~np.isnan(expected)
    assert (
        dyads.sum()
        == networks[0].n_dyads * (1 if fit.network.directed else 2)
        - fit.network.loops * fit.network.n
    )
    assert not values[:, ~dyads].any()
    squared_error = np.square(values.mean(axis=0) - expected)[dyads].sum()
    # Where a few dyads hold most of the variance, the ratio has a standard deviation of 0.3.
    assert squared_error < 2.5 * values.var(axis=0, ddof=1).sum() / len(networks)
    assert networks[0].vertices.equals(fit.network.vertices)
    assert "override" not in repr(networks[0])
    assert fit.simulate(seed=1).edges.equals(networks[0].edges)
    chosen = fit.predict(pairs=fit.network.edges[::-1].rename(columns={"from": "to", "to": "from"}))
    assert chosen.to_numpy() == pytest.approx(expected[tuple(fit.network.ties[::-1, ::-1].T)])


def test_simulation_from_the_prior_takes_variances_as_variances():
    options = {"family": "normal", "fam_par": {"prior_var": 1, "prior_var_df": 5}, "seed": 1}
    par = {"beta": 0, "Z_var": 4, "dispersion": 1e-6}
    networks = pylpcm.simulate("~ euclidean2(d=1)", np.zeros((2, 2)), par=par, nsim=500, **options)
    squares = [-network.to_numpy("weight")[0, 1] for network in networks]
    assert stats.kstest(squares, stats.chi2(1, scale=8).cdf).pvalue > 0.01
    par = {"beta": 0, "sociality.var": 9, "dispersion": 4}
    networks = pylpcm.simulate("~ rsociality", np.zeros((2, 2)), par=par, nsim=500, **options)
    values = [network.to_numpy("weight")[0, 1] for network in networks]
    assert stats.kstest(values, stats.norm(0, np.sqrt(22)).cdf).pvalue > 0.01
    assert inferred().simulate(
        par={"beta": 50, "Z_K": [1] * 18, "Z_var": [1]}, seed=1
    ).ties.shape == (306, 2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda fit: fit.predict("mlk"), "type cannot be 'mlk'"),
        (lambda fit: fit.predict(0), "from 1 to 400"),
        (lambda fit: fit.predict({"beta": [1, 1]}), "lacks 'Z'"),
        (lambda fit: fit.predict(pairs=["E1", "E2"]), "pairs of actors' names"),
        (lambda fit: fit.predict(pairs=[("E1", "Nobody")]), "names 'Nobody'"),
        (lambda fit: fit.predict(pairs=[("E1", "E2")]), "same mode"),
        (lambda fit: fit.simulate(0), "nsim"),
        (lambda fit: fit.gof(GOF="~ espartners"), "does not suit this bipartite"),
        (lambda fit: fit.gof(GOF=["degre3"]), "Did you mean 'degree'"),
        (lambda fit: fit.bic(eff_obs="nodes"), '"ties" or "dyads" or "actors"'),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(InputError, match=words):
        call(case("bipartite"))


@given(st.integers(3, 12), st.floats(0, 1), st.integers(0, 10**6))
def test_the_triad_census_is_networkxs(n, density, seed):
    graph = nx.gnp_random_graph(n, density, seed, directed=True)
    assert triad_census(sparse.csr_array(nx.to_numpy_array(graph))) == nx.triadic_census(graph)


def by_brute_force(Y, directed, first):
    n, graph = len(Y), nx.from_numpy_array(Y, create_using=nx.DiGraph if directed else nx.Graph)
    pairs = [(i, j) for i in range(n) for j in range(n) if i < j or (directed and i > j)]
    shared, steps = Y @ Y, dict(nx.shortest_path_length(graph))
    return {
        "degree": [degree for _, degree in graph.degree],
        "idegree": Y.sum(axis=0),
        "odegree": Y.sum(axis=1),
        "b1degree": Y.sum(axis=1)[:first],
        "b2degree": Y.sum(axis=1)[first:],
        "distance": [steps[i].get(j, np.inf) for i, j in pairs],
        "espartners": [shared[pair] for pair in pairs if Y[pair]],
        "dspartners": [shared[pair] for pair in pairs],
        "b1dspartners": [shared[i, j] for i, j in pairs if j < (first or 0)],
        "b2dspartners": [shared[i, j] for i, j in pairs if i >= (first or 0)],
    }


@pytest.mark.parametrize(
    ("name", "threshold"),
    [
        ("plain", 0),
        ("sociality", 0),
        ("bipartite", 0),
        ("unobserved", 0),
        ("binomial", 2),
        ("self-ties", 3),
        ("normal", -1),
    ],
)
def test_the_observed_statistics(name, threshold):
    fit = case(name)
    network, values = fit.network, fit.network.to_numpy(fit._model.response)
    Y = (values > threshold) * (1 - np.eye(network.n))
    kind = "bipartite" if network.bipartite else "directed" if network.directed else "undirected"
    tables = fit.gof(
        3, [s for s in STATISTICS if kind in STATISTICS[s].kinds], threshold=threshold, seed=1
    ).tables
    for statistic, counted in by_brute_force(Y, network.directed, network.bipartite).items():
        if statistic in tables:
            observed = tables[statistic]["observed"]
            assert observed[observed > 0].to_dict() == pd.Series(counted).value_counts().to_dict()
    assert tables["values"][["observed", "mean"]].sum().tolist() == pytest.approx(
        [network.n_dyads] * 2
    )
    if not network.directed:
        assert tables["triadcensus"]["observed"]["3"] == np.trace(Y @ Y @ Y) / 6


def test_unobserved_dyads_are_left_out_of_the_simulations_too():
    values = variables()["monks"].to_numpy()
    values[::2] = np.nan
    result = fitted("~ edges", data=values).gof(GOF="~ odeg + model", seed=1)
    assert result.tables["odegree"]["min"][0] >= 9
    assert result.tables["model"]["p"]["edges"] > 0.5
    assert "153 unobserved dyads" in str(result)


def test_gof_tells_a_poor_model_from_a_good_one():
    poor, good = (
        fitted(f"karate ~ {terms}").gof(seed=1)
        for terms in ("edges", "euclidean(d=2) + rsociality")
    )
    assert poor.tables["triadcensus"]["p"]["3"] < 0.05 < good.tables["triadcensus"]["p"]["3"]
    assert poor.tables["degree"]["p"][17] < 0.05 < good.tables["degree"]["p"][17]


def test_values_of_any_size_fall_in_ordered_bins():
    model = case("normal")._model
    responses = replace(model.responses, values=np.linspace(-50, 900, 88))
    tally = Structure(replace(model, responses=responses), responses, 0).values()
    assert tally.sum() == 306 and tally["≤0"] == 306 - 88 + (responses.values <= 0).sum()
