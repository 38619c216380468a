"""Adjacency and incidence matrices, dense or sparse."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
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
    codes: Collection[str] = (),
) -> Draft:
    """Read a matrix whose rows and columns may have labels. `codes` mark unobserved dyads."""
    (height, width), pairs, values = _entries(matrix)
    values[np.isin(values, [float(code) for code in codes if _is_float(code)])] = np.nan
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
        direction=matrix_direction(ties, weights, unobserved, len(names)),
        unobserved=unobserved,
        named=rows is not None or columns is not None,
        first_mode=first_mode,
        square=first_mode is None,
    )


def from_layers(
    array: Any, bipartite: bool | int | None, labels: list[Any], codes: Collection[str] = ()
) -> Draft:
    """Read a stack of matrices, whose ties get the attribute `layer`.

    The layers run along the last axis, as in R, unless only the last two axes are equally long.
    `labels` has those of each axis, or None.
    """
    cells = _as_array(array)
    if cells.shape[0] != cells.shape[1] == cells.shape[2] and not bipartite:
        cells, labels = np.moveaxis(cells, 0, 2), [*labels[1:], labels[0]]
    if not cells.shape[2]:
        raise InputError("The array has no layer. Give one n x n matrix.")
    names = actor_names(labels[2] or range(1, cells.shape[2] + 1), "the array's layers")
    parts = [
        from_matrix(x, bipartite, labels[0], labels[1], codes) for x in np.moveaxis(cells, 2, 0)
    ]
    weights = [part.tie_attributes.get("weight", np.ones(len(part.ties))) for part in parts]
    directed = any(part.direction.directed for part in parts)
    reason = "a layer is not symmetric" if directed else "every layer is symmetric or triangular"
    of_ties = names.repeat([len(part.ties) for part in parts])
    of_unobserved = names.repeat([len(part.unobserved) for part in parts])
    return replace(
        parts[0],
        ties=np.concatenate([part.ties for part in parts]),
        tie_attributes=weight_table(np.concatenate(weights)).assign(layer=of_ties),
        unobserved=np.concatenate([part.unobserved for part in parts]),
        unobserved_attributes=pd.DataFrame({"layer": of_unobserved}),
        direction=Direction(directed, reason),
        square=False,
    )


def _is_float(text: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text))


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
                f"For ties or nominations, give a {say:DataFrame} and name its {say:ends=}."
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
        f"{network_options('bipartite=True')}. If it lists ties or nominations, pass "
        f"{say:format='edgelist'} or {say:format='nominations'}, or name their {say:ends=}."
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
    # A header is often in another case, or has R's dots for spaces, or a prefix as in X1 or id1.
    folded = [labels.map(_folded) for labels in (columns, rows)]
    stems = {label.rstrip("0123456789") for label in folded[0]}
    if len(stems) == 1 and all(map(str.isdecimal, folded[1])):
        folded[0] = folded[0].str.removeprefix(stems.pop())
    if all(labels.is_unique for labels in folded):
        found = positions(*folded)
    if (found < 0).any():
        raise InputError(
            f"The matrix's rows and columns name different actors: only the columns have "
            f"{examples(columns[found < 0])}, and only the rows "
            f"{examples(rows.delete(found[found >= 0]))}. Make the labels agree, or pass "
            f"{network_options('bipartite=True')} if they are two kinds of actor."
        )
    return found


def _folded(label: Any) -> str:
    return re.sub(r"[\s.-]", ".", str(label).casefold())


def matrix_direction(ties: Pairs, weights: Any, unobserved: Pairs, n: int) -> Direction:
    symmetric_ties = _is_symmetric(ties, weights, n)
    if symmetric_ties and _is_symmetric(unobserved, np.ones(len(unobserved)), n):
        return Direction(False, "the matrix is symmetric")
    if is_triangular(ties):
        return Direction(False, "the matrix is triangular")
    if symmetric_ties:
        return Direction(True, "the matrix's unobserved cells are not symmetric")
    return Direction(True, "the matrix is not symmetric")


def is_triangular(ties: Pairs) -> bool:
    return bool((ties[:, 0] <= ties[:, 1]).all() or (ties[:, 0] >= ties[:, 1]).all())


def _is_symmetric(pairs: Pairs, values: NDArray[np.float64], n: int) -> bool:
    keys, mirrored = pair_keys(pairs, n), pair_keys(pairs[:, ::-1], n)
    order, mirrored_order = np.argsort(keys), np.argsort(mirrored)
    # Computed weights, such as correlations, are often symmetric only up to rounding.
    return np.array_equal(keys[order], mirrored[mirrored_order]) and np.allclose(
        values[order], values[mirrored_order], rtol=ROUNDING, atol=0
    )
