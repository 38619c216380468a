"""One chain: the compiled parts, put together for a model."""

from collections.abc import Collection

from pylpcm.errors import InputError
from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.collapsed import Collapsed
from pylpcm.sampler._core.prior import PositionPrior
from pylpcm.sampler._core.state import State
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler._core.uncollapsed import Uncollapsed
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.control import Control
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.engine.registry import sweep_of
from pylpcm.sampler.state.chain import MoveRecord, Snapshot


def build_chain(
    model: Model,
    dyads: Dyads,
    control: Control,
    start: Snapshot,
    only: Collection[str] | None = None,
    mesh: Mesh | None = None,
    approximate: bool = False,
) -> Sweeper:
    """A chain that stands at `start`, with all the moves of a sweep or `only` those named."""
    likelihood = likelihood_of(dyads, model.d, control.usable_kernel(), mesh, approximate)
    state = State(model, likelihood, _position_prior(model), start)
    moves = sweep_of(model, state, control, start.basis, mesh if approximate else None)
    for name, record in start.moves.items():
        if name not in moves or record.scales.shape != moves[name].get_scales().shape:
            raise InputError(f"The stored tuning of {name!r} is another model's. Fit it again.")
        moves[name].set_scales(record.scales)
        moves[name].tried, moves[name].accepted = record.tried, record.accepted
    chain = Sweeper(state, {name: moves[name] for name in moves if only is None or name in only})
    chain.tuned = start.tuned
    return chain


def _position_prior(model: Model) -> PositionPrior:
    priors = {"collapsed": Collapsed, "latentnet": Uncollapsed, "none": lambda _: PositionPrior()}
    return priors[model.mixture.compiled](model.mixture)


def snapshot_of(chain: Sweeper) -> Snapshot:
    moves = {
        name: MoveRecord(move.get_scales(), move.tried, move.accepted)
        for name, move in chain.moves.items()
    }
    return Snapshot(**chain.state.variables(), tuned=chain.tuned, moves=moves)
