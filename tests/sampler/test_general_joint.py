"""Geweke's test, as in test_joint.py, for every family and kind of term, with G inferred."""

from dataclasses import replace

import numpy as np
import pytest
from sampler.exact import (
    any_knots,
    any_modes,
    chain_from,
    moved,
    parameters_of,
    state_at,
    strategy_of,
    tuned,
    with_move,
)
from sampler.general import (
    HURDLES,
    draw_own_parameters,
    draw_responses,
    dyad_mask,
    exact_log_likelihood,
    model_with,
)
from sampler.test_joint import N, can_regroup, draw_parameters

from pylpcm import collapsed_prior
from pylpcm.sampler.state.chain import Basis, Tuning

PRIOR = collapsed_prior(1.5, 12, 1, 3, 1, kappa_sd=0.3, G_rate=2, beta_mean=0.5, beta_var=0.5)
SPACE = "d=2, G=1:4"
SENDER, RECEIVER, SOCIALITY = (f"r{role}(0.4, 8)" for role in ("sender", "receiver", "sociality"))
ACTORS, PAIRS = 'nodeicov("x", var=0.4)', 'nodematch("c", mean=0.3, var=0.4) + edgecov(m, var=0.3)'
EVERYTHING = f"{ACTORS} + {PAIRS} + {SENDER} + {RECEIVER}"
MUTUAL = "mutual(mean=0.5, var=1)"
VALUED = ("negative.binomial", "ordinal", "signed", "hurdle.lognormal", "hurdle.negative.binomial")
# Each is the terms, the kind of network, the family and the moves to make, or None for all.
CASES = {
    "covariates": (f"euclidean({SPACE}) + {ACTORS} + {PAIRS}", "directed", "Bernoulli", None),
    "random effects": (
        f"euclidean({SPACE}) + {SENDER} + {RECEIVER} + {SOCIALITY}",
        "directed",
        "Bernoulli",
        None,
    ),
    "binomial, euclidean2": (f"euclidean2({SPACE}) + {SOCIALITY}", "undirected", "binomial", None),
    "trials, bilinear": (f"bilinear({SPACE}) + {PAIRS}", "directed unobserved", "trials", None),
    "Poisson": (f"euclidean({SPACE}) + {EVERYTHING}", "directed", "Poisson", None),
    "Poisson, bipartite": (
        f'euclidean2({SPACE}) + b1cov("x", var=0.4) + {SOCIALITY}',
        "undirected bipartite",
        "Poisson",
        None,
    ),
    "normal": (f"euclidean({SPACE}) + {SOCIALITY}", "directed", "normal", None),
    "normal, self-ties": (
        f"bilinear({SPACE}) + loops(var=0.1) + {SENDER}",
        "directed unobserved loops",
        "normal",
        None,
    ),
    "binomial, self-ties": (
        f'euclidean({SPACE}) + loopcov("x", var=0.2) + {SOCIALITY}',
        "undirected loops",
        "binomial",
        None,
    ),
    "negative binomial": (f"euclidean({SPACE})", "undirected", "negative.binomial", None),
    "negative binomial, all terms": (
        f"euclidean({SPACE}) + {EVERYTHING} + offset(log(exposure))",
        "directed unobserved",
        "negative.binomial",
        None,
    ),
    "ordinal": (f"euclidean({SPACE})", "directed", "ordinal", None),
    "signed": (f"bilinear({SPACE}) + {PAIRS} + {SENDER}", "directed loops", "signed", None),
    "hurdle log-normal": (
        f"euclidean2({SPACE}) + {SOCIALITY}",
        "undirected bipartite",
        "hurdle.lognormal",
        None,
    ),
    "hurdle counts": (f"euclidean({SPACE})", "undirected", "hurdle.negative.binomial", None),
    "mutual": (f"euclidean({SPACE}) + {MUTUAL}", "directed", "Bernoulli", None),
    **{
        f"mutual, {family}": (
            f"euclidean({SPACE}) + {MUTUAL} + {EVERYTHING} + offset(m, 0.2)",
            "directed unobserved",
            family,
            None,
        )
        for family in HURDLES
    },
    **{
        f"family, {family}": (f"euclidean({SPACE})", "directed", family, ["family"])
        for family in VALUED
    },
    "no space": (EVERYTHING, "directed", "Poisson", None),
    "paper": (f"euclidean({SPACE})", "undirected", "normal", "paper"),
    **{
        move: (f"euclidean(d=2, G=4:5) + {EVERYTHING}", "directed", "normal", [move])
        for move in ("hamiltonian", "variances", "positions", "mirror")
    },
    "regroup": (f"euclidean(d=2, G=2:2) + {EVERYTHING}", "directed", "Poisson", ["regroup"]),
    "regroup, bilinear": (f"bilinear(d=2, G=2:2) + {SENDER}", "directed", "normal", ["regroup"]),
    "islands": (
        f"euclidean2({SPACE}) + {SOCIALITY}",
        "undirected bipartite",
        "Poisson",
        ["islands"],
    ),
    **{
        f"{move}, {space}": (f"{space}({SPACE}) + {SOCIALITY}", kind, family, [move])
        for move in ("mode jump", "birth/death")
        for space, kind, family in [
            ("euclidean2", "undirected bipartite", "Poisson"),
            ("bilinear", "directed loops", "normal"),
        ]
    },
}


