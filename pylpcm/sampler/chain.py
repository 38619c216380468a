"""One chain: the compiled parts, put together for a model."""

from collections.abc import Collection

from pylpcm.model import CollapsedMixture, Model
from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.collapsed import Collapsed
from pylpcm.sampler._core.likelihood import Likelihood
from pylpcm.sampler._core.state import State
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler._core.uncollapsed import Uncollapsed
from pylpcm.sampler.control import Control
from pylpcm.sampler.moves import sweep_of
from pylpcm.sampler.snapshot import MoveRecord, Snapshot


def build_chain(
    model: Model,
    dyads: Dyads,
    control: Control,
    start: Snapshot,
    only: Collection[str] | None = None,
) -> Sweeper:
    """A chain that stands at `start`, with all the moves of a sweep or `only` those named."""
    mixture = model.mixture
    prior = (Collapsed if isinstance(mixture, CollapsedMixture) else Uncollapsed)(mixture)
    state = State(model, Likelihood(dyads, model.d, control.usable_kernel()), prior, start)
    moves = sweep_of(model, state, control)
    for name, record in start.moves.items():
        moves[name].set_scales(record.scales)
        moves[name].tried, moves[name].accepted = record.tried, record.accepted
    chain = Sweeper(state, {name: moves[name] for name in moves if only is None or name in only})
    chain.tuned = start.tuned
    return chain


def snapshot_of(chain: Sweeper) -> Snapshot:
    moves = {
        name: MoveRecord(move.get_scales(), move.tried, move.accepted)
        for name, move in chain.moves.items()
    }
    return Snapshot(**chain.state.variables(), tuned=chain.tuned, moves=moves)
