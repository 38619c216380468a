"""The closed form of a large network's covariates, against a visit to every dyad."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pylpcm
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model, responses
from pylpcm.model.collinearity import second_moments
from pylpcm.model.covariates import Covariate
from pylpcm.model.responses import Responses

N = 14


@pytest.mark.parametrize("hidden", [0, 0.3])
@pytest.mark.parametrize(
    ("directed", "first_mode", "loops"),
    [(False, 0, False), (False, 0, True), (True, 0, False), (True, 0, True), (False, 5, False)],
)
def test_it_equals_the_visit(directed, first_mode, loops, hidden, monkeypatch):
    rng, none = np.random.default_rng(1), np.empty((0, 2), np.int64)
    whole = Responses(N, directed, first_mode, loops, none, np.empty(0), none)
    dyads = np.column_stack(whole.observed()[:2])
    # All of actor 2's dyads are unobserved, so a covariate of that actor alone is constant.
    lost = (rng.random(len(dyads)) < hidden) | ((dyads == 2).any(axis=1) & bool(hidden))
    some = whole.hiding(dyads[lost])
    x, y, lone = rng.normal(size=N), rng.normal(size=N), 0.1 * (np.arange(N) == 2)
    covariates = [
        Covariate(1.0, own=np.ones(N)),
        Covariate(sender=x, receiver=x),
        Covariate(sender=lone, receiver=lone),
        Covariate(3.0, sender=lone, receiver=lone, own=np.full(N, 3.0)),
        Covariate(own=y),
        Covariate(table=np.eye(4), codes=np.arange(N) % 3, own=np.ones(N)),
        Covariate(table=np.outer(y[:5], y[:5]), codes=rng.integers(5, size=N)),
        Covariate(table=np.array([[0, 0.1], [0.1, 0]]), codes=(lone > 0).astype(int)),
        *[Covariate(table=rng.normal(size=(4, 4)), codes=np.arange(N) % 4)] * directed,
        *[Covariate(sender=y), Covariate(2.0, receiver=x)] * bool(directed or first_mode),
    ]
    visited, constant = second_moments(covariates, some)
    monkeypatch.setattr(responses, "MOST_ACTORS_OF_A_SMALL_NETWORK", 0)
    monkeypatch.delattr(Responses, "blocks")
    closed, closed_constant = second_moments(covariates, some)
    np.testing.assert_allclose(closed, visited, rtol=1e-11, atol=1e-14)
    np.testing.assert_array_equal(closed.diagonal() > 0, visited.diagonal() > 0)
    np.testing.assert_array_equal(closed_constant, constant)
    assert closed_constant[3] == bool(hidden)


def test_a_large_model_finds_collinear_terms_without_a_visit(monkeypatch):
    monkeypatch.delattr(Responses, "blocks")
    n = 20_000
    x = np.random.default_rng(1).normal(size=n)
    actors = pd.DataFrame({"x": x, "y": 3 * x + 1, "g": np.arange(n) % 3})
    scope = Scope(pylpcm.as_network(sparse.eye_array(n, k=1), vertices=actors))
    assert len(build_model(parse("net ~ nodecov('x') + nodefactor('g')"), scope).covariates) == 4
    with pytest.warns(pylpcm.DataWarning, match="collinear"):
        build_model(parse("net ~ nodemix('g') + nodematch('g')"), scope)
    with pytest.warns(pylpcm.DataWarning, match="collinear"):
        build_model(parse("net ~ nodecov('x') + nodecov('y')"), scope)
