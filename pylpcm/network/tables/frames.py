"""DataFrames, which may hold a matrix, an edge list or nominations."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.network.draft import Draft, actor_names
from pylpcm.network.matrices import from_matrix
from pylpcm.network.options import TableOptions, text_of
from pylpcm.network.tables import headings as words
from pylpcm.network.tables.edge_lists import columns_of, from_edge_list
from pylpcm.network.tables.layouts import find_sheet


def from_frame(frame: pd.DataFrame, options: TableOptions) -> Draft:
    is_chosen = options.layout != "matrix" and (options.layout or options.ends or options.weight)
    if is_chosen or (options.layout is None and _is_sheet(frame, options)):
        return from_edge_list(_without_row_numbers(frame), options)
    if _first_column_labels_rows(frame, options):
        frame = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0]), axis=0)
    elif options.layout is None and _is_edge_list(_without_row_numbers(frame), options):
        return from_edge_list(_without_row_numbers(frame), options)
    options.refuse_unused("a matrix", "missing")
    rows, columns = (None if _is_default(axis) else axis for axis in frame.axes)
    if (rows is None) != (columns is None) and _same_labels(frame.index, frame.columns):
        rows, columns = frame.axes  # 0, 1, 2, ... are labels if the other axis has them too
    return from_matrix(frame.to_numpy(), options.bipartite, rows, columns, options.value_codes)


def with_text_names(draft: Draft) -> Draft:
    """Make the names text, as they are in every other file."""
    if not draft.named:
        return draft
    names = actor_names(map(text_of, draft.vertices.index), "the table")
    return replace(draft, vertices=draft.vertices.set_axis(names))


def _is_default(axis: pd.Index) -> bool:
    return axis.equals(pd.RangeIndex(len(axis)))


def _same_labels(rows: pd.Index | pd.Series, columns: pd.Index) -> bool:
    return len(rows) == len(columns) and set(map(str, rows)) == set(map(str, columns))


def _is_sheet(frame: pd.DataFrame, options: TableOptions) -> bool:
    if frame.shape[1] < 3 or _same_labels(frame.iloc[:, 0], frame.columns[1:]):
        return False
    frame = _without_row_numbers(frame)
    return find_sheet(list(frame.columns), columns_of(frame), options) is not None


def _without_row_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the column that `read_csv` makes of them, unless it can be the ties' attribute."""
    headings = list(frame.columns)
    if len(headings) < 3 or not words.heads_row_labels(headings[0]) or headings[0] == "X":
        return frame
    is_numbered = frame.dtypes.iloc[0].kind in "iu" and frame.iloc[:, 0].is_unique
    is_named = words.end_columns(headings, words.ALL_END_HEADINGS)
    return frame.iloc[:, 1:] if is_numbered and not is_named else frame


def _numbers(frame: pd.DataFrame) -> np.ndarray | None:
    if not all(map(pd.api.types.is_numeric_dtype, frame.infer_objects().dtypes)):
        return None
    return frame.to_numpy(dtype=float, na_value=np.nan)


def _has_shape_of_matrix(frame: pd.DataFrame) -> bool:
    """Test whether it holds only 0 and 1, or is square with an empty diagonal."""
    if frame.shape[1] < 3 or (values := _numbers(frame)) is None:
        return False
    values = np.nan_to_num(values)
    is_square = len(values) == frame.shape[1]
    return bool(np.isin(values, (0, 1)).all() or (is_square and not values.diagonal().any()))


def _first_column_labels_rows(frame: pd.DataFrame, options: TableOptions) -> bool:
    """Test whether this is a labelled matrix that was read without `index_col=0`."""
    if frame.shape[1] < 3 or _is_default(frame.columns):
        return False
    first, rest = frame.iloc[:, 0], frame.iloc[:, 1:]
    if _same_labels(first, rest.columns):
        return True
    is_text = _numbers(frame.iloc[:, :1]) is None
    if not (is_text or words.heads_row_labels(frame.columns[0])) or _numbers(rest) is None:
        return False
    if options.layout == "matrix":
        return True
    is_two_mode = bool(options.bipartite) and (is_text and rest.shape[1] > 2)
    is_free = not words.surely_ends(list(frame.columns)) and not first.map(str).duplicated().any()
    return is_free and (is_two_mode or _has_shape_of_matrix(rest))


def _is_edge_list(frame: pd.DataFrame, options: TableOptions) -> bool:
    (height, width), headings = frame.shape, list(frame.columns)
    if width < 2:
        return False
    if _same_labels(frame.index, frame.columns) and not _is_default(frame.columns):
        return False
    if words.surely_ends(headings):
        return True
    if words.end_columns(headings, words.ALL_END_HEADINGS):  # which may be a matrix's labels
        has_labels = frame.index.dtype.kind not in "iu" and _numbers(frame) is not None
        is_two_mode = has_labels and bool(options.bipartite)
        return "weight" in headings or not (is_two_mode or _has_shape_of_matrix(frame))
    ends = frame.iloc[:, :2].infer_objects()
    numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in ends.dtypes]
    if not any(numeric) or (width == 2 and not all(numeric)):
        return True
    is_worded = words.worded_ends(headings) is not None
    if not all(numeric):
        if is_worded or _numbers(frame.iloc[:, 1:]) is None:
            return True
        raise _ambiguous()
    values = ends.to_numpy(dtype=float, na_value=np.nan)
    values = values[~np.isnan(values[:, 1])] if width == 2 else values  # some may name nobody
    could_number_actors = (values == np.round(values)).all() and (values > 1).any()
    if is_worded and height != width and not (options.bipartite and width > 3):
        return not _has_shape_of_matrix(frame)
    if width > 3 or frame.index.dtype.kind not in "iu" or not could_number_actors:
        return False
    if height != width:
        return True
    if _is_default(frame.columns) or not np.diag(frame.to_numpy()).any():
        return False
    raise _ambiguous()


def _ambiguous() -> InputError:
    return InputError(
        f"Cannot tell whether this {say:DataFrame} is an edge list or a matrix. Pass "
        f"{say:format='edgelist'}, {say:format='nominations'} or {say:format='matrix'} to "
        f"{say:as_network}."
    )
