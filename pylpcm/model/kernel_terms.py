"""A model's covariates, random effects and family, as the arrays that the kernels read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array, Covariate, design
from pylpcm.model.dyadic import PADDING, Dyadic, Table, blank, dyadic_of, rows_of
from pylpcm.model.families import Binomial, Link, NegativeBinomial, Ordinal, ValuedFamily
from pylpcm.model.model import Model
from pylpcm.model.predictor import ties_back, total_offset

# These are the kernels' links beyond those of `Link`.
BETWEEN, MUTUAL = 3, 4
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
    """The inputs of the `General` likelihood. `dyadic` and `trials` have an entry for each end.

    by_actor        (end, coefficient, actor): the covariates' parts for the sender and for the
                    receiver, or one end for both if the two directions are taken as one
    offsets         (end, actor): the same for the sum of the offsets
    is_level        no effect or covariate of actors tells them apart
    roles           (random effect, end): whether it counts there
    dyadic          the rest of the covariates in `dyadic_columns`, where -1 stands for an offset
    trials          (padded n, padded n); empty if every dyad has `same_trials`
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
    dyadic_columns: list[int]
    dyadic: tuple[list[Dyadic], ...]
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
    rows = sum(rows_of(x, model.responses) for x in _with_offsets(model))
    return 4 * layers * rows * (model.responses.n + PADDING)


def dyadic_work(model: Model) -> float:
    """Estimate the work that covariates of pairs add to a likelihood, in evaluations of a dyad."""
    layers = 2 if model.responses.directed and not is_symmetric(model) else 1
    count = sum(x.table is not None for x in _with_offsets(model))
    return layers * count * (model.responses.n + PADDING) ** 2 / 4


def _with_offsets(model: Model) -> list[Covariate]:
    return [*model.covariates, *(offset.covariate for offset in model.offsets)]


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
    by_actor, offsets, columns, dyadic = _covariates(model, ends)
    all_trials: Any = family.trials if isinstance(family, Binomial) else 1.0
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
        dyadic_columns=columns,
        dyadic=dyadic,
        trials=tuple(map(_padded, (all_trials, all_trials.T)[:ends]))
        if np.ndim(all_trials)
        else (),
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


def _covariates(
    model: Model, ends: int
) -> tuple[Array, Array, list[int], tuple[list[Dyadic], ...]]:
    """Return `by_actor` and `offsets` for both ends, `dyadic_columns` and `dyadic`."""
    covariates, p, n = _with_offsets(model), len(model.covariates), model.responses.n
    by_actor, columns = np.zeros((2, len(covariates), n)), []
    dyadic: tuple[list[Dyadic], ...] = tuple([] for _ in range(ends))
    for c, x in enumerate(covariates):
        by_actor[:, c] = _by_end(x, n)
        if x.table is not None:
            layers, mean = dyadic_of(x, model.responses, ends, centres=c < p)
            by_actor[:, c] += mean / 2
            columns.append(c if c < p else -1)
            for of_end, layer in zip(dyadic, layers, strict=True):
                of_end.append(layer)
    return by_actor[:, :p].copy(), by_actor[:, p:].sum(axis=1), columns, dyadic


def _by_end(x: Covariate, n: int) -> Array:
    return x.constant / 2 + np.array(
        [np.zeros(n) if part is None else part for part in (x.sender, x.receiver)]
    )


def _padded(matrix: Array) -> Table:
    padded = blank(len(matrix) + PADDING, len(matrix))
    padded[: len(matrix), : len(matrix)] = matrix
    return padded
