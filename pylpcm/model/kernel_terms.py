"""A model's covariates, random effects and family, as the arrays that the kernels read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array, Covariate, design
from pylpcm.model.families import Binomial, Link, NegativeBinomial, Ordinal, ValuedFamily
from pylpcm.model.model import Model
from pylpcm.model.predictor import ties_back, total_offset

Table = NDArray[np.float32]

# These are as in the kernels. The last two are links beyond those of `Link`.
PADDING, BETWEEN, MUTUAL = 16, 3, 4
# Above this, the rounding of y * eta in single precision would show in the log-likelihood.
LARGEST_SINGLE_COUNT = 1000


class Places(NamedTuple):
    """Where the sum over all dyads finds each of these among the effects, or -1 if it needs none.

    `gap` is the cut point below the grade 0.
    """

    dispersion: int
    size: int
    gap: int
    mutual: int


@dataclass(frozen=True, eq=False)
class KernelTerms:
    """The inputs of the `General` likelihood. `tables` and `trials` have an entry for each end.

    by_actor        (end, coefficient, actor): the covariates' parts for the sender and for the
                    receiver, or one end for both if the two directions are taken as one
    offsets         (end, actor): the same for the sum of the offsets
    is_level        no effect or covariate of actors tells them apart
    roles           (random effect, end): whether it counts there
    tables          (table, padded n, padded n): the rest of the covariates in `table_columns`,
                    where -1 stands for the offsets
    trials          like one table; empty if every dyad has `same_trials`
    constant        the part of the log-likelihood that no parameter changes
    count           the number of observed dyads
    spare_squares   what the normal family's sum of squares loses when two directions are averaged
    loop_...        each actor's self-pair, with NaN if unobserved; empty without self-ties
    """

    link: int
    space: int
    n_effects: int
    places: Places
    needs_double: bool
    by_actor: Array
    offsets: Array
    is_level: bool
    roles: NDArray[np.bool_]
    table_columns: list[int]
    tables: tuple[Table, ...]
    trials: tuple[Table, ...]
    same_trials: float
    constant: float
    count: int
    mutual_pairs: int
    spare_squares: float
    loop_design: Array
    loop_offsets: Array
    loop_values: Array
    loop_trials: Array


def is_symmetric(model: Model) -> bool:
    """Test whether the two directions of every pair have the same distribution."""
    trials = np.asarray(getattr(model.family, "trials", 1))
    return (
        all(effect.sends and effect.receives for effect in model.random_effects)
        and all(x.is_symmetric for x in model.covariates)
        and all(offset.covariate.is_symmetric for offset in model.offsets)
        and np.array_equal(trials, trials.T)
    )


def table_bytes(model: Model) -> int:
    """Return an upper bound on the bytes that the kernels' covariate tables take."""
    layers = 2 if model.responses.directed and not is_symmetric(model) else 1
    tables = sum(x.table is not None for x in model.covariates)
    tables += any(offset.covariate.table is not None for offset in model.offsets)
    return 4 * layers * tables * (model.responses.n + PADDING) ** 2


def dense_link(model: Model) -> int:
    """Return the link of the sum over all dyads."""
    if model.mutual is not None:
        return MUTUAL
    if isinstance(model.family, ValuedFamily):
        return BETWEEN if model.family.is_signed else Link.logit
    return model.family.link


def dense_values(model: Model, values: Array) -> Array:
    """Return the responses as the sum over all dyads takes them. NaN stays as it is."""
    if isinstance(model.family, ValuedFamily):
        return np.sign(abs(values)) * model.family.has_hurdle
    return values


def kernel_terms(model: Model, ends: int, spare_squares: float) -> KernelTerms:
    family, responses, n = model.family, model.responses, model.responses.n
    by_actor, offsets, columns, tables = _covariates(model)
    all_trials: Any = family.trials if isinstance(family, Binomial) else 1.0
    trials = _blank(int(np.ndim(all_trials) > 0), n)
    trials[:, :n, :n] = all_trials
    own = np.arange(n * responses.loops)
    largest = max(dense_values(model, responses.values).max(initial=0), np.max(all_trials))
    trials_of_pairs = family.trials_at(*responses.pairs.T)
    senders, receivers = responses.pairs.T
    is_mutual = model.mutual is not None and (senders < receivers) & (
        ties_back(model, senders, receivers) == 1
    )
    return KernelTerms(
        link=dense_link(model),
        space=model.space,
        n_effects=model.n_effects,
        places=_places(model),
        needs_double=family.link is not Link.identity and largest > LARGEST_SINGLE_COUNT,
        by_actor=by_actor[:ends],
        offsets=offsets[:ends],
        is_level=not model.random_effects
        and not np.ptp(by_actor, axis=2).any()
        and not np.ptp(offsets, axis=1).any(),
        roles=np.array([(e.sends, e.receives) for e in model.random_effects], bool).reshape(-1, 2),
        table_columns=columns,
        tables=_by_layer(tables, ends),
        trials=_by_layer(trials, ends) if len(trials) else (),
        same_trials=float(np.max(all_trials)),
        constant=0
        if isinstance(family, ValuedFamily)
        else float(family.log_constant(responses.values, trials_of_pairs).sum()),
        count=responses.n_observed,
        mutual_pairs=int(np.sum(is_mutual)),
        spare_squares=spare_squares * family.has_dispersion,
        loop_design=design(model.covariates, own, own),
        loop_offsets=total_offset(model, own, own),
        loop_values=dense_values(model, responses.at(own, own)),
        loop_trials=np.broadcast_to(family.trials_at(own, own), len(own)),
    )


def _places(model: Model) -> Places:
    family, places = model.family, model.effect_places
    below_zero = f"cut_{family.zero_level}" if isinstance(family, Ordinal) else ""
    size = "size" if isinstance(family, NegativeBinomial) else ""
    found: list[Any] = [places.get(name, -1) for name in ("dispersion", size, below_zero)]
    return Places._make([*found, -1 if model.mutual is None else model.mutual])


def _covariates(model: Model) -> tuple[Array, Array, list[int], Table]:
    """Return `by_actor`, `offsets`, `table_columns` and the tables, for both ends."""
    n, directed = model.responses.n, model.responses.directed
    offsets = [offset.covariate for offset in model.offsets]
    columns = [c for c, x in enumerate(model.covariates) if x.table is not None]
    columns += [-1] * any(x.table is not None for x in offsets)
    by_actor, of_offsets = np.zeros((2, len(model.covariates), n)), np.zeros((2, n))
    tables = _blank(len(columns), n)
    for c, x in enumerate(model.covariates):
        by_actor[:, c] = _by_end(x, n)
        if x.table is not None:
            # Centred, so that single precision need not cancel a large mean against the intercept.
            matrix = _matrix(x, directed)
            by_actor[:, c] += matrix.mean() / 2
            tables[columns.index(c), :n, :n] = matrix - matrix.mean()
    for x in offsets:
        of_offsets += _by_end(x, n)
        if x.table is not None:
            tables[-1, :n, :n] += _matrix(x, directed)
    return by_actor, of_offsets, columns, tables


def _by_end(x: Covariate, n: int) -> Array:
    return x.constant / 2 + np.array(
        [np.zeros(n) if part is None else part for part in (x.sender, x.receiver)]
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
