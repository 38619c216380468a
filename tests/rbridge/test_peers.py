"""The real packages, where they are installed."""

import numpy as np
import pytest

from comparisons.benchmarks.model_cases import MODELS, variables
from pylpcm import as_network, compare, datasets, rbridge
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.rbridge.peer_models import peer_network, peer_terms
from pylpcm.studies import Method
from pylpcm.studies.matching import adjusted_rand_index

SHORT = {
    "latentnet": {"sample_size": 100, "control": {"burnin": 400}, "tofit": ["mkl", "klswitch"]},
    "VBLPCM": {"starts": 2},
    "collpcm": {"sample": 200, "burn": 200, "Gmax": 5},
}


@pytest.fixture(scope="module", autouse=True)
def fresh_workers():
    rbridge.stop_workers()
    yield
    rbridge.stop_workers()


def run(peer, network, G, options):
    result = Method(peer, **options).run(network, G, seed=1)
    for reason in result.failures.values():
        if "Run: " in reason and not result.versions:
            pytest.skip(reason)
    return result


@pytest.mark.parametrize("peer", SHORT)
def test_the_monks_have_three_factions(peer):
    monks = datasets.monks()
    # latentnet's BIC varies by 8 between seeds in the shorter run.
    longer = {"sample_size": 400, "control": {"burnin": 2000}} if peer == "latentnet" else {}
    result = run(peer, monks, [1, 3], SHORT[peer] | longer)
    assert (result.G, result.failures) == (3, {})
    assert result.positions[3].shape == (18, 2)
    np.testing.assert_allclose(result.memberships[3].sum(axis=1), 1, atol=1e-6)
    factions = monks.vertices["group"].factorize()[0]
    assert adjusted_rand_index(result.clusters(), factions) > 0.8
    assert {peer, "R", "rpy2"} <= result.versions.keys()
    assert result.cpu_seconds > 0
    if peer != "collpcm":
        assert result.scores[3] == pytest.approx({"latentnet": 338, "VBLPCM": 492}[peer], abs=8)


@pytest.mark.parametrize(
    "peer", [pytest.param("latentnet", marks=pytest.mark.validation), "VBLPCM", "collpcm"]
)
def test_isolates_and_gaps_stay_and_a_seed_repeats(peer):
    ties = np.pad(datasets.monks().to_numpy(), (0, 1))
    ties[0, 5] = 0 if peer == "collpcm" else np.nan
    # With more clusters, the isolate often defeats a peer's initial clustering.
    first, again = (run(peer, as_network(ties), 1, SHORT[peer]) for _ in range(2))
    assert first.failures == {}
    assert first.positions[first.G].shape == (19, 2)
    assert np.abs(first.positions[first.G]).max() < 30
    assert first.scores == again.scores
    assert any("disconnected" in warning for warning in first.warnings) == (peer == "VBLPCM")


@pytest.mark.validation
def test_latentnet_fails_on_the_monks_at_five_clusters_only():
    result = run("latentnet", datasets.monks(), [3, 5], {})
    assert result.scores == {3: pytest.approx(338, abs=4)}
    # Version 2.12 fails in the same search for a start, but in R's words.
    is_old = result.versions["latentnet"] < "2.12"
    assert ("initial clustering" if is_old else "missing value") in result.failures[5]


def test_what_a_peer_cannot_fit_is_named():
    assert "bipartite" in Method("VBLPCM").run(datasets.davis(), 2).failures[2]
    assert "one dimension" in Method("VBLPCM").run(datasets.monks(), 2, d=1).failures[2]
    gaps = [[0, 1, np.nan], [1, 0, 1], [np.nan, 1, 0]]
    assert "unobserved" in Method("collpcm").run(gaps, 2).failures[2]


@pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")
@pytest.mark.parametrize(
    "name",
    [
        "Poisson",
        *(
            pytest.param(name, marks=pytest.mark.validation)
            for name in ("bilinear", "binomial", "normal", "self-ties")
        ),
    ],
)
def test_latentnet_is_given_the_whole_formula(name):
    run("latentnet", datasets.monks(), 1, SHORT["latentnet"])
    formula, ties = MODELS[name]
    formula = formula.replace("nodeifactor", "nodefactor")  # whose BIC it gets right
    options = {"latentnet": {"sample_size": 1000}}
    table = compare(
        formula, 1, ["pylpcm", "latentnet"], 1, data=variables(), options=options, **ties
    ).table
    assert table[1]["latentnet BIC"] == pytest.approx(table[1]["pylpcm BIC"], abs=8)


def test_latentnet_is_given_both_random_effects(r):
    """Its BIC for this model swings from 304 to 453 over seeds, so only its own model can tell."""
    monks = datasets.monks()
    run("latentnet", monks, 1, SHORT["latentnet"])
    formula = '~ euclidean(d=2, G=1) + rsender(var=2) + rreceiver(var.df=5) + nodematch("group")'
    model = build_model(parse(formula), Scope(monks))
    code = """function(net, model) {
      attach_package("latentnet")
      formula <- latentnet_formula(net, list(d = 2, G = 1), model)
      fit <- ergmm(formula, tofit = "mcmc", control = control.ergmm(100, burnin = 400))
      effects <- paste0(rep(c("sender", "receiver"), each = 2), c(".var", ".var.df"))
      list(prior = unlist(fit$prior[effects], use.names = FALSE), x = fit$model$X[[2]],
           drawn = names(fit$sample))
    }"""
    its = r(code, peer_network("latentnet", model), peer_terms("latentnet", model), seed=1)
    assert list(its["prior"]) == [2, 3, 1, 5]
    assert {"sender", "receiver"} <= set(its["drawn"])
    group, dyads = monks.vertices["group"].to_numpy(), ~np.eye(monks.n, dtype=bool)
    assert (np.asarray(its["x"]) == (group[:, None] == group))[dyads].all()


def test_a_peer_says_what_it_left_out():
    run("VBLPCM", datasets.monks(), 1, SHORT["VBLPCM"])
    formula, ties = MODELS["binomial"]
    formula += ' + rsociality + nodematch("third")'
    options = {name: SHORT[name] for name in ("VBLPCM", "collpcm")}
    result = compare(
        formula, methods=list(options), seed=1, data=variables(), options=options, **ties
    )
    assert result.table[3].notna().all()
    left_out = {name: " ".join(result.results[name].warnings) for name in options}
    assert "its model: rsociality, the binomial family" in left_out["VBLPCM"]
    assert "its model: rsociality, nodematch.third, the binomial family" in left_out["collpcm"]
    assert "Left out" in str(result)


def test_jane_finds_two_planted_groups_and_keeps_an_isolate():
    groups = np.repeat([0, 1], 30)
    chances = np.where(groups[:, None] == groups, 0.5, 0.03)
    ties = np.triu(np.random.default_rng(1).random((60, 60)) < chances, 1)
    result = run("JANE", as_network(np.pad(ties | ties.T, (1, 0))), [1, 2], {"n_start": 2})
    assert result.failures == {}
    np.testing.assert_allclose(result.memberships[2].sum(axis=1), np.ones(61))
    assert adjusted_rand_index(result.clusters(2)[1:], groups) == 1
    assert any("isolates" in warning for warning in result.warnings)


def test_latentnet_takes_a_matrix_of_trials_or_says_which_version_does():
    settings = {"response": "nominations", "family": "binomial", "verbose": False}
    settings |= {"options": {"latentnet": SHORT["latentnet"]}}
    one, each = (
        compare(datasets.monks(), 3, "latentnet", 1, fam_par={"trials": trials}, **settings)
        for trials in (4, np.where(np.eye(18, k=1), 5, 4))
    )
    if not one.results["latentnet"].versions:
        pytest.skip("latentnet is not installed.")
    if one.results["latentnet"].versions["latentnet"] < "2.12":
        assert "from version 2.12" in each.results["latentnet"].failures[3]
    else:
        assert each.table.iloc[0, 0] == pytest.approx(one.table.iloc[0, 0], abs=25)
