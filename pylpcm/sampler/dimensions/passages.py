"""Annealed importance sampling from a draw with d dimensions to the model with d + 1, or back."""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pylpcm.model import CollapsedMixture, Model
from pylpcm.model.covariates import Array
from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.likelihoods.flattened import Flattened
from pylpcm.sampler._core.moves.passage import Passage
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.engine.building import chain_on
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.state.chain import ChainState, Parameters
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.state.progress import Progress
from pylpcm.sampler.stopping import budget

# These plan by distances that a passage distorts, or cost much and seldom succeed.
UNUSED_MOVES = ("mode jump", "migration", "mirror", "regroup")
# A passage can be interrupted after about this much work.
WORK_OF_A_PIECE, MOST_STEPS_OF_A_PIECE = 1e8, 200


class Outcome(NamedTuple):
    """The weight's mean is the evidence at the end over that at the start.

    `derivatives` are as `Passage` gives them, by rising factor.
    """

    log_weight: float
    derivatives: Array
    end: Parameters


def parameters_of(model: Model, draws: Draws, chain: int, number: int) -> Parameters:
    """Return one draw as a point from which a chain can start."""
    at, named = (chain, number), draws.parameters
    effects = np.concatenate([np.ravel(named[name][at]) for name in model.effect_places])
    hyper = np.array([draws.hyper["gamma"][at], draws.hyper["kappa"][at]])
    return Parameters(draws.Z[at], effects, int(draws.G[at]), draws.labels[at], hyper, 0)


def widened(model: Model, point: Parameters, rng: np.random.Generator) -> Parameters:
    """Add a coordinate to each position, drawn from the prior given the others."""
    assert isinstance(model.mixture, CollapsedMixture)
    Z, members = point.Z.astype(float), point.labels == np.arange(point.G)[:, None]
    hyper = model.mixture.named_hyper(point.hyper[None], Z.shape[1])
    sums = members.sum(axis=1)[None], (members @ Z)[None], (members @ (Z**2).sum(axis=1))[None]
    sds = np.sqrt(model.mixture.posterior_clusters(hyper, lambda: sums, rng)["Z_var"][0])
    means = rng.normal(0, sds / np.sqrt(hyper["kappa"]))
    last = rng.normal(means[point.labels], sds[point.labels])
    return replace(point, Z=np.c_[Z, last].astype(np.float32))


def passage(
    model: Model,
    dyads: Dyads,
    upper: Progress,
    start: Parameters,
    factors: Array,
    escort: Array,
    rng: np.random.Generator,
) -> Generator[None, None, Outcome]:
    """Go from `start` to the other end, with the moves and tuning of the `upper` end's run.

    `model` is the upper end's, and `factors` and `escort` are those of the way up.
    """
    rises = start.Z.shape[1] < model.d
    if rises:
        start = widened(model, start, rng)
    else:
        factors, escort = factors[::-1], -escort[::-1]
    start = replace(start, kinetic_energy=rng.gamma(start.Z.size / 2))
    tuning = upper.chains[rng.integers(len(upper.chains))].tuning

    whole = likelihood_of(dyads, model.d, upper.kernel, upper.strategy.likelihood)
    likelihood = Flattened(whole, model.d - 1)
    likelihood.factor = factors[0]
    steps = [step for step in upper.strategy.moves if step.name not in UNUSED_MOVES]
    state = ChainState(start, rng.bit_generator.random_raw(4), tuning)
    relaxing = chain_on(model, likelihood, steps, state)
    move = Passage(relaxing.chain, factors, escort, place_of_intercept(model))
    chain = Sweeper(relaxing.chain, {"passage": move, **relaxing.moves}, tuning.sweeps)

    affordable = WORK_OF_A_PIECE / budget.work_of_a_sweep(model, None, False)
    piece = int(np.clip(affordable, 1, MOST_STEPS_OF_A_PIECE))
    for done in range(0, len(escort), piece):
        chain.run(1, min(piece, len(escort) - done), False)
        yield
    derivatives = move.derivatives()[:: 1 if rises else -1]
    return Outcome(move.log_weight, derivatives, Parameters(**chain.state.parameters()))


def place_of_intercept(model: Model) -> int:
    """Return the index of the coefficient that adds the same to every dyad, or else -1."""
    constant = (k for k, x in enumerate(model.covariates) if x.is_constant and x.constant)
    return next(constant, -1)
