"""Adjacency and incidence matrices, dense or sparse."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import count, examples, network_options, row_name, say
from pylpcm.network.draft import ROUNDING, Direction, Draft, actor_names, pair_keys, positions
from pylpcm.network.network import Pairs


def from_matrix(
    matrix: Any,
    bipartite: bool | int | None,
    rows: Iterable[Any] | None = None,
    columns: Iterable[Any] | None = None,
) -> Draft:
    """Read a matrix whose rows and columns may have labels."""
    (height, width), pairs, values = _entries(matrix)
    row_names = None if rows is None else actor_names(rows, "the matrix's rows")
    column_names = None if columns is None else actor_names(columns, "the matrix's columns")
    first_mode = None
    if _is_incidence(height, width, bipartite):
        names = _two_mode_names(row_names, column_names, height, width)
        pairs[:, 1] += height
        first_mode = np.arange(height + width) < height
    else:
        names = next((x for x in (row_names, column_names) if x is not None), pd.RangeIndex(height))
        if row_names is not None and column_names is not None:
            pairs[:, 1] = _match_columns(row_names, column_names)[pairs[:, 1]]

    if np.isinf(values).any():
        row, column = (row_name(names, k) for k in pairs[np.isinf(values)][0])
        raise InputError(
            f"The matrix has an infinite value at row {row}, column {column}. "
            f"Use 0 for no tie and {say:NaN} for an unobserved dyad."
        )
    missing = np.isnan(values)
    ties, weights, unobserved = pairs[~missing], values[~missing], pairs[missing]
    return Draft(
        vertices=pd.DataFrame(index=names),
        ties=ties,
        tie_attributes=weight_table(weights),
        direction=_direction(ties, weights, unobserved, len(names)),
        unobserved=unobserved,
        named=rows is not None or columns is not None,
        first_mode=first_mode,
        square=first_mode is None,
    )


def weight_table(weights: NDArray[np.float64]) -> pd.DataFrame:
    """Make the ties' attributes: a column `weight`, or none if every weight is 1."""
    table = pd.DataFrame({"weight": weights})
    return table if (weights != 1).any() else table.drop(columns="weight")


def _entries(matrix: Any) -> tuple[tuple[int, int], Pairs, NDArray[np.float64]]:
    """Return the matrix's shape, and the (m, 2) positions and values of its nonzero cells."""
    if not sparse.issparse(matrix):
        matrix = _as_array(matrix)
    if matrix.ndim != 2:
        raise InputError(
            f"An adjacency matrix has two dimensions, but this one has shape {matrix.shape}. "
            "Give one n x n matrix."
        )
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    if not isinstance(matrix, np.ndarray):
        limits.check_actors(max(matrix.shape))
        cells = matrix.tocoo(copy=True)
        cells.sum_duplicates()
        cells.eliminate_zeros()
        rows, columns, values = cells.row, cells.col, cells.data
    else:
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    return matrix.shape, np.column_stack([rows, columns]).astype(np.int64), values.astype(float)


def _as_array(matrix: Any) -> NDArray[Any]:
    try:
        array = np.asarray(matrix)
    except ValueError:
        raise InputError(
            "The matrix's rows differ in length. Give n rows of n numbers each."
        ) from None
    if array.dtype.kind in "OUS":
        try:
            array = np.where(pd.isna(array), np.nan, array.astype(object)).astype(float)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(
                f"An adjacency matrix must hold numbers ({error}). "
                f"For an edge list, give a {say:DataFrame} with the columns 'from' and 'to'."
            ) from None
    if np.ma.is_masked(matrix):
        array = np.where(np.ma.getmaskarray(matrix), np.nan, array)
    return array


def _is_incidence(height: int, width: int, bipartite: bool | int | None) -> bool:
    """Test whether the rows are one mode and the columns the other."""
    if bipartite is True or (bipartite and bipartite == height):
        return True
    if height == width:
        return False
    if bipartite:
        raise InputError(
            f"{say:bipartite={int(bipartite)}}, but the matrix has {count(height, 'row')}. "
            f"Pass {network_options('bipartite=True')} to take the rows as the first mode."
        )
    raise InputError(
        f"An adjacency matrix must be square, but this one has {count(height, 'row')} and "
        f"{count(width, 'column')}. If rows and columns are two kinds of actor, pass "
        f"{network_options('bipartite=True')}. If it is an edge list, give a table with the "
        f"columns 'from' and 'to', or for a file pass {say:format='edgelist'}."
    )


def _two_mode_names(
    rows: pd.Index | None, columns: pd.Index | None, height: int, width: int
) -> pd.Index:
    first = range(height) if rows is None else rows
    second = range(height, height + width) if columns is None else columns
    return actor_names([*first, *second], "the rows and columns of the two-mode matrix")


def _match_columns(rows: pd.Index, columns: pd.Index) -> NDArray[np.intp]:
    found = positions(columns, rows)
    if (found >= 0).all():
        return found
    if list(columns) == [f"V{k + 1}" for k in range(len(rows))]:
        return np.arange(len(rows))  # R's headings for a matrix that has none
    folded = [labels.map(lambda label: str(label).casefold()) for labels in (columns, rows)]
    if all(labels.is_unique for labels in folded):
        found = positions(*folded)  # a header is often in another case
    if (found < 0).any():
        raise InputError(
            f"The matrix's rows and columns name different actors: only the columns have "
            f"{examples(columns[found < 0])}, and only the rows "
            f"{examples(rows.delete(found[found >= 0]))}. Make the labels agree, or pass "
            f"{network_options('bipartite=True')} if they are two kinds of actor."
        )
    return found


def _direction(ties: Pairs, weights: NDArray[np.float64], unobserved: Pairs, n: int) -> Direction:
    symmetric_ties = _is_symmetric(ties, weights, n)
    if symmetric_ties and _is_symmetric(unobserved, np.ones(len(unobserved)), n):
        return Direction(False, "the matrix is symmetric")
    if (ties[:, 0] <= ties[:, 1]).all() or (ties[:, 0] >= ties[:, 1]).all():
        return Direction(False, "the matrix is triangular")
    if symmetric_ties:
        return Direction(True, "the matrix's unobserved cells are not symmetric")
    return Direction(True, "the matrix is not symmetric")


def _is_symmetric(pairs: Pairs, values: NDArray[np.float64], n: int) -> bool:
    keys, mirrored = pair_keys(pairs, n), pair_keys(pairs[:, ::-1], n)
    order, mirrored_order = np.argsort(keys), np.argsort(mirrored)
    # Computed weights, such as correlations, are often symmetric only up to rounding.
    return np.array_equal(keys[order], mirrored[mirrored_order]) and np.allclose(
        values[order], values[mirrored_order], rtol=ROUNDING, atol=0
    )
