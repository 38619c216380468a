"""What one start finds: a mode's centre, with a rough measure of its mass."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import LatentnetMixture, Model
from pylpcm.model.clustering import e_step, m_step
from pylpcm.model.covariates import Array
from pylpcm.model.dyads import Dyads
from pylpcm.model.rotations import nearest_orthogonal
from pylpcm.sampler._core.likelihoods.flattened import Flattened
from pylpcm.sampler.engine.building import build_chain, chain_on, state_of
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.modes.modes import are_alike, centre_and_variances
from pylpcm.sampler.start.layout import scaled_layout
from pylpcm.sampler.state.chain import ChainState, Parameters
from pylpcm.sampler.state.draws import Draws, combined, from_chains
from pylpcm.sampler.state.progress import Progress

EXTRA_DIMENSIONS = 2
# What the likelihood multiplies the extra coordinates by, in each sweep.
FACTORS = np.r_[np.ones(15), np.geomspace(1, 0.05, 65)]
LIFTED_MOVES = ("kinetic energy", "hamiltonian", "variances")
COSTLY_MOVES = ("mirror", "regroup", "birth/death")  # which settling does without
SETTLING_SWEEPS, DRAWS_OF_A_FIND = 40, 60
LEAST_VARIANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Find:
    """A chain that has settled in a mode, with the means and variances that `Modes` describes.

    `score` is roughly the log of the mode's mass, up to a constant. `spread` is the standard
    deviation of the log-likelihood there, and sets the scale of the score's error.
    """

    chain: ChainState
    Z: Array
    variances: Array
    effects: Array
    score: float
    spread: float

    def is_like(self, other: "Find", can_shift: bool) -> bool:
        return are_alike((self.Z, self.variances), (other.Z, other.variances), can_shift)


def find_of(model: Model, chain: ChainState, draws: Draws, information: Array) -> Find:
    """Describe the mode of one chain's draws, whose arrays have no axis for chains."""
    is_free = model.responses.is_on_island & model.space.can_shift
    Z, variances = centre_and_variances(draws.Z, model.space.can_shift, is_free)
    named = draws.parameters
    effects = np.concatenate([np.ravel(named[name].mean(axis=0)) for name in model.effect_places])
    rows = range(0, len(draws.Z), 4)
    prior = np.mean([_prior_score(draws.Z[k], draws.labels[k], information) for k in rows])
    return Find(chain, Z, variances, effects, draws.lpY.mean() + prior, draws.lpY.std())


def _prior_score(Z: NDArray[Any], labels: NDArray[Any], information: Array) -> float:
    """Return the positions' log density under their clusters, plus a mean-field entropy.

    Tight clusters lower the likelihood and raise this, so the likelihood alone would mislead.
    """
    d, Z = Z.shape[1], Z.astype(float)
    sizes, means, variances = m_step(Z, (labels == np.unique(labels)[:, None]).astype(float))
    variances = np.maximum(variances, LEAST_VARIANCE)
    shares, density = e_step(Z, sizes, means, variances)
    entropy = -d / 2 * (shares * np.log(information + 1 / variances[:, None])).sum()
    return float(density + entropy - (d + 2) / 2 * np.log(sizes).sum())


def new_find(
    model: Model, dyads: Dyads, progress: Progress, start: ChainState, information: Array
) -> Generator[None, None, Find]:
    """Start through extra dimensions, and let the chain settle. Yield after each sweep."""
    start = yield from _untangled(model, dyads, progress, start)
    strategy = progress.strategy
    moves = [step.name for step in strategy.moves if step.name not in COSTLY_MOVES]
    chain = build_chain(model, dyads, strategy, start, progress.kernel, progress.mesh, moves)
    parts = []
    for _ in range(SETTLING_SWEEPS + DRAWS_OF_A_FIND):
        parts.append(chain.run(1, 1, True))
        yield
    kept = parts[SETTLING_SWEEPS:]
    draws = from_chains(
        model, [{name: np.concatenate([p[name] for p in kept]) for name in kept[0]}]
    )
    return find_of(model, state_of(chain), combined(lambda x: x[0], draws), information)


def _untangled(
    model: Model, dyads: Dyads, progress: Progress, start: ChainState
) -> Generator[None, None, ChainState]:
    """Let a new layout unfold in extra dimensions, and then shrink those away slowly.

    There a mirror image is only a rotation, so groups can pass each other. All actors share one
    normal prior meanwhile. The effects, and at the end the labels, are taken from `start`.
    """
    point, n, d = start.parameters, model.network.n, model.d
    rng, lifted_d = np.random.default_rng(start.rng), d + EXTRA_DIMENSIONS
    variance = float(np.square(point.Z - point.Z.mean(axis=0) * model.space.can_shift).mean())
    variance += LEAST_VARIANCE
    lifted = replace(model, d=lifted_d, mixture=LatentnetMixture(0, variance, n / 4, 1, 1))
    # A random turn decides which directions are flattened, so that the starts find different modes.
    Z = scaled_layout(lifted, rng) @ nearest_orthogonal(rng.normal(size=(lifted_d, lifted_d)))
    Z = (Z * np.sqrt(variance / 2 / np.square(Z).mean())).astype(np.float32)
    hyper = np.r_[variance, np.zeros(lifted_d), 1]
    parameters = Parameters(Z, point.effects, 0, 0 * point.labels, hyper, Z.size / 2)

    strategy = progress.strategy
    likelihood = Flattened(likelihood_of(dyads, lifted_d, progress.kernel, strategy.likelihood), d)
    steps = [step for step in strategy.moves if step.name in LIFTED_MOVES]
    tuning = replace(start.tuning, sweeps=0)
    chain = chain_on(lifted, likelihood, steps, ChainState(parameters, start.rng, tuning))
    for likelihood.factor in FACTORS:
        chain.state.set_parameters(state_of(chain).parameters)  # so that it is summed anew
        chain.run(1, 1, True)
        yield

    end = state_of(chain)
    Z = end.parameters.Z[:, :d].astype(float)
    centres = m_step(Z, (point.labels == np.arange(max(point.G, 1))[:, None]).astype(float))[1]
    hyper = model.mixture.first_hyper(Z, point.labels, centres, {})
    flat = replace(point, Z=Z.astype(np.float32), effects=end.parameters.effects, hyper=hyper)
    return ChainState(flat, end.rng, replace(start.tuning, sweeps=SETTLING_SWEEPS))
