"""A model's responses as the sparse rows that the likelihood reads."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pylpcm.model.dyad_list import DyadList, dyad_list
from pylpcm.model.families import Link, ValuedFamily
from pylpcm.model.kernel_terms import (
    KernelTerms,
    dense_link,
    dense_values,
    is_symmetric,
    kernel_terms,
)
from pylpcm.model.listed_dyads import ListedDyads, listed_unseen, listed_values
from pylpcm.model.matching import groups_of
from pylpcm.model.model import Model
from pylpcm.model.responses import pair_matrix


@dataclass(frozen=True, eq=False)
class Layer:
    """One response for each ordered pair, in compressed rows: 0 if absent, NaN if unobserved.

    Row i's partners are in order, and those after i begin at `diagonals[i]`.
    """

    starts: NDArray[np.int64]
    diagonals: NDArray[np.int64]
    partners: NDArray[np.int32]
    responses: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Dyads:
    """The responses in layers. The log-likelihood is `multiplicity` times its sum over j < i.

    If both directions of a pair share a predictor, a directed network is one layer of their mean
    response, counted twice. If not, or if some pair is observed one way only, each direction
    gets a layer. `first_mode` is the number of first-mode actors, or 0 in a one-mode network.
    Under `mutual` there is one layer, of the tie sent plus twice the tie received.

    is_plain        the paper's kernel can make this sum
    terms           None for the paper's model, unless `pairs` is there
    pairs           for the approximate likelihood
    values, unseen  the lists on which the sum is corrected, if it needs them
    """

    n: int
    first_mode: int
    multiplicity: int
    layers: tuple[Layer, ...]
    terms: KernelTerms | None
    is_plain: bool
    pairs: DyadList | None = None
    values: ListedDyads | None = None
    unseen: ListedDyads | None = None


def dyads_of(model: Model, listed: bool = False) -> Dyads:
    responses, n = model.responses, model.responses.n
    values = pair_matrix(n, responses.pairs, dense_values(model, responses.values))
    unobserved = pair_matrix(n, responses.unobserved)
    sent, spare_squares = values + unobserved * np.nan, 0.0
    if not responses.directed:
        multiplicity, layers = 1, [sent + sent.T]
    elif model.mutual is not None:
        multiplicity, layers = (
            1,
            [values + 2 * values.T + unobserved.multiply(unobserved.T) * np.nan],
        )
    elif (unobserved - unobserved.T).count_nonzero() or not is_symmetric(model):
        multiplicity, layers = 1, [sent, sent.T]
    else:
        multiplicity, layers = 2, [(sent + sent.T) / 2]
        spare_squares = (values - values.T).power(2).sum() / 4
    if responses.n_observed == 0:
        multiplicity = 0  # so that the log-likelihood is exactly 0
    ends = len(layers) if model.mutual is None or is_symmetric(model) else 2
    return Dyads(
        n,
        responses.first_mode,
        multiplicity,
        tuple(map(_layer, layers)),
        kernel_terms(model, ends, spare_squares) if listed or not model.is_plain else None,
        has_plain_sum(model),
        dyad_list(responses, groups_of(model)) if listed else None,
        listed_values(model),
        listed_unseen(model),
    )


def has_plain_sum(model: Model) -> bool:
    """Test whether the paper's kernel can make the sum over all dyads."""
    is_valued = isinstance(model.family, ValuedFamily) and dense_link(model) == Link.logit
    return model.is_plain or (is_valued and model.has_plain_terms and bool(model.coefficients))


def _layer(matrix: sparse.csr_array | sparse.csc_array) -> Layer:
    rows = matrix.tocsr().sorted_indices()
    starts = rows.indptr.astype(np.int64)
    actors = np.repeat(np.arange(rows.shape[0]), np.diff(starts))
    diagonals = starts[:-1] + np.bincount(actors[rows.indices < actors], minlength=rows.shape[0])
    return Layer(starts, diagonals, rows.indices.astype(np.int32), rows.data.astype(np.float32))
