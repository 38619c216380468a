"""Whole fits of networks with many actors, as a user makes them."""

import itertools
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from sampler.exact import chain_from, starts_of
from sampler.general import model_with
from scipy import sparse
from threadpoolctl import threadpool_info, threadpool_limits

import pylpcm
from comparisons.benchmarks.planted import planted
from pylpcm import InputError, control_ergmm, ergmm
from pylpcm.fit.export.plain_data import fit_data
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler._core.likelihoods.sharded import Sharded
from pylpcm.sampler.approximation import audit
from pylpcm.sampler.engine import likelihoods
from pylpcm.sampler.run import unfinished_run
from pylpcm.sampler.stopping.diagnosis import diagnose
from pylpcm.sampler.strategy import choice
from pylpcm.sampler.strategy.records import Evaluation
from pylpcm.sampler.warmup import adaptations
from pylpcm.storage import consistency
from pylpcm.studies.matching import adjusted_rand_index

FORMULA = "~ euclidean(d=2, G=1:6)"
pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")


@cache
def network(n=300):
    return planted(n, G=3, degree=12)


def brief(net, formula=FORMULA, seed=1, checkpoint=None, **settings):
    control = control_ergmm(
        **{"sample_size": 8, "burnin": 30, "interval": 1, "chains": 2} | settings
    )
    return ergmm(formula, net, control=control, seed=seed, verbose=False, checkpoint=checkpoint)


@cache
def fitted(likelihood):
    return brief(network(), sample_size=400, burnin=None, likelihood=likelihood)


def test_approximate_and_exact_fits_agree():
    # With 400 draws, the intercepts' difference has a Monte Carlo error of a third of their sd.
    exact, approximate = (
        fitted(kind).extend(2000, verbose=False) for kind in ("exact", "approximate")
    )
    assert exact.G == approximate.G == 3
    assert adjusted_rand_index(approximate.clusters(), network().vertices["cluster"]) > 0.9
    first, second = (fit.summary().coefficients.iloc[0] for fit in (exact, approximate))
    assert abs(first["mean"] - second["mean"]) < first["sd"] / 2
    chances = [fit.predict().to_numpy()[np.triu_indices(300, 1)] for fit in (exact, approximate)]
    assert np.corrcoef(chances)[0, 1] > 0.99


def test_merged_chains_need_not_have_the_same_moves():
    run = fitted("exact")._run
    first, second = run.chains
    fewer = {name: counts for name, counts in first.counts.items() if name != "migration"}
    wanted = second.counts["migration"][1] / second.counts["migration"][0]
    for ends in itertools.permutations([replace(first, counts=fewer), second]):
        assert replace(run, chains=ends).acceptance["migration"] == wanted


def test_only_an_approximate_fit_says_so():
    exact, approximate = fitted("exact"), fitted("approximate")
    assert (exact.likelihood, approximate.likelihood) == ("exact", "approximate")
    assert exact.summary().approximation is None and "pproximate" not in str(exact.summary())
    summary = approximate.summary()
    assert 0 < summary.approximation.noise < 0.02
    assert "approximate" in str(summary).splitlines()[0]
    assert f"{summary.approximation.typical:.2g} (root mean square)" in str(summary)
    assert fit_data(approximate._record)["approximation"]["noise"] == summary.approximation.noise
    assert fit_data(exact._record)["approximation"] is None
    with pytest.raises(InputError, match="different posteriors"):
        pylpcm.merge(exact, brief(network(), seed=2, likelihood="approximate"))
    both = pylpcm.merge(*(brief(network(), seed=k, likelihood="approximate") for k in (1, 2)))
    assert both.extend(4, verbose=False).summary().approximation


def test_a_poor_approximation_warns():
    fit = fitted("approximate")
    mesh = replace(fit._run.mesh, spacing=2.0, radius=0.0)
    poor = pylpcm.Fit(fit._model, replace(fit._run, mesh=mesh))
    with pytest.warns(pylpcm.ConvergenceWarning, match="times its tolerance"):
        assert poor.extend(2, verbose=False).summary().approximation.excess > audit.ALARM


