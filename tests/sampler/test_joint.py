"""Geweke's (2004) test: draw parameters and ties from the model, make moves given the ties,
and the pair must still be a draw from the model."""

from dataclasses import replace

import numpy as np
import pytest
from sampler.exact import (
    any_knots,
    any_modes,
    chain_from,
    log_likelihood,
    model_of,
    parameters_of,
    plain_dyads,
    state_at,
    strategy_of,
    tuned,
    unobserved,
    with_move,
)
from scipy.special import expit

from pylpcm import as_network, collapsed_prior
from pylpcm.model import CollapsedMixture
from pylpcm.sampler._core.moves.birth_death import BirthDeath
from pylpcm.sampler.engine.registry import MOVES
from pylpcm.sampler.modes.jumps import Jumps

N = 7
PRIOR = collapsed_prior(1.5, 10, 0.4, 4, 2, kappa_sd=0.2, G_rate=2, beta_mean=1, beta_var=1)
ISLANDS = [0, 1, 2, 1, 3, 2, 3]
INFERRED = "~ euclidean(d=2, G=1:4)"
# Each is the formula, its prior, the kind of network, the set of moves, and a list of those to
# make or None for all.
CASES = {
    **{
        move: (INFERRED, PRIOR, "undirected", "default", [move])
        for move in ["beta", "positions", "hamiltonian", "jump", "hyperparameters"]
    },
    **{
        f"{move}, d={d}": (f"~ euclidean(d={d}, G=1:4)", PRIOR, "directed", "default", [move])
        for move in ["birth/death", "mode jump"]
        for d in (1, 2, 3)
    },
    "shift": (INFERRED, PRIOR, "undirected", "default", ["shift"]),
    **{
        f"{move}, G={G}, d={d}": (
            f"~ euclidean(d={d}, G={G})",
            prior,
            "undirected",
            "default",
            [move],
        )
        for move, G, d, prior in [
            ("regroup", "2:2", 2, PRIOR),
            ("regroup", "2", 1, None),
            ("islands", "1:4", 2, PRIOR),
            ("islands", "1:4", 1, PRIOR),
            ("islands", "3", 3, None),
            ("islands", "0", 2, None),
        ]
    },
    "mirror": (INFERRED, PRIOR, "directed", "default", ["mirror"]),
    "mirror, d=3": ("~ euclidean(d=3, G=2:3)", PRIOR, "directed", "default", ["mirror"]),
    "paper": (INFERRED, PRIOR, "undirected", "paper", None),
    "default": (INFERRED, PRIOR, "undirected", "default", None),
    "directed, d=1": ("~ euclidean(d=1, G=2:3)", PRIOR, "directed", "default", None),
    "unobserved, d=3": ("~ euclidean(d=3, G=2) - 1", PRIOR, "partly unobserved", "default", None),
    "bipartite": (INFERRED, PRIOR, "bipartite", "default", None),
    **{
        f"latentnet, G={G}, {move}": (
            f"~ euclidean(d=2, G={G})",
            None,
            "directed",
            "default",
            [move],
        )
        for G in (0, 2)
        for move in ["positions", "hamiltonian", "mirror", "mixture", "mode jump"]
    },
}


def gamma_with_moments(rng, mean, sd):
    return rng.gamma((mean / sd) ** 2, sd**2 / mean)


def draw_parameters(model, rng):
    mixture, d = model.mixture, model.d
    if isinstance(mixture, CollapsedMixture):
        G = rng.choice(mixture.G_max + 1, p=np.exp(mixture.log_prior_G))
        gamma = gamma_with_moments(rng, mixture.gamma, mixture.gamma_sd)
        kappa = gamma_with_moments(rng, mixture.kappa, mixture.kappa_sd)
        variances = gamma / rng.chisquare(mixture.delta, G)
        means = rng.normal(size=(G, d)) * np.sqrt(variances / kappa)[:, None]
        weights = rng.dirichlet([mixture.alpha] * G)
        hyper = np.array([gamma, kappa])
    else:
        G, count = mixture.G, max(mixture.G, 1)
        variances = mixture.Z_var * mixture.Z_var_df / rng.chisquare(mixture.Z_var_df, count)
        means = rng.normal(size=(count, d)) * (np.sqrt(mixture.Z_mean_var) if G else 0)
        weights = rng.dirichlet([mixture.Z_pK] * G) if G else np.ones(1)
        hyper = np.concatenate([variances, means.ravel(), weights])
    labels = rng.choice(len(weights), N, p=weights)
    Z = means[labels] + rng.normal(size=(N, d)) * np.sqrt(variances[labels])[:, None]
    beta = np.array([rng.normal(term.mean, np.sqrt(term.var)) for term in model.coefficients])
    return state_at(model, Z.astype(np.float32), beta, G, labels, hyper, rng.integers(2**62))


def can_regroup(point):
    """Test for what the move needs and never changes, so that other draws can be left out."""
    return np.bincount(point.labels, minlength=2).min() > 0


