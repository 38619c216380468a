"""Builds the compiled likelihood that a chain reads, and gives it threads."""

from contextlib import AbstractContextManager, nullcontext

import numpy as np

from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.likelihoods.approximate import Approximate
from pylpcm.sampler._core.likelihoods.bernoulli import Bernoulli
from pylpcm.sampler._core.likelihoods.composite import Composite
from pylpcm.sampler._core.likelihoods.general import General
from pylpcm.sampler._core.likelihoods.likelihood import Likelihood
from pylpcm.sampler._core.likelihoods.listed import ListedSum
from pylpcm.sampler._core.likelihoods.sharded import Sharded
from pylpcm.sampler._core.likelihoods.steered import Steered
from pylpcm.sampler._core.workers import Workers
from pylpcm.sampler.approximation.mesh import Mesh, on_mesh
from pylpcm.sampler.strategy.likelihood import threads_share_a_mesh
from pylpcm.sampler.strategy.records import Evaluation

ROW_BLOCK = 4  # as in the kernels


def likelihood_of(
    dyads: Dyads, d: int, kernel: str, how: Evaluation, mesh: Mesh | None = None
) -> Likelihood:
    """Build the exact likelihood, or with a mesh the steered or the approximate one."""
    workers = Workers()
    if mesh is None:
        return _exact(dyads, d, kernel, how, workers)
    guide = on_mesh(dyads, d, kernel, mesh, workers if threads_share_a_mesh(dyads.n) else None)
    if how.mode == "approximate":
        return guide
    return Steered(_exact(dyads, d, kernel, how, workers), guide)


def on_threads(likelihood: Likelihood, threads: int) -> AbstractContextManager[None]:
    """Let so many threads share a likelihood's sums, for the length of a block."""
    part = likelihood.exact if isinstance(likelihood, Steered) else likelihood
    part = part.dense if isinstance(part, Composite) else part
    is_large = isinstance(part, Approximate) and threads_share_a_mesh(part.n)
    is_shared = is_large or isinstance(part, Sharded)
    return part.workers.on_threads(threads) if is_shared else nullcontext()


def _exact(dyads: Dyads, d: int, kernel: str, how: Evaluation, workers: Workers) -> Likelihood:
    dense = _dense(dyads, d, kernel, how, workers)
    if dyads.values is None and dyads.unseen is None:
        return dense
    lists = (
        arrays and ListedSum(dyads, arrays, d, kernel) for arrays in (dyads.values, dyads.unseen)
    )
    return Composite(dyads, dense, *lists)


def _dense(dyads: Dyads, d: int, kernel: str, how: Evaluation, workers: Workers) -> Likelihood:
    kind = Bernoulli if dyads.is_plain else General
    if how.shards == 1:
        return kind(dyads, d, kernel, how.resident)
    parts = [kind(dyads, d, kernel) for _ in range(how.shards)]
    first, n = parts[0].first_row, dyads.n
    # Row i holds the pairs j < i, of which the general kernels skip those within a mode.
    pairs = np.arange(first, n).clip(max=n if dyads.is_plain else dyads.first_mode or n).cumsum()
    cuts = first + np.searchsorted(pairs, pairs[-1] * np.arange(how.shards) / how.shards)
    cuts -= cuts % ROW_BLOCK
    for part, start, end in zip(parts, cuts, [*cuts[1:], n], strict=True):
        part.first_row, part.last_row = start, end
    return Sharded(parts, workers)
