"""Under `adaptive_prior`, no units or origins change the posterior."""

import numpy as np
import pandas as pd
import pytest
from sampler.exact import model_of
from sampler.general import exact_log_likelihood, predictor

from pylpcm import adaptive_prior, as_network

N = 12
RNG = np.random.default_rng(1)
Y, X, M = RNG.normal(size=(N, N)) * (1 - np.eye(N)), RNG.normal(size=N), RNG.normal(size=(N, N))
Z, STANDARD = RNG.normal(size=(N, 2)), RNG.normal(size=4)
MASK = ~np.eye(N, dtype=bool)


def model_for(terms, Y, x=X, m=M, **options):
    network = as_network(Y, directed=True, vertices=pd.DataFrame({"x": x}))
    return model_of(f"net ~ {terms}", {"net": network, "m": m}, adaptive_prior(), **options)


def from_the_prior(model):
    """The coefficients that lie the same numbers of prior standard deviations from their means."""
    return [c.mean + z * c.var**0.5 for c, z in zip(model.coefficients, STANDARD, strict=False)]


def test_the_units_and_origins_of_covariates_do_not_matter():
    terms, ties = "euclidean(d=2, G=1:3) + nodeocov('x') + absdiff('x') + edgecov(m)", 1.0 * (Y > 0)
    models = model_for(terms, ties), model_for(terms, ties, 1900 + 50 * X, M / 1000 - 7)
    one, other = (exact_log_likelihood(m, MASK, ties, Z, from_the_prior(m)) for m in models)
    assert one == pytest.approx(other, rel=1e-5)
    assert models[0].coefficients[1].var == pytest.approx(2500 * models[1].coefficients[1].var)


@pytest.mark.parametrize(("space", "power"), [("euclidean", 1), ("euclidean2", 2), ("bilinear", 2)])
def test_those_of_a_normal_response_do_not_matter(space, power):
    def standardised(origin, unit):
        terms = f"{space}(d=2, G=1:3) + edgecov(m) + rsender"
        model = model_for(terms, (origin + unit * Y) * MASK, response="weight", family="normal")
        random = np.sqrt(model.random_effects[0].var) * X
        eta = predictor(
            model, np.sqrt(model.mixture.gamma) * Z, np.r_[from_the_prior(model), random]
        )
        gamma = model.mixture.gamma_sd / unit ** (2 / power)
        return np.r_[((eta - origin) / unit)[MASK], model.family.var / unit**2, gamma]

    assert standardised(300, 40) == pytest.approx(standardised(0, 1), rel=1e-4, abs=1e-4)


def test_it_is_the_default_only_where_d_is_inferred():
    network = as_network(1.0 * (Y > 0), directed=True)
    priors = (model_of(f"~ euclidean(d={d}, G=1:3)", network).mixture for d in ("1:3", "2"))
    assert [mixture.gamma == adaptive_prior().gamma for mixture in priors] == [True, False]
