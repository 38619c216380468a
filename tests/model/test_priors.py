import dataclasses
import math
import pickle

import numpy as np
import pytest

from pylpcm.errors import InputError
from pylpcm.model import collapsed_prior, ergmm_prior

POSITIVE = [
    *[(collapsed_prior, name) for name in ("alpha", "delta", "kappa", "gamma", "G_rate")],
    *[(ergmm_prior, name) for name in ("Z_var", "Z_var_df", "Z_mean_var", "Z_pK")],
    (collapsed_prior, "beta_var"),
    (ergmm_prior, "beta_var"),
]


def test_defaults_are_the_papers():
    assert repr(collapsed_prior()) == (
        "collapsed_prior(alpha=3.0, delta=2.0, kappa=0.1, gamma=0.103, gamma_sd=0.02575, "
        "kappa_sd=0.0, G_rate=1.0, beta_mean=0.0, beta_var=2.0)"
    )


def test_gamma_sd_follows_gamma_unless_given():
    assert collapsed_prior(gamma=2).gamma_sd == 0.5
    assert collapsed_prior(3, 2, 0.1, 2, 0).gamma_sd == 0


@pytest.mark.parametrize(
    "prior",
    [
        collapsed_prior(alpha=np.float32(1), gamma=1e-8, G_weights=np.array([1, 1e-30])),
        ergmm_prior(Z_var=1e8, beta_mean=[-1], adjust_beta_var=False),
    ],
)
def test_priors_are_frozen_values(prior):
    copy = pickle.loads(pickle.dumps(prior))
    assert (copy, hash(copy)) == (prior, hash(prior))
    assert eval(repr(prior)) == prior
    with pytest.raises(dataclasses.FrozenInstanceError):
        prior.beta_var = 1


@pytest.mark.parametrize(("make", "name"), POSITIVE)
def test_positive_parameters(make, name):
    for bad in (-1, 0, 1e-9, 1e9, 10**5000, math.nan, math.inf, True, np.True_, "3", 1j):
        with pytest.raises(InputError, match=f"^{name} must be a positive number"):
            make(**{name: bad})


@pytest.mark.parametrize(
    ("make", "settings", "words"),
    [
        (collapsed_prior, {"gamma_sd": -1}, "gamma_sd must be 0 or a positive number.*not -1"),
        (collapsed_prior, {"kappa_sd": False}, "kappa_sd must be 0 or"),
        (collapsed_prior, {"beta_mean": math.nan}, "beta_mean must be a number"),
        (collapsed_prior, {"G_weights": [1, 0]}, "Each value of G_weights must be a positive"),
        (collapsed_prior, {"G_weights": []}, "not an empty list"),
        (collapsed_prior, {"G_weights": {1: 0.5}}, "G_weights must be a list"),
        (collapsed_prior, {"G_weights": [1], "G_rate": 2}, "only one"),
        (collapsed_prior, {"alhpa": 1}, "Did you mean 'alpha'"),
        (collapsed_prior, {"Z_var": 1}, "belongs to ergmm_prior"),
        (ergmm_prior, {"Z.var": 1}, "Did you mean 'Z_var'"),
        (ergmm_prior, {"Z_var_mul": 1}, "go in the term"),
        (ergmm_prior, {"beta_var": [1, -1]}, "Each value of beta_var"),
        (ergmm_prior, {"adjust_beta_var": "no"}, "True or False"),
    ],
)
def test_bad_settings(make, settings, words):
    with pytest.raises(InputError, match=words):
        make(**settings)
