"""Annealed importance sampling from a draw with d dimensions to the model with d + 1, or back."""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pylpcm.model import CollapsedMixture, Model
from pylpcm.model.covariates import Array
from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.likelihoods.blended import Blended
from pylpcm.sampler._core.moves.passage import Passage
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.engine.building import chain_on
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.state.chain import ChainState, Parameters
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.state.progress import Progress
from pylpcm.sampler.stopping import budget
from pylpcm.sampler.strategy.records import Step

# These plan by distances that a passage distorts, or cost much and seldom succeed.
UNUSED_MOVES = ("mode jump", "migration", "mirror", "regroup", "birth/death", "jump")
SHARE_OF_SPLITS = 0.25
# A passage can be interrupted after about this much work.
WORK_OF_A_PIECE, MOST_STEPS_OF_A_PIECE = 1e8, 200


class Outcome(NamedTuple):
    """The weight's mean is the evidence at the end over that at the start."""

    log_weight: float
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


def shares_of(steps: int) -> Array:
    """Return the upper model's share at each step up. The posterior changes fastest at the ends."""
    way = np.linspace(0, 1, steps + 1)
    return way**2 / (way**2 + (1 - way) ** 1.5)


def passage(
    model: Model,
    dyads: Dyads,
    upper: Progress,
    start: Parameters,
    steps: int,
    shift: Array,
    rng: np.random.Generator,
) -> Generator[None, None, Outcome]:
    """Go from `start` to the other end, with the moves and tuning of the `upper` end's run.

    `model` is the upper end's, and `shift` is about how far its coefficients exceed the other's.
    """
    rises = start.Z.shape[1] < model.d
    start = widened(model, start, rng) if rises else start
    start = replace(start, kinetic_energy=rng.gamma(start.Z.size / 2))
    tuning = upper.chains[rng.integers(len(upper.chains))].tuning

    how = upper.kernel, upper.strategy.likelihood
    sides = (likelihood_of(dyads, d, *how) for d in (model.d - 1, model.d))
    likelihood = Blended(*sides, np.pad(shift, (0, model.n_effects - len(shift))))
    state = ChainState(start, rng.bit_generator.random_raw(4), tuning)
    relaxing = chain_on(model, likelihood, _moves(upper), state)
    move = Passage(relaxing.chain, shares_of(steps)[:: 1 if rises else -1])
    chain = Sweeper(relaxing.chain, {"passage": move, **relaxing.moves}, tuning.sweeps)

    affordable = WORK_OF_A_PIECE / budget.work_of_a_sweep(model, None, False)
    piece = int(np.clip(affordable, 1, MOST_STEPS_OF_A_PIECE))
    for done in range(0, steps, piece):
        chain.run(1, min(piece, steps - done), False)
        yield
    return Outcome(move.log_weight, Parameters(**chain.state.parameters()))


def _moves(run: Progress) -> list[Step]:
    return [_lighter(step) for step in run.strategy.moves if step.name not in UNUSED_MOVES]


def _lighter(step: Step) -> Step:
    """Cut down what adds less to a passage than further steps would."""
    if step.name == "split/merge":
        return replace(step, rate=step.rate * SHARE_OF_SPLITS)
    if "longest" in step.settings:  # the duration of a trajectory
        return replace(step, settings={**step.settings, "longest": step.settings["shortest"]})
    return step
