"""Puts the compiled parts of one chain together, and reads its state back."""

from collections.abc import Collection, Iterable

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.chain import Chain
from pylpcm.sampler._core.likelihoods.likelihood import Likelihood
from pylpcm.sampler._core.state import State
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.engine.registry import MOVES, PRIORS
from pylpcm.sampler.modes.modes import Modes
from pylpcm.sampler.state.chain import ChainState, Parameters, Tuning
from pylpcm.sampler.strategy.records import Step, Strategy


def build_chain(
    model: Model,
    dyads: Dyads,
    strategy: Strategy,
    start: ChainState,
    kernel: str,
    mesh: Mesh | None = None,
    only: Collection[str] | None = None,
    modes: Modes | None = None,
) -> Sweeper:
    """Build a chain that stands at `start`, with all the strategy's moves or `only` those named."""
    likelihood = likelihood_of(dyads, model.d, kernel, strategy.likelihood, mesh)
    steps = [step for step in strategy.moves if only is None or step.name in only]
    return chain_on(model, likelihood, steps, start, modes)


def chain_on(
    model: Model,
    likelihood: Likelihood,
    steps: Iterable[Step],
    start: ChainState,
    modes: Modes | None = None,
) -> Sweeper:
    """Build a chain that makes these moves under this likelihood."""
    prior = PRIORS[model.mixture.compiled](model.mixture)
    state = State(model, likelihood, prior, start.parameters)
    chain, moves = Chain(model, state, start.rng, start.tuning, modes), {}
    for step in steps:
        move = moves[step.name] = MOVES[step.name](chain, **step.settings)
        move.rate, (move.tried, move.accepted) = step.rate, start.counts.get(step.name, (0, 0))
    return Sweeper(chain, moves, start.tuning.sweeps)


def state_of(sweeper: Sweeper) -> ChainState:
    """Return a copy of all that `build_chain` needs to go on from here."""
    chain = sweeper.chain
    values = {name: array.copy() for name, array in chain.tuning.items()}
    return ChainState(
        Parameters(**chain.state.parameters()),
        chain.rng_state(),
        Tuning(chain.basis, values, sweeper.tuned),
        {name: (move.tried, move.accepted) for name, move in sweeper.moves.items()},
    )
