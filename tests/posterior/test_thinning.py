"""Ties drawn by thinning, against each dyad's own probability."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats
from scipy.special import expit

import pylpcm
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.model.predictor import linear_predictor
from pylpcm.posterior import thinning

N, REPEATS, LEVEL = 150, 400, 1e-4
# Terms, the kind of network, the layout's spread and the coefficients.
CASES = {
    "sparse": ("euclidean(d=2)", {}, 1, [-3.5]),
    "wide": ("euclidean(d=2) + rsociality + nodecov('x')", {}, 12, [3, 0.5]),
    "dense": ("euclidean2(d=3)", {}, 1, [4]),
    "directed": (
        "euclidean(d=2) + rsender + rreceiver + sendercov('x')",
        {"directed": True},
        2,
        [-2, -0.7],
    ),
    "bipartite": ("euclidean(d=1) + rsociality + b2cov('x')", {"bipartite": 97}, 4, [-1, 0.6]),
    "table": ("euclidean(d=2) + nodematch('g') + absdiff('x')", {}, 2, [-2, 1.5, -0.8]),
    "loops": ("rsociality", {"loops": True}, 0, [-4]),
}


def planted(name):
    terms, kind, spread, beta = CASES[name]
    rng = np.random.default_rng(1)
    actors = pd.DataFrame({"x": rng.normal(size=N), "g": rng.integers(3, size=N)})
    network = pylpcm.as_network(sparse.csr_array((N, N)), vertices=actors, **kind)
    model = build_model(parse(f"net ~ {terms}"), Scope(network), describe_ties=False)
    point = {"beta": np.array(beta, float), "Z": spread * rng.normal(size=(N, model.d))}
    return model, point | {effect.name: rng.standard_t(4, N) for effect in model.random_effects}


def exact_p_values(counts, p, rng):
    """Uniform if, and only if, each count is binomial with its own p."""
    below = stats.binom.cdf(counts - 1, REPEATS, p)
    return below + rng.random(len(p)) * stats.binom.pmf(counts, REPEATS, p)


@pytest.mark.parametrize("name", CASES)
def test_each_dyad_is_tied_with_its_own_probability(name, monkeypatch):
    monkeypatch.setattr(thinning, "AT_ONCE", 1000)  # so that the work comes in several parts
    model, point = planted(name)
    i, j, _ = model.responses.observed()
    p, rng = expit(linear_predictor(model, point, i, j)), np.random.default_rng(2)
    tally, totals = np.zeros((N, N), int), []
    for _ in range(REPEATS):
        ties = thinning.draw_ties(model, point, rng)
        assert (np.diff(ties @ (N, 1)) > 0).all()
        tally[tuple(ties.T)] += 1
        totals.append(len(ties))
    counts = tally[i, j]
    assert counts.sum() == tally.sum()

    uniform = exact_p_values(counts, p, rng)
    assert stats.kstest(uniform, "uniform").pvalue > LEVEL
    assert min(uniform.min(), 1 - uniform.max()) > LEVEL / len(p)
    # Sums show a bias that is too small to see in any one dyad.
    for part in [np.arange(len(p)), *np.array_split(np.argsort(p), 8)]:
        variance = REPEATS * p[part] @ (1 - p[part])
        assert abs(counts[part].sum() - REPEATS * p[part].sum()) < 4 * np.sqrt(variance) + 2
    # Ties that came together would spread the total.
    scatter = REPEATS * np.var(totals) / (p @ (1 - p))
    assert LEVEL < stats.chi2.cdf(scatter, REPEATS - 1) < 1 - LEVEL


@pytest.mark.parametrize(("spread", "intercept"), [(1.5, -5), (40, 2)])
def test_work_follows_the_ties(spread, intercept, monkeypatch):
    n, tried = 20_000, []

    def counting(model, point, i, j):
        tried.append(len(i))
        return linear_predictor(model, point, i, j)

    monkeypatch.setattr(thinning, "linear_predictor", counting)
    rng = np.random.default_rng(1)
    par = {
        "beta": [intercept],
        "Z": spread * rng.normal(size=(n, 2)),
        "sociality": rng.normal(-0.5, 1, n),
    }
    empty = sparse.csr_array((n, n))
    drawn = pylpcm.simulate("net ~ euclidean(d=2) + rsociality", empty, par=par, seed=1)
    assert n < len(drawn.ties) < sum(tried) < 10 * len(drawn.ties)


@pytest.mark.parametrize(("intercept", "ties"), [(-800, 0), (800, N * (N - 1) // 2)])
def test_actors_at_one_point_with_certain_ties(intercept, ties):
    point = {"beta": np.array([intercept]), "Z": np.zeros((N, 2))}
    assert len(thinning.draw_ties(planted("sparse")[0], point, np.random.default_rng(1))) == ties


def test_a_network_too_dense_to_hold_is_refused(monkeypatch):
    monkeypatch.setattr(pylpcm.limits, "free_memory", lambda: 2**30)
    with pytest.raises(pylpcm.InputError, match=r"simulated network.*lower intercept"):
        pylpcm.simulate("net ~ 1", sparse.csr_array((50_000, 50_000)), par={"beta": [0]})