def draw_start(model, rng):
    """With a random basis, since any must be valid."""
    p, k = len(model.coefficients), len(model.random_effects)
    if model.d:
        start = draw_parameters(model, rng)
    else:
        beta = np.array([rng.normal(term.mean, np.sqrt(term.var)) for term in model.coefficients])
        Z, labels = np.empty((N, 0), np.float32), np.zeros(N, int)
        start = state_at(model, Z, beta, 0, labels, np.empty(0), rng.integers(2**62))
    scaled = [*model.random_effects, *[model.family] * model.family.has_dispersion]
    variances = np.array([part.var * part.var_df / rng.chisquare(part.var_df) for part in scaled])
    random = rng.normal(size=(k, N)) * np.sqrt(variances[:k, None])
    root = np.triu(rng.normal(0, 0.1, (p, p)), 1) + 0.3 * np.eye(p)
    shear = rng.normal(0, 0.1, (k * N, p))
    basis = Basis(
        rng.normal(0, 0.3, p),
        root,
        np.linalg.inv(root),
        shear,
        np.ones(p),
        rng.uniform(0, 4, k * N),
    )
    own = draw_own_parameters(model.family, rng)
    start = moved(start, effects=np.r_[start.parameters.effects, random.ravel(), variances, own])
    return tuned(
        replace(start, tuning=Tuning(basis)),
        position_information=np.linspace(0.5, 4, N),
        coefficient_information=np.ones(p),
        step_size=0.25,
        **({"family_steps": np.full(len(model.family.directions()), 0.4)} if len(own) else {}),
        **any_knots(N),
    )


def features(model, mask, Y, point):
    p, k, effects = len(model.coefficients), len(model.random_effects), point.effects
    random = effects[p : p + k * N].reshape(k, N)
    variances, own = np.split(effects[p + k * N :], [k + model.family.has_dispersion])
    found = [
        np.arcsinh(exact_log_likelihood(model, mask, Y, point.Z, effects)),
        *effects[:p],
        *effects[:p] ** 2,
        *random.mean(axis=1),
        *np.log((random**2).mean(axis=1)),
        *(random**2).mean(axis=1) / variances[:k],
        *np.log(variances),
        *own,
        *np.log(abs(own)),
    ]
    if model.d:
        together = (point.labels[:, None] == point.labels).mean()
        found += [point.G, together, np.log(point.Z.var(axis=0).sum()), np.log((point.Z**2).sum())]
    return found


def largest_z(case, repeats, spoil=lambda model: model):
    terms, kind, family, only = CASES[case]
    prior, mask = PRIOR if "(d=" in terms else None, dyad_mask(N, kind)
    model = model_with(
        terms if prior else f"1(var=0.5) + {terms}", kind, family, np.zeros((N, N)), prior
    )
    strategy = strategy_of(model, moves="paper" if only == "paper" else "default")
    if only == ["regroup"]:
        strategy = with_move(
            strategy,
            "regroup",
            rate=40,
            gap=1.05,
            least_radius=0.2,
            fewest=1,
            stages_of_an_actor=0.3,
        )
    strategy = with_move(strategy, "mirror", 1)  # which is rare among so few ties
    if only == ["mirror"]:
        strategy = with_move(strategy, "mirror", tolerance=5)
    strategy = with_move(with_move(strategy, "birth/death", stages=4), "mode jump", 1, stages=1)
    modes = any_modes(model, 0.12) if only == ["mode jump"] else None
    rng, changes = np.random.default_rng(1), []
    for _ in range(repeats):
        start = draw_start(model, rng)
        while only == ["regroup"] and not can_regroup(start.parameters):
            start = draw_start(model, rng)
        Y = draw_responses(model, start.parameters.Z, start.parameters.effects, rng)
        tied = mask & (Y != 0)
        given = spoil(
            replace(
                model, responses=replace(model.responses, pairs=np.argwhere(tied), values=Y[tied])
            )
        )
        if only == ["mirror"]:
            start = tuned(start, mirror_chance=0.025)
        chain = chain_from(given, start, None if only == "paper" else only, strategy, modes=modes)
        chain.run(1, 20, False)
        ends = start.parameters, parameters_of(chain)
        before, after = (features(model, mask, Y, point) for point in ends)
        changes.append(np.subtract(after, before))
    changes = np.array(changes)
    assert (abs(changes) > 1e-6).any(axis=1).mean() > 0.3
    return max(abs(changes.mean(axis=0)) / (changes.std(axis=0) / np.sqrt(repeats) + 1e-9))


@pytest.mark.parametrize("repeats", [300, pytest.param(3000, marks=pytest.mark.validation)])
@pytest.mark.parametrize("case", CASES)
def test_moves_keep_the_joint_distribution(case, repeats):
    assert largest_z(case, repeats) < 4


@pytest.mark.parametrize("case", ["hamiltonian", "variances"])
def test_a_wrong_prior_on_a_random_effect_fails(case):
    def spoil(model):
        first, *others = model.random_effects
        return replace(model, random_effects=(replace(first, var=2 * first.var), *others))

    assert largest_z(case, 300, spoil) > 5


@pytest.mark.parametrize("family", VALUED)
def test_a_wrong_prior_on_the_familys_parameters_fails(family):
    def spoil(model):
        return replace(model, family=replace(model.family, prior_sd=model.family.prior_sd / 3))

    assert largest_z(f"family, {family}", 500, spoil) > 5


def test_leaving_out_mutual_or_an_offset_fails():
    assert largest_z("mutual", 300, lambda model: replace(model, mutual=None)) > 5
    assert largest_z("negative binomial, all terms", 300, lambda m: replace(m, offsets=())) > 5
