"""Sums and extremes of covariates over the observed dyads, without visiting each dyad.

A covariate is a sender's part plus a receiver's, or a small or diagonal table, so these take time
in actors + unobserved dyads.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from pylpcm.model.covariates import Actors, Array, Covariate, RuleTable, design
from pylpcm.model.responses import DYADS_OF_A_BLOCK, Responses
from pylpcm.network.network import Pairs

MOST_LEVELS = 1000


def is_summable(x: Covariate, responses: Responses) -> bool:
    if x.table is None:
        return True
    reads_alike = responses.directed or responses.first_mode > 0 or x.is_symmetric
    is_small = len(x.table) <= MOST_LEVELS or x.groups is not None
    return reads_alike and is_small and x.sender is None and x.receiver is None


def summed_products(covariates: Sequence[Covariate], responses: Responses) -> Array:
    """Compute X'X, where X is the design matrix of the observed dyads."""
    sent, received = (
        np.array(parts) for parts in zip(*(_parts(x, responses) for x in covariates), strict=True)
    )
    crossed = np.outer(sent.sum(axis=1), received.sum(axis=1))
    total = received.shape[1] * (sent @ sent.T) + sent.shape[1] * (received @ received.T)
    total += crossed + crossed.T + _products_with_tables(covariates, responses, sent, received)
    if not responses.first_mode:
        everyone = np.arange(responses.n)
        diagonal = np.array([x.of_pairs(everyone, everyone) for x in covariates])
        total = (total - diagonal @ diagonal.T) / (1 if responses.directed else 2)
    own = np.arange(responses.n * responses.loops)
    for sign, pairs in ((1, np.column_stack([own, own])), (-1, responses.unobserved)):
        for first in range(0, len(pairs), DYADS_OF_A_BLOCK):
            X = design(covariates, *pairs[first : first + DYADS_OF_A_BLOCK].T)
            total += sign * (X.T @ X)
    return total


def extremes(covariate: Covariate, responses: Responses) -> tuple[float, float]:
    """Return the covariate's least and greatest values over the observed dyads."""
    (sent, received), own = _parts(covariate, responses), np.arange(responses.n)
    absent = responses.unobserved - (0, responses.first_mode)
    is_own = responses.unobserved[:, 0] == responses.unobserved[:, 1]
    if not responses.first_mode:
        mirrored = absent[:0] if responses.directed else absent[~is_own, ::-1]
        absent = np.concatenate([absent[~is_own], mirrored, np.column_stack([own, own])])
    own = np.delete(own, responses.unobserved[is_own, 0]) if responses.loops else own[:0]
    on_loops = covariate.at(own, own)
    if covariate.table is None:
        low, high = _least(sent, received, absent), -_least(-sent, -received, absent)
    else:
        met = covariate.constant + _cells_met(covariate, responses, absent)
        low, high = met.min(initial=np.inf), met.max(initial=-np.inf)
    return on_loops.min(initial=low), on_loops.max(initial=high)


def _cells_met(x: Covariate, responses: Responses, absent: Pairs) -> Array:
    """Return the table's cells that some pair has, but for the `absent` ones. They may repeat."""
    (rows, columns), table = _codes(x, responses), _sparse(x)
    senders, receivers = (np.bincount(codes, minlength=table.shape[0]) for codes in (rows, columns))
    ends = rows[absent[:, 0]], columns[absent[:, 1]]
    lacking = sparse.csr_array((np.ones(len(absent)), ends), table.shape)
    cells = table.tocoo()
    dyads = senders[cells.row] * receivers[cells.col] - (
        cells.nnz and lacking[cells.row, cells.col]
    )
    has_zeros = dyads.sum() < len(rows) * len(columns) - len(absent)
    return np.r_[cells.data[dyads > 0], np.zeros(int(has_zeros))]


def _sparse(x: Covariate) -> sparse.csr_array:
    assert x.table is not None
    if not isinstance(x.table, RuleTable) or x.groups is None:
        return sparse.csr_array(np.asarray(x.table))
    levels = np.arange(len(x.table))
    marked = levels[x.table[levels, levels] != 0]
    return sparse.csr_array((np.ones(len(marked)), (marked, marked)), (len(levels),) * 2)


def _products_with_tables(
    covariates: Sequence[Covariate], responses: Responses, sent: Array, received: Array
) -> Array:
    """Sum the terms of X'X that have a table as a factor, over all senders and receivers."""
    total = np.zeros((len(covariates),) * 2)
    tables = [
        (a, _sparse(x), *_codes(x, responses))
        for a, x in enumerate(covariates)
        if x.table is not None
    ]
    for a, table, rows, columns in tables:
        size = table.shape[0]
        total[a] += sent @ (table @ np.bincount(columns, minlength=size))[rows]
        total[a] += received @ (np.bincount(rows, minlength=size) @ table)[columns]
        for b, other, other_rows, other_columns in (later for later in tables if later[0] >= a):
            senders, receivers = (
                sparse.csr_array((np.ones(len(codes[0])), codes), (size, other.shape[0]))
                for codes in ((rows, other_rows), (columns, other_columns))
            )
            total[a, b] += (table @ receivers).multiply(senders @ other).sum() / (1 + (a == b))
    return total + total.T


def _codes(covariate: Covariate, responses: Responses) -> tuple[Actors, Actors]:
    """Return the covariate's codes for the possible senders, and for the possible receivers."""
    assert covariate.codes is not None
    return covariate.codes[: responses.first_mode or None], covariate.codes[responses.first_mode :]


def _parts(covariate: Covariate, responses: Responses) -> tuple[Array, Array]:
    """Return what each possible sender adds, constant included, and what each receiver adds."""
    sent, received = (
        np.zeros(responses.n) if part is None else part
        for part in (covariate.sender, covariate.receiver)
    )
    first = responses.first_mode
    return covariate.constant + sent[: first or None], np.asarray(received[first:], float)


def _least(sent: Array, received: Array, absent: Pairs) -> float:
    """Return the least sent[i] + received[j], over all but the `absent` pairs."""
    order = np.argsort(received)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    i, rank = np.divmod(np.sort(absent[:, 0] * len(order) + ranks[absent[:, 1]]), len(order))
    # A sender's best partner comes after the unbroken run of lowest ranks that it lacks.
    in_run = rank == np.arange(len(i)) - np.searchsorted(i, i)
    best = np.bincount(i[in_run], minlength=len(sent))
    return float((sent + np.append(received[order], np.inf)[best]).min())