def test_chains_in_different_layouts_have_not_converged():
    fit = fitted("exact")
    Z = fit._run.draws.Z.copy()
    Z[1] = Z[1][:, ::-1]
    for draws, count in (fit._run.draws, 0), (replace(fit._run.draws, Z=Z), 1):
        problems = diagnose(fit._model, draws, 0.01, (1, 6)).problems
        assert sum("distances between actors" in problem for problem in problems) == count


def test_auto_is_approximate_only_beyond_its_limit(monkeypatch):
    assert brief(network()).likelihood == "exact"
    monkeypatch.setattr(choice, "THRESHOLDS", choice.Thresholds(approximate=300))
    assert brief(network()).likelihood == "approximate"
    with pytest.warns(pylpcm.OptionWarning, match="absdiff.*44,850 dyads.*for the fit"):
        assert brief(network(), FORMULA + ' + absdiff("cluster")').likelihood == "exact"


@pytest.mark.parametrize(
    ("formula", "settings", "named"),
    [
        ("~ bilinear(d=2)", {}, "bilinear"),
        ("~ euclidean(d=4)", {}, "3 dimensions"),
        ("~ rsociality", {}, "latent space"),
        (FORMULA, {"moves": "paper"}, "paper"),
    ],
)
def test_what_is_not_covered_is_refused_with_the_exact_cost(formula, settings, named):
    with pytest.raises(InputError, match=f'{named}.*likelihood="exact".*for a sweep'):
        brief(network(), formula, likelihood="approximate", **settings)


def test_the_exact_cost_follows_the_length_asked_for():
    control = pylpcm.control_ergmm(likelihood="approximate", burnin=10**7)
    with pytest.raises(InputError, match=r"(hours|days) or more"):
        pylpcm.ergmm("~ bilinear(d=2)", network(), control=control)


def test_an_exact_run_is_not_steered_past_many_unobserved_dyads():
    ties = planted(1500).to_numpy()
    assert brief(ties)._run.mesh is not None
    hidden = np.triu(np.random.default_rng(1).random(ties.shape) < 0.2, 1)
    assert brief(np.where(hidden | hidden.T, np.nan, ties))._run.mesh is None


def test_a_matrix_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match=r"network\.edges"):
        pylpcm.as_network(sparse.eye_array(1_000_000, k=1), directed=True).to_numpy()


@pytest.mark.parametrize("likelihood", ["exact", "approximate"])
@pytest.mark.parametrize("shape", ["empty", "one tie", "star", "pairs", "path", "complete", "tiny"])
@pytest.mark.filterwarnings("ignore::pylpcm.errors.DataWarning")
def test_odd_networks_end_with_finite_draws(shape, likelihood):
    n = 3 if shape == "tiny" else 260
    i, j = np.triu_indices(n, 1)
    tied = {
        "empty": i < 0,
        "one tie": j == 1,
        "star": i == 0,
        "pairs": (j == i + 1) & (i % 2 == 0),
        "complete": i >= 0,
    }.get(shape, j == i + 1)
    ties = sparse.csr_array((np.ones(tied.sum()), (i[tied], j[tied])), (n, n))
    fit = brief(ties + ties.T, "~ euclidean(d=1, G=1:3) + rsociality", likelihood=likelihood)
    assert np.isfinite(fit.sample.lpY).all() and np.isfinite(fit.positions()).all(axis=None)


@pytest.mark.parametrize(
    ("terms", "likelihood"),
    [
        ("euclidean(d=2, G=1:6)", "exact"),
        ("euclidean2(d=2, G=3) + rsociality", "exact"),
        ('euclidean(d=2, G=1:6) + rsociality + nodematch("cluster")', "approximate"),
    ],
)
def test_threads_within_a_chain_change_no_draw(terms, likelihood, monkeypatch):
    monkeypatch.setattr("pylpcm.sampler.strategy.likelihood.ACTORS_TO_SHARE_A_MESH", 0)
    settings = {"burnin": 4, "sample_size": 2, "chains": 1, "likelihood": likelihood}
    fits = [brief(network(1500), f"~ {terms}", threads=k, **settings) for k in (1, 2, 3)]
    assert all(np.array_equal(fit._run.draws.Z, fits[0]._run.draws.Z) for fit in fits)
    assert not np.array_equal(fits[0]._run.draws.Z[0, -1], fits[0]._run.start.Z)