def draw_ties(point, kind, rng):
    """The responses, with NaN where there is no dyad, and the network."""
    chance = expit(point.effects.sum() - np.linalg.norm(point.Z[:, None] - point.Z, axis=-1))
    Y = (rng.random((N, N)) < chance) * (1.0 - np.eye(N))
    if kind == "partly unobserved":
        Y[0, 1:4] = Y[1, 0] = Y[5, 6] = np.nan
    if kind in ("undirected", "bipartite"):
        Y = np.triu(Y) + np.triu(Y).T
    if kind == "bipartite":
        Y[:3, :3] = Y[3:, 3:] = np.nan
        return Y, as_network(Y[:3, 3:], bipartite=True)
    return Y, as_network(Y, directed=kind != "undirected")


def features(point, Y, directed, modes):
    Z, labels = point.Z.astype(float), point.labels
    distances = np.linalg.norm(Z[:, None] - Z, axis=-1)
    together = labels[:, None] == labels
    return [
        np.arcsinh(log_likelihood(Y, Z, point.effects.sum(), directed)[0]),
        point.effects.sum(),
        point.effects.sum() ** 2,
        point.G,
        len(set(labels)),
        together.mean(),
        np.log(distances.mean()),
        np.log(distances.mean()) ** 2,
        np.log(distances[0, 1]),
        *(modes.nearest(Z, True) == np.arange(3) if modes else ()),
        np.log1p(distances[together].mean()),
        np.log(np.linalg.norm(Z.mean(axis=0))),
        *np.log(abs(np.r_[point.hyper[:2], point.hyper[-1:]]) + 1e-9),
        *np.log(point.hyper[:1]) * np.log(distances.mean()),
    ]


def largest_z(case, repeats, spoil=lambda dyads: dyads):
    formula, prior, kind, moves, only = CASES[case]
    model = model_of(formula, unobserved(N), prior)
    if only == ["islands"]:  # the move is exact whichever actors it takes for islands
        model = model_of(formula, np.equal.outer(ISLANDS, ISLANDS) - np.eye(N), prior)
    # Untuned masses follow the degrees, and a large step makes a wrong energy show.
    tuning = {
        "position_information": np.linspace(0.2, 1, N),
        "coefficient_information": [3] * len(model.coefficients),
        "step_size": 0.5,
        **any_knots(N),
    }
    strategy = strategy_of(model, moves=moves)
    if only == ["regroup"]:  # often, and across gaps as narrow as seven actors leave
        strategy = with_move(
            strategy,
            "regroup",
            rate=30,
            gap=1.05,
            least_radius=0.2,
            fewest=1,
            stages_of_an_actor=0.3,
        )
    if only == ["mirror"]:  # often, and so choosy that the chance of trying a path matters
        strategy = with_move(strategy, "mirror", tolerance=-1, lenience=0.4)
        tuning["mirror_chance"] = 0.025
    strategy = with_move(with_move(strategy, "birth/death", stages=4), "mode jump", 1, stages=1)
    strategy = with_move(strategy, "mirror", 1)  # which is rare among so few ties
    modes = any_modes(model, 0.15 if prior else 0.35) if only == ["mode jump"] else None
    rng, changes = np.random.default_rng(1), []
    for _ in range(repeats):
        start = tuned(draw_parameters(model, rng), **tuning)
        while only == ["regroup"] and not can_regroup(start.parameters):
            start = tuned(draw_parameters(model, rng), **tuning)
        Y, network = draw_ties(start.parameters, kind, rng)
        chain = chain_from(model, start, only, strategy, spoil(plain_dyads(network)), modes=modes)
        chain.run(1, 25, False)
        ends = start.parameters, parameters_of(chain)
        before, after = (features(point, Y, network.directed, modes) for point in ends)
        changes.append(np.subtract(after, before))
    changes = np.array(changes)
    assert (abs(changes) > 1e-6).any(axis=1).mean() > 0.3
    return max(abs(changes.mean(axis=0)) / (changes.std(axis=0) / np.sqrt(repeats) + 1e-9))


@pytest.mark.parametrize("repeats", [500, pytest.param(4000, marks=pytest.mark.validation)])
@pytest.mark.parametrize("case", CASES)
def test_moves_keep_the_joint_distribution(case, repeats):
    if case.startswith("mirror") and repeats > 500:  # its corrections are faint on seven actors
        repeats *= 3
    assert largest_z(case, repeats) < 4


@pytest.mark.parametrize(
    "case", ["paper", "hamiltonian", "regroup, G=2:2, d=2", "islands, G=1:4, d=2"]
)
def test_a_likelihood_counted_twice_fails(case):
    assert largest_z(case, 500, lambda dyads: replace(dyads, multiplicity=2)) > 5


def test_a_mode_jump_that_forgets_the_modes_chances_fails(monkeypatch):
    plan = Jumps.plan

    def biased(self, Z, rng):
        jump = plan(self, Z, rng)
        return jump and jump._replace(
            log_odds=jump.log_odds + (jump.target - jump.origin) * np.log(0.5)
        )

    monkeypatch.setattr(Jumps, "plan", biased)
    assert largest_z("mode jump, d=2", 500) > 5


def test_a_birth_under_another_prior_on_G_fails(monkeypatch):
    monkeypatch.setitem(MOVES, "birth/death", lambda chain, **settings: tilted(chain, settings))

    def tilted(chain, settings):
        log_prior, tilt = chain.model.mixture.log_prior_G, 0.3 * np.arange(5)
        log_prior += tilt
        move = BirthDeath(chain, **settings)
        log_prior -= tilt
        return move

    assert largest_z("birth/death, d=2", 1000) > 5
