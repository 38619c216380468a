"""Each family's draws, moments and derivatives agree with its density, and its errors advise."""

import numpy as np
import pytest
from sampler.exact import model_of
from sampler.general import FAMILIES, draw_own_parameters, model_with

import pylpcm
from pylpcm.model.families import Given
from pylpcm.model.predictor import named_effects

ETA = np.array([-2.5, 0.3, 1.8])


def family_and_given(name, lift=0.0):
    model = model_with("1", "directed", name, np.zeros((4, 4)))
    own = draw_own_parameters(model.family, np.random.default_rng(3))
    effects = np.r_[0, [0.6] * model.family.has_dispersion, own]
    trials = model.family.trials_at(0, 1)
    return model.family, Given(
        named_effects(model, effects), trials, lift * model.family.has_hurdle
    )


def support(family):
    """Values that hold nearly all the probability, and the weight of each."""
    if family.measure == "counts":
        top = getattr(family, "trials", 5000)
        values = np.array(getattr(family, "levels", np.arange(top + 1)), float)
        return values, np.ones(len(values))
    grid = np.linspace(-15, 15, 6001)
    if family.measure == "reals":
        return grid, np.full(len(grid), 0.005)
    return np.r_[0, np.exp(grid)], np.r_[1, 0.005 * np.exp(grid)]


@pytest.mark.parametrize("name", FAMILIES)
def test_moments_scores_and_draws_follow_the_density(name):
    family, given = family_and_given(name, lift=0.4)
    y, widths = support(family)
    for eta in ETA:
        at, one = np.full(len(y), eta), np.array([eta])
        chances = widths * np.exp(family.log_density(y, at, given))
        mean, score = chances @ y, family.score(y, at, given)
        assert chances.sum() == pytest.approx(1)
        assert family.mean(one, given) == pytest.approx(mean)
        assert family.variance(one, given) == pytest.approx(chances @ (y - mean) ** 2)
        assert family.information(one, given) == pytest.approx(chances @ score**2)
        above, below = (family.log_density(y, at + step, given) for step in (1e-5, -1e-5))
        assert score == pytest.approx((above - below) / 2e-5, rel=1e-4, abs=1e-4)

        drawn = np.sort(family.draw(np.random.default_rng(1), np.full(40_000, eta), given))
        shares = np.searchsorted(drawn, y, "right") / len(drawn)
        assert abs(shares - chances.cumsum()).max() < 0.012


def test_a_truncated_count_is_drawn_where_nearly_every_count_would_be_zero():
    family, _ = family_and_given("hurdle.negative.binomial")
    given = Given({"value_intercept": -8, "value_slope": 0, "size": 1e-4})
    eta = np.full(40_000, 50.0)
    drawn = family.draw(np.random.default_rng(1), eta, given)
    chances = np.exp(family.log_density(np.arange(1.0, 4), eta[:3], given))
    assert drawn.min() == 1
    assert np.bincount(drawn.astype(int))[1:4] / len(drawn) == pytest.approx(chances, abs=0.008)


def values_of(kind):
    rng = np.random.default_rng(1)
    values = {
        "counts": rng.geometric(0.05, (20, 20)),
        "grades": rng.integers(1, 5, (20, 20)),
        "signs": rng.choice([-1, 1], (20, 20)),
        "amounts": rng.lognormal(size=(20, 20)),
        "dollars": np.round(1e9 * rng.lognormal(size=(20, 20))),
        "reals": rng.normal(size=(20, 20)),
        "ties": 1,
    }[kind]
    return 1.0 * values * (rng.random((20, 20)) < 0.4) * (1 - np.eye(20))


@pytest.mark.parametrize(
    ("kind", "family", "advice"),
    [
        ("counts", "nbinom", "Did you mean 'negative.binomial'.*look like counts"),
        ("counts", "zinb", "Did you mean 'hurdle.negative.binomial'"),
        ("amounts", "lognormal", "Did you mean 'hurdle.lognormal'"),
        ("grades", "cumulative", "Did you mean 'ordinal'"),
        ("counts", "poisson", "Did you mean 'Poisson'"),
        ("counts", "Bernoulli", 'above 1.*family="negative.binomial"'),
        ("amounts", "Poisson", 'fractional.*family="hurdle.lognormal"'),
        ("amounts", "negative.binomial", 'fractional.*family="hurdle.lognormal"'),
        ("dollars", "Poisson", 'beyond 1e7.*family="hurdle.lognormal"'),
        ("signs", "Poisson", 'negative.*signed grades.*family="ordinal"'),
        ("reals", "hurdle.lognormal", 'negative.*family="normal"'),
        ("counts", "ordinal", "at most 30 grades.*negative.binomial"),
        ("ties", "ordinal", "at least two grades"),
        ("ties", "hurdle.lognormal", "here they do not"),
    ],
)
def test_an_unknown_or_unsuited_family_gets_advice_that_fits_the_data(kind, family, advice):
    with pytest.raises(pylpcm.InputError, match=advice):
        model_of("~ euclidean(d=2)", values_of(kind), response="weight", family=family)


@pytest.mark.parametrize(
    ("values", "fam_par", "message"),
    [
        (-values_of("grades"), None, "No grade is above 0"),
        (values_of("grades"), {"levels": [1, 2, 3]}, "no grade.*such as 4"),
        (values_of("grades"), {"size": 1}, "no parameter 'size'. It takes levels and prior_sd"),
    ],
)
def test_bad_grades_are_refused(values, fam_par, message):
    with pytest.raises(pylpcm.InputError, match=message):
        model_of("~ 1", values, response="weight", family="ordinal", fam_par=fam_par)


def test_given_cut_points_must_be_in_order():
    ties = {"family": "ordinal", "fam_par": {"levels": [1, 2, 3]}}
    with pytest.raises(pylpcm.InputError, match=r"cut_3.*must lie between 2"):
        pylpcm.simulate("~ 1", values_of("ties"), par={"cut_2": 2, "cut_3": 1}, **ties)
    drawn = pylpcm.simulate("~ 1", values_of("ties"), par={"beta": [1], "cut_2": 1}, seed=1, **ties)
    assert set(drawn.edges["weight"]) <= {1, 2, 3}
