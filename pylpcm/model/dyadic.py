"""Covariates of pairs as the kernels read them, with no more rows than there are kinds of actor."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Actors, Covariate, RuleTable
from pylpcm.model.responses import Responses

Table = NDArray[np.float32]

# These are as in the kernels.
PADDING, LOOKUP = 16, 0
RULES = {"equal": 1, "absolute": 2, "squared": 3}


class Dyadic(NamedTuple):
    """Under `LOOKUP`, actor i's row is `values[rows[i]]`. Otherwise each actor has one value."""

    rule: int
    values: Table
    rows: NDArray[np.intc]


def dyadic_of(
    x: Covariate, responses: Responses, ends: int, centres: bool
) -> tuple[list[Dyadic], float]:
    """Lay out a covariate's table, and with two `ends` its transpose. Return what was subtracted.

    That is its mean if it `centres`, so that single precision need not cancel a large one.
    """
    assert x.table is not None and x.codes is not None
    n = responses.n
    if x.groups is not None:
        return [_by_rule("equal", np.where(x.groups < 0, np.nan, x.groups))] * ends, 0
    if isinstance(x.table, RuleTable):
        numbers = x.table.values[x.codes]
        return [_by_rule(x.table.rule, numbers - np.median(numbers))] * ends, 0
    heads, rows = _kinds(x, responses)
    layers, mean = [], 0.0
    for end in range(ends):
        i, j = (heads[:, None], np.arange(n))[:: -1 if end else 1]
        if not responses.directed:
            i, j = np.minimum(i, j), np.maximum(i, j)
        cells = x.table[x.codes[i], x.codes[j]]
        if centres and not end:
            mean = float(cells.mean(axis=1)[rows].mean())
        values = blank(len(heads), n)
        values[:, :n] = cells - mean
        layers.append(Dyadic(LOOKUP, values, np.pad(rows, (0, PADDING)).astype(np.intc)))
    return layers, mean


def rows_of(x: Covariate, responses: Responses) -> int:
    """Count the rows of n values that the kernels hold for a covariate."""
    if x.table is None:
        return 0
    has_rule = x.groups is not None or isinstance(x.table, RuleTable)
    return 1 if has_rule else len(_kinds(x, responses)[0])


def blank(rows: int, n: int) -> Table:
    """Allocate padded rows of n zeros, each aligned for vector loads."""
    width = -(-n // PADDING) * PADDING
    room = np.zeros(rows * width + PADDING, np.float32)
    start = -room.ctypes.data // room.itemsize % PADDING
    return room[start : start + rows * width].reshape(rows, width)


def _by_rule(rule: str, values: NDArray[np.float64]) -> Dyadic:
    padded = blank(1, len(values))
    padded[0, : len(values)] = values
    return Dyadic(RULES[rule], padded, np.empty(0, np.intc))


def _kinds(x: Covariate, responses: Responses) -> tuple[Actors, Actors]:
    """Group the actors whose rows are the same. Return one of each kind, and each actor's kind."""
    assert x.codes is not None
    everyone = np.arange(responses.n)
    # An undirected network reads x[i, j] where i <= j, so each actor's place may matter.
    if not (responses.directed or responses.first_mode or x.is_symmetric):
        return everyone, everyone
    keys = 2 * x.codes + (everyone < responses.first_mode)
    return np.unique(keys, return_index=True, return_inverse=True)[1:]
