"""Which compiled likelihood a chain reads, and over how many threads."""

from contextlib import AbstractContextManager, nullcontext

import numpy as np

from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.general import General
from pylpcm.sampler._core.likelihood import Likelihood
from pylpcm.sampler._core.sharded import Sharded
from pylpcm.sampler._core.steered import Steered
from pylpcm.sampler.approximation.mesh import Mesh, on_mesh

ROW_BLOCK = 4  # as in the kernels
# A shard of fewer dyads would take about as long as waking its thread.
DYADS_OF_A_SHARD, MOST_SHARDS = 250_000, 16


def likelihood_of(
    dyads: Dyads, d: int, kernel: str, mesh: Mesh | None = None, approximate: bool = False
) -> Likelihood:
    """With a mesh the slopes are approximate, and if so asked the values too."""
    if mesh is None:
        return _exact(dyads, d, kernel)
    guide = on_mesh(dyads, d, kernel, mesh)
    return guide if approximate else Steered(_exact(dyads, d, kernel), guide)


def on_threads(likelihood: Likelihood, threads: int) -> AbstractContextManager[None]:
    exact = likelihood.exact if isinstance(likelihood, Steered) else likelihood
    return exact.on_threads(threads) if isinstance(exact, Sharded) else nullcontext()


def _exact(dyads: Dyads, d: int, kernel: str) -> Likelihood:
    kind = Likelihood if dyads.is_plain else General
    parts = [kind(dyads, d, kernel)]
    first, n = parts[0].first_row, dyads.n
    # Row i holds the pairs j < i, of which the general kernels skip those within a mode.
    lengths = np.arange(first, n).clip(max=n if dyads.is_plain else dyads.first_mode or n)
    count = 2 ** int(np.log2(np.clip(lengths.sum() / DYADS_OF_A_SHARD, 1, MOST_SHARDS)))
    if count == 1:
        return parts[0]
    cuts = first + np.searchsorted(lengths.cumsum(), lengths.sum() * np.arange(count) / count)
    cuts -= cuts % ROW_BLOCK
    parts += [kind(dyads, d, kernel) for _ in range(count - 1)]
    for part, start, end in zip(parts, cuts, [*cuts[1:], n], strict=True):
        part.first_row, part.last_row = start, end
    return Sharded(parts)