def test_the_threads_of_blas_change_no_draw_and_are_given_back():
    draws = []
    for threads in (1, 2):
        with threadpool_limits(threads, "blas"):
            draws.append(brief(network(1500), burnin=4, sample_size=2, chains=1)._run.draws.beta)
            assert max(pool["num_threads"] for pool in threadpool_info()) >= threads
    assert np.array_equal(*draws)


@pytest.mark.parametrize(
    ("terms", "kind", "family"),
    [
        ("euclidean(d=2)", "directed unobserved", "Bernoulli"),
        ("euclidean(d=2)", "undirected bipartite", "Bernoulli"),
        ("bilinear(d=2) + rsender + loops + edgecov(m)", "directed loops", "normal"),
        ("euclidean(d=2) + rsociality", "undirected bipartite", "Poisson"),
    ],
)
@pytest.mark.parametrize("rounding", [0, 0.5])
def test_shards_add_up_to_the_whole(terms, kind, family, rounding):
    rng, kernel = np.random.default_rng(1), pylpcm.available_kernels()[0]
    model = model_with(terms, kind, family, rng.integers(2, size=(203, 203)))
    dyads, point = dyads_of(model), (rng.normal(size=(203, 2)), rng.random(model.n_effects))
    whole, parts = (
        likelihoods.likelihood_of(dyads, 2, kernel, Evaluation(shards=k)) for k in (1, 16)
    )
    assert isinstance(parts, Sharded) and not isinstance(whole, Sharded)
    whole.rounding = parts.rounding = rounding
    with likelihoods.on_threads(parts, 3):
        assert parts.log_likelihood(*point) == pytest.approx(whole.log_likelihood(*point), rel=1e-9)
        for ours, wanted in zip(parts.gradient(*point), whole.gradient(*point), strict=True):
            assert ours == pytest.approx(wanted, rel=1e-3, abs=1e-2)


@pytest.mark.parametrize(("n", "likelihood"), [(300, "approximate"), (1500, "exact")])
@pytest.mark.parametrize("writes", [2, 6, 19])
def test_a_stopped_run_resumes_to_the_same_draws(n, likelihood, writes, tmp_path, monkeypatch):
    settings = {"likelihood": likelihood, "burnin": 50, "checkpoint_seconds": 1e-3}
    hear, heard = pylpcm.storage.checkpoint.Checkpoint.hear, []

    def hear_then_stop(self, progress):
        hear(self, progress)
        heard.append(1)
        if len(heard) == writes:
            raise KeyboardInterrupt

    whole = brief(network(n), **settings)
    assert whole._run.mesh is not None
    monkeypatch.setattr(pylpcm.storage.checkpoint.Checkpoint, "hear", hear_then_stop)
    with pytest.raises(KeyboardInterrupt):
        brief(network(n), checkpoint=tmp_path / "run", **settings)
    resumed = brief(network(n), checkpoint=tmp_path / "run", **settings)
    assert np.array_equal(resumed._run.draws.Z, whole._run.draws.Z)


@pytest.mark.parametrize(("stage", "sweeps"), [("window 2", 48), ("window 3", 50)])
def test_strays_are_dissolved_once_in_a_resumed_run(stage, sweeps, tmp_path, monkeypatch):
    hear, calls = pylpcm.storage.checkpoint.Checkpoint.hear, []

    def hear_then_stop(self, progress):
        hear(self, progress)
        if (progress().stage, progress().burnin) == (stage, sweeps):
            raise KeyboardInterrupt

    def stretched(model, end, rng):
        calls.append(end)
        return replace(end, Z=end.Z * np.float32(rng.uniform(0.98, 1.02)))

    monkeypatch.setattr(choice, "THRESHOLDS", choice.Thresholds(pruned=300))
    monkeypatch.setattr(adaptations, "without_strays", stretched)
    settings = {"burnin": None, "max_sweeps": 8, "chains": 1, "checkpoint_seconds": 1e-4}
    whole = brief(network(), **settings)
    assert len(calls) == 2
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(pylpcm.storage.checkpoint.Checkpoint, "hear", hear_then_stop)
        brief(network(), checkpoint=tmp_path / "run", **settings)
    resumed = brief(network(), checkpoint=tmp_path / "run", **settings)
    assert np.array_equal(resumed._run.draws.Z, whole._run.draws.Z)


