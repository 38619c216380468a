import numpy as np
import pandas as pd
import pytest
from sampler.exact import model_of

import pylpcm
from pylpcm.model.predictor import total_offset

N = 12
RNG = np.random.default_rng(1)
AWAY = ~np.eye(N, dtype=bool)
SEX, AGE = np.arange(N) % 2, RNG.uniform(1, 2, N)
SAME = SEX[:, None] == SEX
TIES = (RNG.random((N, N)) < 0.5) & ~SAME
EXPOSURE = RNG.uniform(1, 5, (N, N)) * ~SAME
DATA = {
    "net": pylpcm.as_network(TIES, vertices=pd.DataFrame({"sex": SEX, "age": AGE})),
    "both": pylpcm.as_network(TIES | TIES.T, directed=False),
    "exposure": EXPOSURE,
    "shuffled": pd.DataFrame(EXPOSURE).iloc[::-1],
    "bans": np.where(SAME, -np.inf, 0),
}
LOGS = np.log(np.where(SAME, 1, EXPOSURE)) - 1000 * SAME


@pytest.mark.parametrize(
    ("terms", "offset_coef", "expected"),
    [
        ("offset(log(exposure))", None, LOGS),
        ("offset(log(shuffled))", None, LOGS),
        ('offset("bans")', None, -1000 * SAME),
        ("offset(edgecov(exposure), coef=0.5)", None, EXPOSURE / 2),
        ('offset(nodematch("sex"), -Inf)', None, -1000 * SAME),
        ('offset(nodematch("sex"))', -np.inf, -1000 * SAME),
        ("offset(nodecov(~ log(age)))", None, np.log(np.outer(AGE, AGE))),
        (
            'offset(nodeicov("age")) + offset(exposure, 2) + offset(edges)',
            [3, -1],
            3 * AGE + 2 * EXPOSURE - 1,
        ),
    ],
)
def test_an_offset_adds_its_covariate_times_its_coefficient(terms, offset_coef, expected):
    model = model_of(f"net ~ euclidean(d=2) + {terms}", DATA, offset_coef=offset_coef)
    assert total_offset(model, *np.nonzero(AWAY)) == pytest.approx(expected[AWAY])
    assert len(model.coefficients) == ("offset(edges)" not in terms)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("net ~ offset()", {}, "needs x"),
        ("net ~ offset(rsender)", {}, "rsender cannot be an offset"),
        ("net ~ offset(mutual)", {}, "mutual cannot be an offset"),
        ("net ~ offset(offset(exposure))", {}, "offset cannot be an offset"),
        ("net ~ offset(edges(var=2))", {}, "no prior"),
        ("net ~ offset(nowhere)", {}, "Unknown name 'nowhere'"),
        ("net ~ offset(3)", {}, "must be a matrix"),
        ("net ~ offset(log(bans))", {}, "no logarithm"),
        ("net ~ offset(exposure, Inf)", {}, "or -Inf"),
        ("net ~ offset(bans, -1)", {}, "size of inf"),
        ("net ~ offset(exposure, 1e5)", {}, "as its logarithm"),
        ("net ~ offset(exposure, -Inf)", {}, "rule out .* ties that the network has"),
        ("net ~ offset(exposure)", {"offset_coef": [1, 2]}, "has 2 values"),
        ("net ~ edges", {"offset_coef": 1}, "has 1 value"),
        (
            "net ~ offset(bans)",
            {"family": "normal", "fam_par": {"prior_var": 1, "prior_var_df": 1}},
            "as unobserved",
        ),
        ("both ~ mutual", {}, "for a directed network"),
        ("net ~ mutual + mutual(var=2)", {}, "already has mutual"),
        ('net ~ mutual(same="sex")', {}, "by an attribute"),
        ("net ~ mutual", {"family": "Poisson"}, "hurdle.negative.binomial"),
        ("net ~ asymmetric", {}, "says the same as mutual"),
    ],
)
def test_what_cannot_be_fitted_is_refused(formula, options, message):
    with pytest.raises(pylpcm.InputError, match=message):
        model_of(formula, DATA, **options)


def test_mutual_keeps_its_place_among_the_coefficients():
    prior = pylpcm.ergmm_prior(beta_mean=[1, 2, 3])
    model = model_of('net ~ mutual + nodeicov("age")', DATA, prior)
    assert (model.coefficients[model.mutual].name, model.coefficients[model.mutual].mean) == (
        "mutual",
        2,
    )
    assert model.coefficients[model.mutual].var == 9


def test_a_network_in_which_every_tie_is_returned_is_warned_of():
    with (
        pytest.warns(pylpcm.DataWarning, match="Every tie is returned"),
        pytest.warns(pylpcm.ConvergenceWarning),
    ):
        network = pylpcm.as_network(TIES | TIES.T, directed=True)
        pylpcm.ergmm("~ mutual", network, control=pylpcm.control_ergmm(8, 20), seed=1)


@pytest.mark.parametrize("term", ["mutual", "offset(log(exposure))"])
def test_the_approximation_refuses_them_by_name(term):
    control = pylpcm.control_ergmm(likelihood="approximate")
    with pytest.raises(pylpcm.InputError, match=f"does not cover (the )?{term[:6]}"):
        pylpcm.ergmm(f"net ~ euclidean(d=2) + {term}", DATA, control=control)


def test_simulated_pairs_have_the_four_states_in_their_shares():
    n, eta, mutual = 150, -1.0, 2.0
    blank = pylpcm.as_network(np.zeros((n, n)), directed=True)
    ties = pylpcm.simulate("~ mutual", blank, par={"beta": [eta, mutual]}, seed=1).to_numpy()
    states = (ties + 2 * ties.T)[np.triu_indices(n, 1)].astype(int)
    odds = np.exp([0, eta, eta, 2 * eta + mutual])
    assert np.bincount(states) / len(states) == pytest.approx(odds / odds.sum(), abs=0.015)
