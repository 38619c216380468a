"""Covariates of pairs need no table of all pairs."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from sampler.exact import model_of
from sampler.general import dyad_mask, exact_log_likelihood, model_with
from scipy import sparse

import pylpcm
from pylpcm.model.actor_sums import extremes, summed_products
from pylpcm.model.covariates import design
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.strategy.records import Evaluation

TERMS = [
    'nodematch("c")',
    'nodematch("c", diff=TRUE)',
    'nodematch("c", levels=1)',
    'absdiff("x")',
    'absdiff("x", pow=2)',
    'absdiff("x", pow=0.5)',
    'nodemix("c", levels2=2)',
    'diff("x", sign.action="posonly")',
    'offset(nodematch("c"), coef=0.3) + offset(absdiff("x"), coef=-0.2)',
]


@pytest.mark.parametrize("kernel", pylpcm.available_kernels())
@pytest.mark.parametrize("kind", ["directed unobserved", "undirected", "undirected bipartite"])
@pytest.mark.parametrize("terms", TERMS)
def test_the_kernels_read_each_rule(terms, kind, kernel):
    n, rng = 37, np.random.default_rng(1)
    if terms.startswith("diff") and kind == "undirected":
        terms = "edgecov(exposure)"
    Y, mask = rng.integers(2, size=(n, n)), dyad_mask(n, kind)
    model = model_with(f"euclidean(d=3) + {terms}", kind, "Bernoulli", Y)
    Z, effects = rng.normal(size=(n, 3)).astype(np.float32), rng.normal(0, 0.5, model.n_effects)
    likelihood = likelihood_of(dyads_of(model), 3, kernel, Evaluation())

    def exact(Z, effects):
        return exact_log_likelihood(model, mask, Y, Z, effects)

    assert likelihood.log_likelihood(Z, effects) == pytest.approx(exact(Z, effects), rel=1e-5)
    for i in 0, 20, n - 1:
        moved = Z + (np.arange(n) == i)[:, None]
        change = likelihood.log_likelihood_change(Z, effects, i, moved[i])
        assert change == pytest.approx(exact(moved, effects) - exact(Z, effects), abs=1e-3)
    slopes = [
        (exact(Z, effects + 1e-6 * e) - exact(Z, effects)) / 1e-6 for e in np.eye(len(effects))
    ]
    assert likelihood.gradient(Z, effects)[1] == pytest.approx(slopes, rel=3e-3, abs=0.05)


@pytest.mark.parametrize(
    "kind", ["directed unobserved", "undirected loops", "undirected bipartite"]
)
def test_sums_over_dyads_follow_the_rules(kind):
    model = model_with(" + ".join(TERMS[k] for k in (0, 3, 4)), kind, "Bernoulli", np.ones((9, 9)))
    X = design(model.covariates, *model.responses.observed()[:2])
    assert summed_products(model.covariates, model.responses) == pytest.approx(X.T @ X)
    found = np.array([extremes(x, model.responses) for x in model.covariates])
    assert found == pytest.approx(np.c_[X.min(axis=0), X.max(axis=0)])


@pytest.mark.parametrize(
    ("terms", "n"),
    [('nodematch("home") + nodemix("sex", levels2=2)', 20_000), ('absdiff("age")', 4000)],
)
def test_memory_does_not_grow_with_the_pairs(terms, n):
    rng = np.random.default_rng(1)
    vertices = pd.DataFrame(
        {"home": np.arange(n) // 4, "sex": np.arange(n) % 2, "age": rng.random(n)}
    )
    ring = sparse.coo_array((np.ones(n), (np.arange(n), np.roll(np.arange(n), 1))))
    network = pylpcm.as_network(ring + ring.T, vertices=vertices)
    tracemalloc.start()
    try:
        dyads_of(model_of(f"net ~ euclidean(d=2) + {terms}", {"net": network}))
        assert tracemalloc.get_traced_memory()[1] < n * n / 2
    finally:
        tracemalloc.stop()