@pytest.mark.parametrize(
    ("likelihood", "name"),
    [
        *(("exact", name) for name in ("hamiltonian", "positions", "jump", "shift", "beta")),
        *(("approximate", name) for name in ("hamiltonian", "shift", "beta")),
        *((likelihood, "migration") for likelihood in ("exact", "approximate")),
    ],
)
def test_the_stored_log_likelihood_is_a_fresh_sum(likelihood, name):
    """To the last bit, or a restored chain would go another way."""
    model, run = fitted(likelihood)._model, fitted(likelihood)._run
    chain = chain_from(model, run.chains[0], [name], run.strategy, mesh=run.mesh)
    chain.moves[name].rate = 40 if name == "migration" else 1  # few actors here are in doubt
    draws, total = chain.run(30, 1, False), chain.state.likelihood.log_likelihood
    # A shift leaves the log-likelihood alone but for rounding, so look at what the move changes.
    assert len(np.unique(draws["effects" if name == "beta" else "Z"], axis=0)) > 2
    assert list(draws["lpY"]) == list(map(total, draws["Z"], draws["effects"]))


def test_the_stored_log_likelihood_is_a_fresh_sum_after_a_new_dispersion():
    values = np.random.default_rng(1).normal(size=(9, 9))
    model = model_with("euclidean(d=2)", "directed", "normal", values)
    chain = chain_from(model, starts_of(model)[0], ["variances"])
    draws, total = chain.run(30, 1, False), chain.state.likelihood.log_likelihood
    assert len(set(draws["lpY"])) == 30
    assert list(draws["lpY"]) == list(map(total, draws["Z"], draws["effects"]))


@pytest.mark.parametrize("likelihood", ["exact", "approximate"])
@pytest.mark.parametrize("burnin", [None, 60])
def test_a_run_that_has_no_time_still_gives_a_fit(likelihood, burnin):
    fit = brief(network(800), likelihood=likelihood, burnin=burnin, time_limit=0.001)
    assert not fit.converged and np.isfinite(fit.sample.lpY).all()


def test_an_unfinished_approximate_run_is_audited():
    fit = fitted("approximate")
    assert (
        unfinished_run(fit._model, fit._run.undiagnosed()).diagnosis.audit
        == fit._run.diagnosis.audit
    )


def test_format_2_opens():
    fit = pylpcm.load(Path(__file__).parents[1] / "storage" / "format2.lpcm")
    assert fit.likelihood == "approximate" and fit.summary().approximation.rows == 36
    assert fit.extend(4, verbose=False).sample.lpY.shape == (2, 12)


@pytest.mark.parametrize(
    "damage",
    [{"side": 48}, {"side": 2**12}, {"spacing": 0}, {"radius": 1e9}, {"hubs": np.array([300])}],
)
def test_a_damaged_mesh_is_refused(damage):
    fit = fitted("approximate")
    consistency.check(fit._model, fit._run)
    with pytest.raises(ValueError, match="grid"):
        consistency.check(fit._model, replace(fit._run, mesh=replace(fit._run.mesh, **damage)))


@pytest.mark.validation
@pytest.mark.parametrize("G", [1, 4])
def test_a_default_fit_of_11000_actors_finds_the_clusters(G):
    net = planted(11_000, G=G, degree=15, seed=2)
    fit = ergmm(FORMULA, net, control=control_ergmm(max_sweeps=100), seed=1, verbose=False)
    assert (fit.likelihood, fit.G) == ("approximate", G)
    assert adjusted_rand_index(fit.clusters(), net.vertices["cluster"]) > 0.95
