"""A model's covariates, random effects and family, as the arrays that the kernels read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array, Covariate, design
from pylpcm.model.families import Binomial, Link
from pylpcm.model.model import Model

Table = NDArray[np.float32]

PADDING = 16  # as in the kernels
# Above this, the rounding of y * eta in single precision would show in the log-likelihood.
LARGEST_SINGLE_COUNT = 1000


@dataclass(frozen=True, eq=False)
class KernelTerms:
    """The inputs of the `General` likelihood. `tables` and `trials` have an entry for each layer.

    by_actor        (end, coefficient, actor): the covariates' parts for the sender and for the
                    receiver, or one end for both if there is one layer
    roles           (random effect, end): whether it counts there
    tables          (table, padded n, padded n): the rest of the covariates in `table_columns`
    trials          like one table; empty if every dyad has `same_trials`
    constant        the part of the log-likelihood that no parameter changes
    count           the number of observed dyads
    spare_squares   what the normal family's sum of squares loses when two directions are averaged
    loop_...        each actor's self-pair, with NaN if unobserved; empty without self-ties
    """

    link: int
    space: int
    has_dispersion: bool
    needs_double: bool
    by_actor: Array
    roles: NDArray[np.bool_]
    table_columns: list[int]
    tables: tuple[Table, ...]
    trials: tuple[Table, ...]
    same_trials: float
    constant: float
    count: int
    spare_squares: float
    loop_design: Array
    loop_values: Array
    loop_trials: Array


def is_symmetric(model: Model) -> bool:
    """Test whether the two directions of every pair have the same distribution."""
    trials = np.asarray(getattr(model.family, "trials", 1))
    return (
        all(effect.sends and effect.receives for effect in model.random_effects)
        and all(x.is_symmetric for x in model.covariates)
        and np.array_equal(trials, trials.T)
    )


def table_bytes(model: Model) -> int:
    """Return an upper bound on the bytes that the kernels' covariate tables take."""
    layers = 2 if model.responses.directed and not is_symmetric(model) else 1
    tables = sum(x.table is not None for x in model.covariates)
    return 4 * layers * tables * (model.responses.n + PADDING) ** 2


def kernel_terms(model: Model, layers: int, spare_squares: float) -> KernelTerms:
    family, responses, n = model.family, model.responses, model.responses.n
    columns = [c for c, x in enumerate(model.covariates) if x.table is not None]
    by_actor = np.zeros((2, len(model.covariates), n))
    tables = _blank(len(columns), n)
    for c, x in enumerate(model.covariates):
        level = x.constant
        if x.table is not None:
            # Centred, so that single precision need not cancel a large mean against the intercept.
            matrix = _matrix(x, responses.directed)
            level += matrix.mean()
            tables[columns.index(c), :n, :n] = matrix - matrix.mean()
        for end, part in enumerate((x.sender, x.receiver)):
            by_actor[end, c] = level / 2 + (0 if part is None else part)
    all_trials: Any = family.trials if isinstance(family, Binomial) else 1.0
    trials = _blank(int(np.ndim(all_trials) > 0), n)
    trials[:, :n, :n] = all_trials
    own = np.arange(n * responses.loops)
    largest = max(responses.values.max(initial=0), np.max(all_trials))
    trials_of_pairs = family.trials_at(*responses.pairs.T)
    return KernelTerms(
        link=family.link,
        space=model.space,
        has_dispersion=family.has_dispersion,
        needs_double=family.link is not Link.identity and largest > LARGEST_SINGLE_COUNT,
        by_actor=by_actor[:layers],
        roles=np.array([(e.sends, e.receives) for e in model.random_effects], bool).reshape(-1, 2),
        table_columns=columns,
        tables=_by_layer(tables, layers),
        trials=_by_layer(trials, layers) if len(trials) else (),
        same_trials=float(np.max(all_trials)),
        constant=float(family.log_constant(responses.values, trials_of_pairs).sum()),
        count=responses.n_observed,
        spare_squares=spare_squares * family.has_dispersion,
        loop_design=design(model.covariates, own, own),
        loop_values=responses.at(own, own),
        loop_trials=np.broadcast_to(family.trials_at(own, own), len(own)),
    )


def _matrix(x: Covariate, directed: bool) -> Array:
    assert x.table is not None and x.codes is not None
    matrix = x.table[np.ix_(x.codes, x.codes)]
    return matrix if directed else np.triu(matrix) + np.triu(matrix, 1).T


def _blank(count: int, n: int) -> Table:
    """Allocate `count` padded n x n tables of zeros, with every row aligned for vector loads."""
    side = -(-n // PADDING) * PADDING
    room = np.zeros(count * side * side + PADDING, np.float32)
    start = -room.ctypes.data // room.itemsize % PADDING
    return room[start : start + count * side * side].reshape(count, side, side)


def _by_layer(tables: Table, layers: int) -> tuple[Table, ...]:
    if layers == 1:
        return (tables,)
    transposed = _blank(len(tables), tables.shape[1])
    transposed[:] = tables.swapaxes(1, 2)
    return tables, transposed
